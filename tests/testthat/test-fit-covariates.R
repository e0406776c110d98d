# Equal systems on different days, with two anchors on both. The second day is milder by `drift`.
two_days <- function(drift = 0.5) {
  votes <- rbind(cbind(all_cells(20, 8, 3), day = 1), cbind(all_cells(20, 8, 3), day = 2))
  is_b <- votes$condition == 3 & votes$day == 2
  votes$condition <- c("low", "high", "a", "b")[votes$condition + is_b]
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- 3 + (votes$condition == "high") - (votes$condition == "low") + drift * votes$day +
    stats::rnorm(20, sd = 0.3)[votes$subject] + stats::rnorm(8, sd = 0.3)[votes$content] +
    stats::rnorm(nrow(votes), sd = 0.5)
  votes
}

gap_of <- function(fit) compare_quality(fit, "condition", pairs = c("b", "a"))

test_that("a day that is confounded with the conditions is warned of on every route", {
  votes <- withr::with_seed(1, two_days())
  fit <- quiet_fit(votes)
  kind <- "opinionscores_warning_confounded_column"
  warned <- expect_warning(gap_of(fit), "covariates = ~factor\\(day\\)", class = kind)
  adjusted <- expect_no_warning(gap_of(quietly(update(fit, covariates = ~ factor(day)))))
  expect_equal(warned$other, adjusted$estimate)
  expect_gt(adjusted$p.value, 0.05)
  expect_warning(conditions(fit, rank = TRUE), class = kind)
  expect_warning(vcov(fit, by = "condition"), class = kind)
  expect_warning(anova(fit), class = kind)
  expect_warning(gap_of(quiet_fit(transform(votes, day = replace(day, 1, NA)))), class = kind)
  apart <- quiet_fit(subset(votes, condition %in% c("a", "b")))
  expect_warning(gap_of(apart), "has one value", class = kind)
  expect_warning(gap_of(quiet_fit(votes, "mos")), "calibrated", class = kind)
})

test_that("a response time or a second answer is no covariate to suggest", {
  withr::local_seed(2)
  votes <- two_days(0)
  votes$day <- NULL
  votes$seconds <- round(1000 * exp(votes$score + stats::rnorm(nrow(votes))))
  votes$liked <- round(votes$score + stats::rnorm(nrow(votes), sd = 0.5))
  expect_no_warning(conditions(quiet_fit(votes)))
})

test_that("covariates adjust every table", {
  votes <- withr::with_seed(3, two_days())
  for (method in c("calibrated", "bounded")) {
    fit <- quiet_fit(as_votes(votes, scale = c(0, 8)), method, covariates = ~ factor(day))
    scores <- quality(fit)
    means <- tapply(scores$estimate, scores$condition, mean)
    expect_within(means[["b"]] - means[["a"]], gap_of(fit)$estimate, 0.05)
    expect_within(diff(tapply(residuals(fit), votes$day, mean)), 0, 0.03)
    expect_equal(fitted(fit) + residuals(fit), votes$score)
    expect_equal(predict(fit, votes), fitted(fit))
    expect_equal(unname(diag(vcov(fit))), scores$std.error^2)
  }
  expect_identical(environment(settings_of(fit)$covariates), globalenv())
  expect_identical(coef(quietly(update(fit))), coef(fit))
})

test_that("covariates that cannot be used are refused", {
  votes <- withr::with_seed(4, two_days())
  refused <- function(kind, ...) {
    expect_error(quiet_fit(...), class = paste0("opinionscores_error_", kind))
  }
  refused("argument", votes, "ap", covariates = ~day)
  refused("argument", votes, covariates = "day")
  refused("column", votes, covariates = ~month)
  refused("column", transform(votes, day = replace(day, 3, NA)), covariates = ~day)
  refused("confounded", votes[votes$condition %in% c("a", "b"), ], covariates = ~day)
})

test_that("a prediction takes all the covariates or none", {
  votes <- withr::with_seed(4, transform(two_days(), noise = rnorm(length(score))))
  fit <- quiet_fit(votes, covariates = ~ factor(day) + noise)
  expect_error(
    predict(fit, votes[c("stimulus", "day")]), "noise", class = "opinionscores_error_column"
  )
  expect_equal(predict(fit, votes["stimulus"]), unname(coef(fit)[as.character(votes$stimulus)]))
})

test_that("a mixed model that did not converge is reported wherever it is used", {
  withr::defer(remembered$entries <- NULL)
  expect_reported <- function(analyse) {
    remembered$entries <- NULL
    quietly(analyse())
    for (k in seq_along(remembered$entries)) remembered$entries[[k]]$value$converged <- FALSE
    kinds <- vapply(with_warnings(analyse())$warnings, function(x) class(x)[1], "")
    expect_true("opinionscores_warning_not_converged" %in% kinds)
  }
  votes <- withr::with_seed(4, two_days())
  expect_reported(function() fit_scores(votes, covariates = ~ factor(day)))
  single <- transform(as.data.frame(lab_votes), stimulus = seq_along(score))
  expect_reported(function() fit_scores(single, screen = "none"))
  fit <- quiet_fit(transform(lab_votes, lab = subject <= "s12"))
  expect_reported(function() subjects(fit, by = lab))
})
