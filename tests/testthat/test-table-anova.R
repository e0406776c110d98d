test_that("pooled F tests are those of lmerTest", {
  skip_if_not_installed("lmerTest")
  withr::local_seed(1)
  votes <- factorial_votes()
  votes <- votes[stats::runif(nrow(votes)) < 0.8, ]
  ours <- anova(quiet_fit(votes, screen = "none"), by = c(codec, rate), variance = "pooled")
  peer <- stats::anova(suppressMessages(lmerTest::lmer(
    score ~ codec * factor(rate) + (1 | subject) + (1 | content) + (1 | subject:condition) +
      (1 | content:condition) + (1 | subject:content),
    votes
  )))
  expect_named(ours, c("term", "df1", "df2", "statistic", "p.value", "partial.eta.squared"))
  expect_identical(ours$term, c("codec", "rate", "codec:rate"))
  expect_equal(ours$df1, peer$NumDF)
  expect_equal(ours$statistic, peer$`F value`, tolerance = 1e-3)
  expect_equal(ours$df2, peer$DenDF, tolerance = 0.03)
})

test_that("a factor between subjects gets the split-plot analysis of variance", {
  votes <- withr::with_seed(2, factorial_votes(16))
  votes$device <- ifelse(votes$subject <= 8, "phone", "screen")
  fit <- quiet_fit(votes, screen = "none")
  ours <- anova(fit, by = c(condition, device), contents = "same", variance = "separate")
  means <- stats::aggregate(score ~ subject + condition + device, votes, mean)
  peer <- summary(stats::aov(score ~ condition * device + Error(factor(subject)), means))
  expected <- append(peer[[2]][[1]]$`F value`[1:2], peer[[1]][[1]]$`F value`[1], after = 1)
  expect_equal(ours$statistic, expected, tolerance = 1e-4)
  cells <- conditions(fit, by = c(device, codec))
  expect_equal(cells$estimate[1], with(votes, mean(score[device == "phone" & codec == "a"])))
})

test_that("a term of one contrast has the p-value of its t-test", {
  fit <- quiet_fit(withr::with_seed(3, subset(factorial_votes(), codec != "c")))
  expect_equal(anova(fit, by = codec)$p.value, compare_quality(fit, codec)$p.value)
})

test_that("cells that were not tested cost degrees of freedom, or the term", {
  votes <- withr::with_seed(4, factorial_votes())
  fit <- quiet_fit(subset(votes, condition != "a 1"))
  lacking <- anova(fit, by = c(codec, rate), variance = "pooled")
  expect_equal(lacking$df1, c(2, 2, 3))
  fit <- quiet_fit(subset(votes, codec == "a" | rate == 1))
  expect_warning(
    table <- anova(fit, by = c(codec, rate)),
    class = "opinionscores_warning_no_interval"
  )
  expect_identical(is.na(table$p.value), c(FALSE, FALSE, TRUE))
})
