# Invented files in the shapes of real ones that were once misread or refused. The truth is the
# numbers of votes, subjects and stimuli, and the mean score, that each was made with.
case_file <- function(name) testthat::test_path("fixtures", "cases", name)

question_of <- function(code) {
  tryCatch(suppressMessages(code), warning = identity, error = identity)
}

test_that("an unclear file asks, and the first call that it shows gives the truth", {
  skip_if_not_installed("tidyr")
  cases <- list(
    shares_per_category.csv = list("warning_counts", c(608, NA, 12, 3.044)),
    judges_two_rounds.csv = list("warning_header", c(72, 3, 12, 51.69)),
    bs1116_two_scores.csv = list("error_ambiguous", c(24, 4, 6, 3.20)),
    log_json_answers.csv = list("error_score", c(12, 3, 4, 2.583)),
    log_json_answers_same_row.csv = list("error_score", c(12, 3, 4, 2.583)),
    survey_previews.csv = list("warning_marked", c(32, 8, 4, 2.969)),
    crowd_rejected.csv = list("warning_marked", c(16, 4, 4, 3.063)),
    questions_by_panel.csv = list("warning_pooled", c(96, 8, 12, 2.958)),
    comparison_scale.csv = list("warning_sides", c(48, 8, 6, 0.979))
  )
  for (name in names(cases)) {
    file <- case_file(name)
    asked <- question_of(read_votes(file))
    expect_s3_class(asked, paste0("opinionscores_", cases[[name]][[1]]))
    expect_counts(run_offers(asked)[[1]], cases[[name]][[2]])
  }
  files <- case_file(paste0("bare_viewer_", letters[1:3], ".csv"))
  shown <- run_offers(question_of(read_votes(files)))
  expect_length(shown, 1)
  expect_counts(shown[[1]], c(48, 3, 16, 3.167))
})

test_that("files that leave nothing unclear are read without a warning", {
  read <- function(name) expect_no_warning(read_quietly(case_file(name)))
  expect_counts(places <- read("crowd_places.csv"), c(54, 6, 23, 58.59))
  expect_identical(places$stimulus[1:2], paste0(places$content[1], "/", c("ash", "fir")))
  expect_setequal(places$condition, c("ash", "fir", "elm", "oak"))
  expect_counts(read("tabs_and_spaces.txt"), c(36, 3, 12, 67.03))
  means <- coef(quiet_fit(read("form_straight_liners.csv"), "mos"))
  expect_equal(unname(means), c(4.13, 4.00, 4.33, 4.20), tolerance = 1e-3)
})

test_that("recoded answers are warned of, and a log among other answers gets no call", {
  expect_warning(read_quietly(case_file("survey_recoded.csv")), "coded otherwise")
  skip_if_not_installed("jsonlite")
  refusal <- question_of(read_votes(case_file("pages_nested.json")))
  expect_match(text_of(refusal), "seems to be a log")
  expect_length(run_offers(refusal), 0)
})

test_that("batches, forms, ranks and wins are read as choices, from files and data frames", {
  tally <- function(x) c(length(unique(x$subject)), table(factor(x$choice, choice_outcomes)))
  truth <- list(
    choices_batch.csv = c(8, 17, 15, 0), form_ab.csv = c(8, 20, 12, 0),
    pair_counts.csv = c(1, 23, 11, 0), choices_two_ranks.csv = c(3, 9, 14, 7)
  )
  for (name in names(truth)) {
    file <- case_file(name)
    table <- utils::read.csv(file)
    answers <- if (name == "choices_two_ranks.csv") "lower"
    expect_no_warning(choices <- suppressMessages(read_choices(file, answers = answers)))
    expect_equal(unname(tally(choices)), truth[[name]], label = name)
    expect_identical(suppressMessages(as_choices(table, answers = answers))[1:4], choices[1:4])
    expect_error(read_votes(file), class = "opinionscores_error_choices")
  }
  shown <- run_offers(question_of(read_choices(file)))
  expect_equal(unname(vapply(shown, function(x) sum(x$choice == "first"), 0)), c(9, 14))
  batch <- suppressMessages(read_choices(case_file("choices_batch.csv")))
  expect_identical(paste(batch$first, batch$second)[1:3], c("fir oak", "oak fir", "oak elm"))
})

