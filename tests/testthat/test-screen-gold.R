# Six workers do two assignments of three clips and one trap, whose right score is 1. "bo" fails
# the second trap and "cy" both; "di" is one step off. Only "bo" rates the clip "rare".
gold_votes <- function(...) {
  rows <- expand.grid(place = 1:4, task = 1:2, subject = c("al", "bo", "cy", "di", "ed", "flo"))
  rows$stimulus <- ifelse(rows$place == 4, "trap", paste0("clip", rows$place + 3 * (rows$task - 1)))
  rows$right <- ifelse(rows$place == 4, 1, NA)
  noise <- as.integer(rows$subject) %% 2 * (rows$task == 2)
  rows$score <- ifelse(rows$place == 4, 1, 1 + rows$place + noise)
  second_of_bo <- rows$subject == "bo" & rows$task == 2
  rows$score[rows$place == 4 & (rows$subject == "cy" | second_of_bo)] <- 4
  rows$score[rows$place == 4 & rows$subject == "di"] <- 2
  rows$stimulus[second_of_bo & rows$place == 1] <- "rare"
  suppressMessages(as_votes(rows, gold = "right", scale = c(1, 5), ...))
}
without_gold <- function(votes) {
  as.data.frame(votes)[is.na(votes$gold), c("subject", "stimulus", "score")]
}

test_that("the verdicts count the questions, and give the reason", {
  table <- screen_subjects(gold_votes(), "gold")
  expect_identical(names(table), c("subject", "n", "seen", "failed", "share", "rejected", "reason"))
  expect_identical(table$n, rep(6L, 6))
  expect_identical(table$failed, c(0L, 1L, 2L, 0L, 0L, 0L))
  expect_identical(
    table$reason[2],
    "failed 1 of 2 gold questions: gave 4 to \"trap\", more than 1 from the right 1"
  )
  rejected <- function(...) with(screen_subjects(gold_votes(), "gold", ...), subject[rejected])
  expect_identical(rejected(), c("bo", "cy"))
  expect_identical(rejected(threshold = 0), c("bo", "cy", "di"))
  expect_identical(rejected(0), c("bo", "cy", "di"))
  expect_identical(rejected(max_failed = 0.5), "cy")
  expect_identical(rejected(by = task), c("bo", "cy", "cy"))
  tenths <- as_votes(
    transform(as.data.frame(gold_votes()), score = score / 10, gold = gold / 10), gold = "gold",
    scale = c(0.1, 0.5)
  )
  expect_identical(screen_subjects(tenths, "gold")$rejected, table$rejected)
})

test_that("no method scores a gold question, and only the default screens by them", {
  votes <- gold_votes()
  for (method in c("mos", "ap", "p913")) {
    expect_equal(coef(quiet_fit(votes, method)), coef(quiet_fit(without_gold(votes), method)))
  }
  heard <- with_warnings(fit_scores(votes))
  fit <- heard$value
  expect_equal(coef(fit), coef(quiet_fit(without_gold(votes), screen = c("bo", "cy", "attention"))))
  expect_match(subjects(fit)$reason[3], "failed 2 of 2")
  expect_identical(coef(fit)[["rare"]], NA_real_)
  expect_match(vapply(heard$warnings, conditionMessage, ""), "rare", all = FALSE)
  expect_identical(nrow(augment(fit)), 36L)
  kept <- quiet_fit(votes, screen = "none")
  expect_identical(coef(suppressWarnings(update(kept, screen = NULL))), coef(fit))
  expect_identical(screen_subjects(votes, "zscore")$n, rep(6L, 6))
  expect_false("trap" %in% describe_votes(votes)$stimulus)
  expect_warning(scores <- standardize_scores(votes), class = "opinionscores_warning_gold")
  expect_equal(scores$score, standardize_scores(without_gold(votes))$score)
  verdicts <- screen_subjects(votes, "gold")
  expect_identical(subjects(quiet_fit(scores, screen = verdicts))$excluded, verdicts$rejected)
})

test_that("a fit leaves out rejected assignments, and names the stimuli that this leaves bare", {
  votes <- gold_votes()
  verdicts <- screen_subjects(votes, "gold", by = task)
  expected <- without_gold(
    votes[votes$subject != "cy" & !(votes$subject == "bo" & votes$task == 2), ]
  )
  # A table that was written to a file and read again has no attributes.
  for (table in list(verdicts, data.frame(as.list(verdicts)))) {
    expect_warning(
      fit <- fit_scores(votes, "mos", table), "rare", class = "opinionscores_warning_unscored"
    )
    expect_equal(coef(fit), coef(fit_scores(expected, "mos")))
    expect_identical(subjects(fit)$excluded, 1:6 == 3)
  }
  expect_error(
    fit_scores(without_gold(votes), screen = verdicts), "task", class = "opinionscores_error_column"
  )
})

