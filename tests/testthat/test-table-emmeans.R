# Three codecs by three rates that add up, with tastes and with contents that suit some.
factorial_votes <- function(subjects = 12, contents = 5) {
  votes <- expand.grid(
    subject = seq_len(subjects), content = seq_len(contents), codec = c("a", "b", "c"), rate = 1:3
  )
  effect <- function(sd, ...) {
    cell <- interaction(...)
    stats::rnorm(nlevels(cell), sd = sd)[cell]
  }
  votes$condition <- paste(votes$codec, votes$rate)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- votes$rate * 0.8 + as.integer(votes$codec) * 0.3 + effect(0.4, votes$subject) +
    effect(0.3, votes$content) + effect(0.2, votes$stimulus) +
    effect(0.2, votes$subject, votes$condition) + stats::rnorm(nrow(votes), sd = 0.5)
  votes
}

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