test_that("the forms of choices can be named column by column", {
  x <- data.frame(who = "a", p = "x", q = "y", r = "y", s = "z", t = 2, u = 1, ties = 1)
  read <- function(...) suppressMessages(as_choices(x, who, ...))$choice
  expect_identical(read(p, q, c(t, u), answers = "wins"), c("first", "first", "second", "tie"))
  expect_identical(read(p, q, c(t, u), answers = "higher"), "first")
  codes <- c("1" = "first", "2" = "second")
  expect_identical(read(c(p, r), c(q, s), c(t, u), answers = codes), c("second", "first"))
  for (wins in c(0.4, NA)) {
    x$t <- wins
    expect_refusal(read(p, q, c(t, u), answers = "wins"), "wins", "row 1")
  }
  x$t <- 3e7
  expect_refusal(read(p, q, c(t, u), answers = "wins"), "wins", "20,000,000")
  counts <- c("clip,Bad,Poor,Fair,Good,Excellent", "a,1,1,1,1,18500000")
  expect_refusal(read_lines(counts), "limit", "10,000,000 counted votes")
})

test_that("every column that marks rows is checked, in votes and in choices", {
  x <- expand.grid(stimulus = 1:4, subject = 1:6)
  x <- transform(x, score = stimulus, training = subject == 1, Finished = 1 * (subject != 2))
  x$`_state` <- ifelse(x$subject == 3, "Rejected", "fine")
  expect_counts(run_offers(question_of(as_votes(x)))[[1]], c(12, 3, 4, 2.5))
  x <- transform(x, first = "a", second = "b", choice = "first")
  expect_identical(nrow(run_offers(question_of(as_choices(x)))[[1]]), 12L)
})

test_that("choices are questioned as votes are", {
  x <- data.frame(subject = 1:8, first = "Opus-1", second = "aac", choice = "first")
  expect_warning(as_choices(transform(x, question = subject > 4)), "one question")
  unlike <- c("1.5", "15", "-15", "snr_-3", "snr_3", "c", "c++", "d")
  expect_no_warning(as_choices(transform(x, first = unlike)))
  x$first[1] <- "opus_1"
  expect_warning(as_choices(x), class = "opinionscores_warning_lookalike")
})

test_that("a call that is shown parses, whatever the columns are called", {
  x <- expand.grid(clip = 1:6, `_worker_id` = 1:5)
  x$vote <- x$clip + 1:30 %% 4 / 4
  x$rating <- 7 - x$vote
  expect_length(run_offers(question_of(as_votes(x, subject = `_worker_id`))), 2)
})

test_that("a column on which subjects do not agree is never suggested", {
  withr::local_seed(1)
  x <- data.frame(subject = rep(1:10, each = 12), thing = 1:12)
  x$place <- c(replicate(10, sample(12)))
  x$nearly_unique <- c(1:110, 1:10)
  x$score <- x$thing / 3 + stats::rnorm(120, sd = 0.5)
  expect_named(run_offers(question_of(as_votes(x))), "as_votes(x, stimulus = thing)")
})

test_that("a warning stays with the votes and reaches the fit, until its cause is mended", {
  kinds <- function(votes) summary(quiet_fit(votes, "mos"))$notes$kind
  read <- function(name) suppressWarnings(read_quietly(case_file(name)))
  votes <- read("questions_by_panel.csv")
  expect_length(grepRaw("L1", serialize(attributes(votes), NULL)), 0)
  kept <- list(votes, votes[votes$subject != "L1", ], votes[1:3], as_votes(votes, scale = c(1, 5)))
  for (x in c(kept, list(rbind(as_votes(votes[1, ], subject = subject), votes)))) {
    expect_true("pooled" %in% kinds(x))
  }
  expect_false(any(grepl("Nothing needs", utils::capture.output(print(quiet_fit(votes, "mos"))))))
  expect_false("pooled" %in% kinds(subset(votes, question == "quality")))
  expect_false("pooled" %in% kinds(subset(votes, question == "quality")[1:3]))
  expect_true("header" %in% kinds(read("judges_two_rounds.csv")[-1, ]))
  expect_false("not_votes" %in% kinds(as_votes(read("survey_recoded.csv"), scale = c(1, 15))))

  choices <- suppressMessages(read_choices(case_file("choices_batch.csv")))
  choices$first[1] <- "FIR"
  choices <- suppressWarnings(as_choices(as.data.frame(choices)))
  notes <- function(x) summary(suppressWarnings(fit_choices(x, "thurstone")))$notes$kind
  expect_true("lookalike" %in% notes(choices))
  expect_false("lookalike" %in% notes(choices[-1, ]))
})
