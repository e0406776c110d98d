answer_of <- function(...) paste(findings_of(votes_with_means(...), "mos")$answer, collapse = " ")

test_that("the answer names the best, its lead, and what it cannot be told from", {
  expect_match(
    answer_of(c(b = 3, a = 4, c = 2)),
    "3 conditions, \"a\" is best, with a score of 4.00.*all the others.*\"b\", by 1.00.*All 3 pairs"
  )
  tied <- answer_of(c(b = 3.99, a = 4, c = 2))
  expect_match(tied, "not significantly.*\"b\": it leads by 0.01 \\(-0.*beats \"c\" by 2.00")
  expect_no_match(tied, "is best")
})

test_that("where lower is better the lowest leads, by a positive amount", {
  expect_match(
    answer_of(c(b = 30, a = 40, c = 10), better = "lower"),
    "\"c\" is best, with a score of 10.0.*\"b\", by 20.0 \\(19.. to 20..\\).*Lower scores"
  )
})

test_that("a hidden reference is a yardstick, and not the winner", {
  expect_match(
    answer_of(c(reference = 5, a = 4, b = 2)),
    "other than the hidden reference, \"a\" is best.*short of the reference, \"reference\", by 1.00"
  )
})

test_that("the best of many equal stimuli is seldom said to beat any", {
  skip_on_cran()
  withr::local_seed(1)
  votes <- expand.grid(subject = 1:12, stimulus = 1:30)
  claims <- replicate(60, {
    votes$score <- stats::rnorm(nrow(votes))
    fit <- fit_scores(votes, "mos")
    any(grepl("beats", gather_ranking(fit, quality(fit), 0.95)$answer))
  })
  expect_lte(mean(claims), 0.1)
})

test_that("a test of one content is answered for that content", {
  votes <- votes_with_means(c(a = 4, b = 2))
  findings <- findings_of(votes[votes$content == "1", ])
  expect_match(findings$answer[1], "\"a\" is best.*interval")
  expect_match(findings$diagnostics, "one content")
  expect_identical(findings$ranking$rank, 1:2)
})

test_that("equal scores share the lead, and a small lead is not written as 0", {
  expect_match(
    answer_of(c(b = 4, a = 4, c = 2, d = 1)),
    "\"a\" and \"b\" share the best score, 4.00 .*\\. \"a\" beats 2 others"
  )
  expect_equal(findings_of(votes_with_means(c(b = 4, a = 4, c = 2)))$ranking$rank, c(1, 1, 3))
  expect_match(answer_of(c(reference = 4, a = 4, b = 2)), "same score as the reference")
  expect_match(answer_of(c(b = 3.997, a = 4, c = 2)), "leads by 0.003 ")
})

test_that("pairs without a test are not counted as alike", {
  votes <- votes_with_means(c(reference = 5, a = 4, b = 2))
  answer <- function(rows) paste(findings_of(votes[rows, ], "mos")$answer, collapse = " ")
  expect_match(answer(votes$subject == "1"), "no test of that. None of the 3 pairs .* be tested")
  expect_match(
    answer(votes$subject == "1" | votes$condition != "b"),
    "1 differs significantly and 2 cannot be tested. Higher"
  )
})

test_that("a lead over what another panel rated is said to rest on the panels", {
  votes <- votes_with_means(c(a = 4, b = 3, c = 2))
  first_panel <- as.integer(votes$subject) <= 10
  answer <- function(rows) paste(findings_of(votes[rows, ])$answer, collapse = " ")
  expect_match(
    answer(first_panel == (votes$condition != "c")),
    "has the best score.*No subject links \"a\" with \"c\", so"
  )
  expect_no_match(answer(first_panel == (votes$content <= "4")), "No subject links|has the best")
})

test_that("choices on separate scales have no best of all", {
  choices <- expand.grid(subject = 1:10, round = 1:10, first = c("a", "reference"))
  choices$second <- ifelse(choices$first == "a", "b", "c")
  choices$choice <- ifelse(choices$round <= 6 + choices$subject %% 3, "first", "second")
  fit <- suppressWarnings(fit_choices(as_choices(choices[-2])))
  answer <- suppressWarnings(gather_ranking(fit, quality(fit), 0.95))$answer
  expect_match(answer[1], "none can be called the best of all")
  expect_match(answer[2], "2 conditions on one scale, \"a\" is best")
})

test_that("contents that are not named are not taken for one, unless each condition has one", {
  votes <- as.data.frame(votes_with_means(c(a = 4, b = 2)))
  single <- findings_of(votes[votes$content == "1", names(votes) != "content"])
  expect_match(single$answer[1], "\"a\" is best.*interval")
  votes$content[votes$content != "1"] <- NA
  expect_match(findings_of(votes)$diagnostics, "No content is named for 14 stimuli")
})
