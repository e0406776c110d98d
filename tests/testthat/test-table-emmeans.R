test_that("joint tests have the interaction, and follow the analysis of variance", {
  skip_if_not_installed("emmeans")
  votes <- withr::with_seed(1, factorial_votes())
  fit <- fit_scores(votes, screen = "none")
  tests <- emmeans::joint_tests(fit, factors = c("codec", "rate"))
  expect_identical(as.character(tests$`model term`), c("codec", "rate", "codec:rate"))

  votes[1:4] <- lapply(votes[1:4], factor)
  table <- stats::anova(stats::lm(score ~ (subject + content) * codec * rate, votes))
  square <- function(...) table[paste0(...), "Mean Sq"]
  terms <- c("codec", "rate", "codec:rate")
  error <- square("subject:", terms) + square("content:", terms) - square("Residuals")
  expect_equal(tests$F.ratio / (square(terms) / error), rep(1, 3), tolerance = 0.1)
})

test_that("a grid's covariance is that of the table, and `at` narrows what is averaged", {
  skip_if_not_installed("emmeans")
  votes <- withr::with_seed(2, factorial_votes())
  fit <- fit_scores(votes, screen = "none")
  expect_equal(unname(vcov(emmeans::emmeans(fit, ~codec))), unname(vcov(fit, by = codec)))
  lowest <- subset(votes, rate == 1)
  expect_equal(
    summary(emmeans::emmeans(fit, ~codec, at = list(rate = 1)))$emmean,
    as.vector(tapply(lowest$score, lowest$codec, mean))
  )
  expect_warning(
    emmeans::emmeans(fit, ~ codec | content),
    class = "opinionscores_warning_no_interval"
  )
})

test_that("cells that were not tested do not cancel, and no level or option is passed over", {
  skip_if_not_installed("emmeans")
  votes <- withr::with_seed(3, factorial_votes(contents = 2))
  votes$rate <- 5e5 * votes$rate
  fit <- fit_scores(votes, screen = "none")
  some <- summary(emmeans::emmeans(fit, ~ rate | codec, at = list(rate = c(500000, 1500000))))
  expect_identical(nrow(some), 6L)
  expect_false(anyNA(some$emmean))
  expect_error(emmeans::emmeans(fit, ~codec, at = list(rate = 7)), "does not have")
  grid <- expect_no_warning(emmeans::emmeans(fit, ~condition))
  expect_false(anyNA(summary(pairs(grid))$p.value))
  expect_identical(unique(summary(grid, df = 7)$df), 7)
  lacking <- fit_scores(subset(votes, codec == "c" | rate > 5e5), screen = "none")
  expect_true(all(is.na(summary(pairs(emmeans::emmeans(lacking, ~ codec * rate)))$estimate[1:2])))
})
