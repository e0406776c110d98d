gold_ratings <- data.frame(
  subject = rep(c("ann", "bo"), each = 3), stimulus = c("a", "b", "trap"),
  score = c(4, 2, 1, 5, 3, 4), expected = c(NA, NA, 1)
)

write_table <- function(table, env = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = env)
  utils::write.csv(table, file, row.names = FALSE)
  file
}

test_that("declared gold becomes a column that stays declared", {
  votes <- as_votes(gold_ratings, gold = expected)
  expect_named(votes, c("subject", "stimulus", "score", "gold"))
  expect_identical(gold_of(votes), gold_ratings$expected)
  expect_identical(gold_of(as_votes(votes[4:6, ])), c(NA, NA, 1))
  expect_identical(gold_of(as_votes(transform(votes, lab = 1))), gold_ratings$expected)
  expect_null(gold_of(as_votes(votes, gold = NULL)))
  expect_error(
    as_votes(transform(gold_ratings, expected = 9 * expected), gold = expected, scale = c(1, 5)),
    class = "opinionscores_error_scale"
  )
})

test_that("a column that is merely called gold is no role", {
  named <- stats::setNames(gold_ratings, c("subject", "stimulus", "score", "gold"))
  expect_warning(votes <- as_votes(named), class = "opinionscores_warning_gold")
  expect_null(gold_of(votes))
  expect_identical(votes$gold, named$gold)
  expect_no_warning(as_votes(named, gold = NULL))
  expect_no_warning(as_votes(transform(named, gold = stimulus == "trap")))
})

test_that("gold is read from long, wide and batch files, and from several", {
  read <- function(...) gold_of(suppressMessages(read_votes(...)))
  long <- write_table(gold_ratings)
  expect_identical(read(long, gold = expected), gold_ratings$expected)
  other <- write_table(transform(gold_ratings, subject = toupper(subject), expected = NA))
  expect_identical(read(c(long, other), gold = expected), c(gold_ratings$expected, rep(NA, 6)))
  wide <- data.frame(clip = c("a", "b", "trap"), right = c(NA, NA, 1), s1 = c(4, 2, 1), s2 = 5:3)
  expect_identical(read(write_table(wide), gold = right), c(NA, NA, NA, NA, 1, 1))
  batch <- data.frame(
    worker = c("ann", "bo"), clip1 = "a.wav", clip2 = "trap.wav", right1 = NA, right2 = "Bad",
    rating1 = 4:5, rating2 = 1:2
  )
  expect_identical(
    read(write_table(batch), score = c(rating1, rating2), gold = c(right1, right2)), c(NA, 1, NA, 1)
  )
})

test_that("the gold of choices is written as their answers are", {
  pairs <- data.frame(
    subject = "ann", first = c("old", "new", "noise"), second = c("new", "old", "clean"),
    content = c("x", "x", NA), key = c(2, 1, 1), right = c(NA, NA, 2)
  )
  keys <- c("1" = "first", "2" = "second")
  choices <- as_choices(pairs, choice = key, answers = keys, gold = right)
  expect_identical(gold_of(choices), c(NA, NA, "second"))
  expect_identical(gold_of(as_choices(choices[3, ])), "second")
  file <- write_table(transform(pairs, key = c("new", "new", "noise"), right = c(NA, NA, "clean")))
  read <- suppressMessages(read_choices(file, choice = key, gold = right))
  expect_identical(gold_of(read), c(NA, NA, "second"))
  undeclared <- data.frame(lapply(choices[-5], identity))
  expect_warning(as_choices(undeclared), class = "opinionscores_warning_gold")
})

test_that("the faults of a column of right answers are told as such", {
  flagged <- transform(gold_ratings, expected = !is.na(expected))
  expect_refusal(as_votes(flagged, gold = expected), "score", "`gold` must hold the right score")
  expect_refusal(read_votes(write_table(flagged), gold = expected), "score", "\"FALSE\" and")
  coded <- transform(gold_ratings, expected = c(0, 0, 1))
  expect_refusal(as_votes(coded, gold = expected, scale = c(1, 5)), "scale", "no gold question")
  expect_refusal(fit_scores(as_votes(coded, gold = expected), "mos"), "column", "a code such as 0")
})

test_that("right answers in a file may be the user's own words", {
  file <- file_of("user,clip,vote,right", "a,x,yes,", "a,trap,no,no")
  votes <- read_quietly(file, gold = right, answers = c(no = 0, yes = 1))
  expect_identical(gold_of(votes), c(NA, 0))
})
