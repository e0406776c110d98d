# Each warning's figures must be among those of the fit and of the call that it shows.
expect_quotes <- function(heard, fit, figures_of, says) {
  warnings <- Filter(function(x) inherits(x, "opinionscores_warning_swayed"), heard$warnings)
  testthat::expect_match(
    gsub("\\s+", " ", vapply(warnings, conditionMessage, "")), says, all = FALSE
  )
  others <- suggested_fits(heard, fit)
  for (k in seq_along(warnings)) {
    row <- which(suppressWarnings(figures_of(fit)) == warnings[[k]]$estimate)
    testthat::expect_true(warnings[[k]]$other %in% suppressWarnings(figures_of(others[[k]]))[row])
  }
}
gaps <- function(fit) compare_quality(fit, "condition")$estimate

test_that("exclusions that change the scores or a difference are quoted from the call shown", {
  withr::local_seed(1)
  votes <- draw_awkward(levels = c(2.5, 3.5), content_sd = 0.6, filled = 0.7)$votes
  votes$score <- ifelse(votes$subject %in% 1:7, 6 - votes$score, votes$score)
  heard <- with_warnings(fit_scores(votes))
  fit <- heard$value
  expect_quotes(heard, fit, coef, "counted alike")
  expect_quotes(with_warnings(gaps(fit)), fit, gaps, "counted alike")
})

test_that("doubtful subjects who are kept and change the scores are quoted from the call shown", {
  withr::local_seed(2)
  votes <- draw_awkward(20, 20, levels = 2:4, bias_sd = 0.3, noise = 0.4)$votes
  votes$score <- votes$score - c(6:11 / 7, numeric(14))[as.integer(votes$subject)]
  for (screen in list(NULL, list(data.frame(subject = 20, rejected = TRUE), "attention"))) {
    heard <- with_warnings(fit_scores(votes, screen = screen))
    expect_quotes(heard, heard$value, coef, "strict screening")
  }
})

test_that("choices get the same check, in both directions", {
  withr::local_seed(3)
  choices <- draw_choices(
    0:5 * 0.8, 30, contents = 6, habit = c("attentive", "attentive", "random")
  )
  heard <- with_warnings(fit_choices(choices))
  expect_quotes(heard, heard$value, coef, "counted alike")
  expect_quotes(with_warnings(gaps(heard$value)), heard$value, gaps, "counted alike")

  subtle <- draw_choices(0:5 / 5, 90, contents = 20, habit = c("attentive", "attentive", "random"))
  fit <- with_warnings(fit_choices(subtle))$value
  expect_quotes(with_warnings(gaps(fit)), fit, gaps, "strict screening")
})

test_that("sound tests seldom warn", {
  withr::local_seed(4)
  expect_lte(
    mean(replicate(100, length(with_warnings(fit_scores(draw_benchmark()$votes))$warnings))), 0.03
  )
})
