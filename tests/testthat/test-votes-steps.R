# Two questions on different scales, and a subject who skipped some stimuli.
two_questions <- function() {
  first <- as.data.frame(opinionscores::lab_votes)
  first <- first[c("subject", "stimulus", "content", "condition", "score")]
  is_skipped <- first$subject == "s01" & startsWith(first$condition, "h264")
  first <- first[first$subject < "s10" & !is_skipped, ]
  second <- first
  second$score <- 20 * first$score + 7 * as.integer(factor(first$subject)) * first$score %% 2
  votes <- rbind(cbind(first, question = "signal"), cbind(second, question = "noise"))
  votes$is_reference <- votes$condition == "reference"
  suppressWarnings(as_votes(votes[order(votes$stimulus), ]))
}

test_that("each step treats a question as it would treat that question's votes alone", {
  votes <- two_questions()
  steps <- list(
    remove_bias, standardize_scores, function(x) difference_scores(x, top = 5),
    function(x) standardize_scores(difference_scores(x, "sureal", top = 5))
  )
  for (step in steps) {
    together <- expect_silent(step(votes))
    expect_identical(c(together[c("subject", "question")]), c(votes[c("subject", "question")]))
    expect_named(together, names(votes))
    fits <- quiet_fit(together[together$subject != "s02", ], screen = "none", by = question)
    for (asked in names(fits)) {
      alone <- step(votes[votes$question == asked, names(votes) != "question"])
      expect_equal(together$score[together$question == asked], alone$score)
      fit <- quiet_fit(alone[alone$subject != "s02", ], screen = "none")
      expect_equal(quality(fits[[asked]])$std.error, quality(fit)$std.error)
      expect_equal(quietly(conditions(fits[[asked]])), quietly(conditions(fit)), ignore_attr = TRUE)
    }
  }
})

test_that("whatever else pools questions says so", {
  votes <- two_questions()
  pooled <- "opinionscores_warning_pooled"
  expect_warning(describe_votes(votes), "add the column", class = pooled)
  expect_silent(describe_votes(votes, by = c(question, condition)))
  expect_warning(suppressMessages(panel_reliability(votes)), "question", class = pooled)
  expect_warning(screen_subjects(votes), "question", class = pooled)
  expect_warning(compare_methods(votes, "mos"), "question", class = pooled)
  names(votes)[names(votes) == "question"] <- "attribute"
  votes <- quietly(as_votes(as.data.frame(c(votes))))
  expect_warning(standardize_scores(votes), "attribute", class = pooled)
})

test_that("a column that numbers the trials is no question", {
  again <- transform(as.data.frame(lab_votes), score = rev(score))
  votes <- quietly(as_votes(rbind(as.data.frame(lab_votes), again)))
  numbered <- transform(votes, question = paste0("Q", stats::ave(score, subject, FUN = seq_along)))
  expect_equal(quietly(standardize_scores(numbered))$score, standardize_scores(votes)$score)
})

test_that("a file with a column for each question is shown the call that reads them", {
  file <- system.file("extdata", "p835.csv", package = "opinionscores")
  expect_refusal(read_votes(file), "column", "questions = c(sig, bak, ovrl)")
  sureal <- dir(test_path("fixtures", "read"), "[.]py$", full.names = TRUE)[1]
  expect_refusal(read_votes(sureal, questions = c(a, b)), "argument", "this format")
})
