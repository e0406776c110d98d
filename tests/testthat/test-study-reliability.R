reliability_of <- function(scores, ...) {
  rows <- data.frame(subject = c(col(scores)), stimulus = c(row(scores)), score = c(scores))
  quietly(panel_reliability(rows[!is.na(rows$score), ], ...))
}

test_that("the ICC and its intervals are those of Shrout and Fleiss's example, and of psych", {
  judges <- cbind(
    c(9, 6, 8, 7, 10, 6), c(2, 1, 4, 1, 5, 2), c(5, 3, 6, 2, 6, 4), c(8, 2, 8, 6, 9, 7)
  )
  expect_equal(round(reliability_of(judges)$estimate[1:2], 2), c(0.29, 0.62))
  skip_if_not_installed("psych")
  lab <- tapply(lab_votes$score, as.list(lab_votes[c("stimulus", "subject")]), mean)
  for (scores in list(judges, lab)) {
    expected <- psych::ICC(scores, lmer = FALSE)$results[c(2, 5), c(2, 7, 8)]
    expect_equal(
      as.matrix(reliability_of(scores)[1:2, -1]), as.matrix(expected),
      tolerance = 1e-4, ignore_attr = TRUE
    )
  }
})

test_that("the ICC of a sparse test is that of lme4's variances", {
  skip_if_not_installed("lme4")
  withr::local_seed(1)
  votes <- lab_votes[sample(nrow(lab_votes), 400), ]
  model <- lme4::lmer(score ~ (1 | stimulus) + (1 | subject), votes)
  variance <- as.data.frame(lme4::VarCorr(model))$vcov
  k <- 1 / mean(1 / table(votes$stimulus))
  expected <- variance[1] / (variance[1] + sum(variance[-1]) / c(1, k))
  expect_equal(panel_reliability(votes)$estimate[1:2], expected, tolerance = 1e-4)
})

test_that("alpha is that of Krippendorff's (2011) example with missing votes", {
  coders <- cbind(
    c(1, 2, 3, 3, 2, 1, 4, 1, 2, NA, NA, NA), c(1, 2, 3, 3, 2, 2, 4, 1, 2, 5, NA, 3),
    c(NA, 3, 3, 3, 2, 3, 4, 2, 2, 5, 1, NA), c(1, 2, 3, 3, 2, 4, 4, 1, 2, 5, 1, NA)
  )
  expect_equal(round(reliability_of(coders)$estimate[3], 3), 0.849)
  expect_equal(round(reliability_of(coders, distance = "ordinal")$estimate[3], 3), 0.815)
})

test_that("the SOS parameter is a regression's, and split-half that of random splits", {
  table <- panel_reliability(lab_votes)
  stimuli <- describe_votes(lab_votes)
  curve <- stats::lm(sd^2 ~ 0 + I((mos - 1) * (5 - mos)), stimuli)
  expect_equal(table$estimate[5], unname(stats::coef(curve)))
  scores <- tapply(lab_votes$score, as.list(lab_votes[c("stimulus", "subject")]), mean)
  withr::local_seed(1)
  r <- mean(replicate(500, {
    half <- sample(24, 12)
    cor(rowMeans(scores[, half]), rowMeans(scores[, -half]))
  }))
  expect_equal(table$estimate[4], 2 * r / (1 + r), tolerance = 2e-3)
  expect_equal(max(marks_of(autoplot(table), "GeomLine")$y), 2 * sqrt(table$estimate[5]))
})

test_that("order, labels and unit change nothing, and no random numbers are used", {
  withr::local_seed(2)
  votes <- as.data.frame(lab_votes)[sample(nrow(lab_votes), 900), c("subject", "stimulus", "score")]
  other <- transform(votes, subject = chartr("012", "zyx", subject), score = 20 * score)[900:1, ]
  state <- .Random.seed
  expect_equal(
    columns_of(panel_reliability(as_votes(other, scale = c(20, 100)))),
    columns_of(panel_reliability(votes))
  )
  expect_identical(.Random.seed, state)
})

test_that("choices have nominal alpha, whichever side was shown first", {
  # Three of four agree on each of 8 pairs: half of the pairs of subjects differ, as by chance.
  rows <- expand.grid(subject = 1:4, content = 1:8)
  turned <- rows$subject %% 2 == 0
  wins <- rows$subject != rows$content %% 4 + 1
  choices <- as_choices(data.frame(
    rows,
    first = ifelse(turned, "b", "a"), second = ifelse(turned, "a", "b"),
    choice = ifelse(wins != turned, "first", "second")
  ))
  expect_equal(quietly(panel_reliability(choices))$estimate, 1 - 31 / 32)
  fit <- quietly(fit_choices(lab_choices))
  expect_gt(panel_reliability(fit)$estimate, panel_reliability(lab_choices)$estimate)
  expect_error(autoplot(panel_reliability(fit)), class = "opinionscores_error_plot")
})

test_that("what scant votes cannot tell is NA, with a message", {
  for (votes in scant_votes()) {
    expect_message(table <- panel_reliability(votes), class = "opinionscores_message")
    expect_true(all(is.na(table$conf.low)))
  }
})

test_that("the references of difference scores do not count as agreement", {
  votes <- difference_scores(lab_votes)
  expect_message(table <- panel_reliability(votes), class = "opinionscores_message_references") |>
    suppressMessages()
  without <- as.data.frame(votes)[!votes$is_reference, c("subject", "stimulus", "score")]
  expect_equal(table$estimate[1:4], quietly(panel_reliability(without))$estimate[1:4])
})