test_that("the report names both rules", {
  fit <- quiet_fit(subset(gold_votes(), stimulus != "rare"))
  page <- withr::local_tempfile(fileext = ".html")
  skip_if_not(rlang::is_installed("rmarkdown") && rmarkdown::pandoc_available())
  expect_no_warning(suppressMessages(report_votes(fit, page)), class = "simpleWarning")
  expect_match(paste(readLines(page), collapse = " "), "gold\\s+questions\\s+and\\s+then\\s+by")
})

test_that("choices are screened by gold questions too", {
  withr::local_seed(1)
  plain <- draw_choices(0:3 / 2, 10, contents = 2)
  traps <- data.frame(
    subject = unique(plain$subject), first = "clean", second = "noise",
    choice = rep(c("second", "first"), c(2, 8)), content = NA, right = "first"
  )
  choices <- quiet_choices(rbind(cbind(plain, right = NA), traps), gold = "right")
  expect_identical(screen_subjects(choices, "gold")$rejected, 1:10 <= 2)
  expect_equal(
    coef(fit_choices(choices)), coef(fit_choices(plain, screen = c("s01", "s02", "attention")))
  )
  expect_equal(
    coef(update(fit_choices(choices), method = "thurstone")), coef(fit_choices(plain, "thurstone"))
  )
  expect_match(subjects(fit_choices(choices))$reason[1], "where \"first\" is right")
  expect_error(
    screen_subjects(choices, "gold", threshold = 1), class = "opinionscores_error_argument"
  )
})

test_that("what cannot be screened by gold is refused, or said", {
  votes <- gold_votes()
  expect_error(
    fit_scores(lab_votes, screen = "gold"), "gold =", class = "opinionscores_error_column"
  )
  expect_error(fit_scores(votes[!is.na(votes$gold), ]), class = "opinionscores_error_column")
  expect_error(screen_subjects(votes, "gold", by = nothing), class = "opinionscores_error_column")
  expect_error(screen_subjects(votes, by = task), class = "opinionscores_error_argument")
  votes$gold <- votes$gold + 4
  votes$score[!is.na(votes$gold)] <- 1
  fit <- quiet_fit(votes)
  expect_true("all_rejected" %in% summary(fit)$notes$kind)
  expect_false(any(subjects(fit)$excluded))
})

test_that("a sparse crowd is told what only gold questions can show", {
  withr::local_seed(2)
  votes <- simulate_votes(200, 100, votes_per_stimulus = 10, scale = c(1, 5))
  kinds <- function(votes) summary(quiet_fit(votes))$notes$kind
  expect_true("sparse_crowd" %in% kinds(votes))
  expect_false("sparse_crowd" %in% kinds(lab_votes))
  votes$right <- ifelse(duplicated(votes$subject), NA, votes$score)
  expect_false("sparse_crowd" %in% kinds(as_votes(votes, gold = "right")))
})

test_that("a stored list of the rejected assignments excludes no whole subject", {
  votes <- gold_votes()
  table <- screen_subjects(votes, "gold", by = task)
  stored <- data.frame(as.list(table[table$rejected & table$subject == "bo", ]))
  fit <- quiet_fit(votes, screen = stored)
  expect_false(any(subjects(fit)$excluded))
  expect_identical(nobs(fit), 33L)
  expect_output(print(fit), "each task leave out 3 votes")
})

test_that("a fit says when gold questions screened nobody, and does without any", {
  votes <- gold_votes()
  expect_output(print(quiet_fit(votes, "mos")), "nobody was screened")
  expect_output(print(quiet_fit(votes, screen = "al")), "nobody was screened")
  rest <- votes[is.na(votes$gold), ]
  expect_identical(coef(quiet_fit(rest)), coef(quiet_fit(without_gold(votes))))
})

test_that("a question that most subjects fail is named", {
  votes <- gold_votes()
  expect_no_warning(screen_subjects(votes, "gold"))
  votes$gold[!is.na(votes$gold) & votes$task == 1 & votes$subject != "cy"] <- 5
  hard <- "opinionscores_warning_hard_gold"
  warning <- expect_warning(screen_subjects(votes, "gold"), "5 of 5", class = hard)
  expect_identical(warning$questions, "trap")
  expect_true(any(vapply(with_warnings(fit_scores(votes))$warnings, inherits, NA, hard)))
})
