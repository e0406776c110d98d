plain_fit <- function(votes, ...) quiet_fit(votes, screen = "none", ...)

expect_as_lmertest <- function(votes, formula = conditions_formula, ...) {
  fit <- plain_fit(votes, ...)
  scores <- quietly(conditions(fit, variance = "pooled"))
  gaps <- quietly(
    compare_quality(fit, "condition", baseline = scores$condition[1], variance = "pooled")
  )
  votes$condition <- factor(votes$condition, scores$condition)
  model <- suppressMessages(do.call(lmerTest::lmer, list(formula, votes)))
  k <- nrow(scores)
  means <- colMeans(lme4::getME(model, "X"))[-seq_len(k)]
  rows <- rbind(diag(k), cbind(-1, diag(k - 1)))
  peer <- lmerTest::contest(model, cbind(rows, rowSums(rows) %o% means), joint = FALSE)
  ours <- rbind(as.data.frame(scores)[3:6], as.data.frame(gaps)[3:6])
  testthat::expect_lt(max(abs(ours$estimate - peer$Estimate)), 1e-3)
  testthat::expect_lt(max(abs(ours$std.error - peer$`Std. Error`)), 1e-3)
  multiplier <- (ours$conf.high - ours$estimate) / ours$std.error
  testthat::expect_true(all(
    multiplier < stats::qt(0.975, 0.97 * peer$df) & multiplier > stats::qt(0.975, 1.03 * peer$df)
  ))
  invisible(model)
}

test_that("the pooled model equals lmerTest, in balanced and unbalanced tests", {
  skip_if_not_installed("lmerTest")
  withr::local_seed(1)
  for (layout in c("full", "some contents each", "1 to 25 votes", "two panels, shared anchor")) {
    expect_as_lmertest(draw_design(layout, "as modelled", 4)$votes)
  }
  one_vote <- score ~ 0 + condition + (1 | subject) + (1 | content) + (1 | subject:condition) +
    (1 | subject:content)
  expect_as_lmertest(draw_design("one vote, harsh raters on one", "as modelled", 4)$votes, one_vote)
  votes <- draw_design("sparse crowd", "as modelled", 3)$votes
  votes$order <- stats::runif(nrow(votes)) + (votes$condition == "k1")
  votes$score <- votes$score + 0.3 * votes$order
  expect_as_lmertest(votes, stats::update(conditions_formula, ~ . + order), covariates = ~order)
})

test_that("the translation systems are ranked with the raters' severity removed", {
  votes <- utils::read.csv(real_data_path("designs", "mqm-ted.csv"))
  votes$stimulus <- paste(votes$content, votes$condition)
  fit <- expect_no_warning(fit_scores(as_votes(votes, better = "lower")))
  gap <- compare_quality(fit, "condition", pairs = c("Nemo", "ref"), variance = "pooled")
  # As lmerTest 3.1 has it for the same model.
  expect_within(c(gap$estimate, gap$std.error), c(0.906, 0.267), 1e-3)
  stimuli <- quality(fit)
  expect_false(anyNA(stimuli$std.error))
  means <- tapply(stimuli$estimate, stimuli$condition, mean)
  # The plain means are 1.23 apart.
  expect_lt(means[["Nemo"]] - means[["ref"]], 1)
})

test_that("differences hold in designs drawn at random, and their covariance is valid", {
  skip_on_cran()
  withr::local_seed(2)
  covered <- replicate(200, {
    test <- draw_design(k = 5)
    fit <- plain_fit(test$votes)
    gaps <- quietly(compare_quality(fit, "condition"))
    truth <- test$truth[gaps$first] - test$truth[gaps$second]
    lowest <- min(eigen(quietly(vcov(fit, by = "condition")), only.values = TRUE)$values)
    c(mean(gaps$conf.low < truth & truth < gaps$conf.high), lowest > 0)
  })
  expect_within(mean(covered[1, ]), 0.95, 0.025)
  expect_true(all(covered[2, ] == 1))
})

test_that("the order of the rows, the labels and the unit change nothing", {
  withr::local_seed(3)
  for (layout in c("sparse crowd", "Latin square", "one vote a stimulus")) {
    votes <- draw_design(layout, "one erratic condition", 4)$votes
    other <- votes[sample(nrow(votes)), ]
    other$score <- 7 - 1e6 * other$score
    other$subject <- paste0("p", 1000 - as.integer(factor(other$subject)))
    for (scope in c("new", "same")) {
      tables <- lapply(list(votes, other), function(x) {
        table <- quietly(conditions(plain_fit(x), contents = scope, subjects = scope))
        table[order(table$condition), ]
      })
      expect_equal(tables[[2]]$conf.low, 7 - 1e6 * tables[[1]]$conf.high, tolerance = 1e-5)
    }
  }
})

test_that("an offset between panels moves their gap without a jump", {
  withr::local_seed(4)
  votes <- draw_design("two panels, shared anchor", "as modelled", 3)$votes
  is_odd <- as.integer(sub("s", "", votes$subject)) %% 2
  swept <- vapply(seq(0, 1.5, 0.025), function(offset) {
    votes$score <- votes$score + offset * is_odd
    gap <- quietly(compare_quality(plain_fit(votes), "condition", pairs = c("k1", "k2")))
    c(gap$estimate, gap$conf.high)
  }, numeric(2))
  expect_lt(max(abs(diff(t(swept)))), 0.025)
})

test_that("a design too large to factorise has nearly the exact standard errors", {
  skip_on_cran()
  withr::local_seed(5)
  votes <- deal_stimuli(3000, 1500, 4, 5)
  cell <- cross_groups(votes$content, votes$condition)
  votes$stimulus <- cell
  votes$score <- votes$condition / 10 + stats::rnorm(3000, sd = 0.4)[votes$subject] +
    stats::rnorm(6000, sd = 0.3)[cell] + stats::rnorm(nrow(votes), sd = 0.6)
  found <- ask_about_conditions(plain_fit(votes), rlang::quo(NULL))
  expect_identical(found$diagnostics[[1]]$kind, "approximate")
  gaps <- estimate_pairs(found, all_pairs(1:4))
  expect_lt(max(abs(gaps$estimate - (gaps$first - gaps$second) / 10) / gaps$error), 3.5)
  # Between knowing every bias and removing none.
  bounds <- sqrt(2 * (0.3^2 + (0.6^2 + c(0, 0.4^2)) / 5) / 1500)
  expect_true(all(gaps$error > 0.97 * bounds[1] & gaps$error < bounds[2]))
})

test_that("for this very panel, conditions get the paired t-test over contents", {
  withr::local_seed(6)
  votes <- draw_design("full", "as modelled", 3)$votes
  means <- tapply(votes$score, votes[c("content", "condition")], mean)
  peer <- stats::t.test(means[, 1], means[, 2], paired = TRUE)
  for (method in c("calibrated", "mos")) {
    fit <- plain_fit(votes, method)
    ours <- compare_quality(fit, "condition", subjects = "same", variance = "separate")[1, ]
    expect_equal(c(ours$conf.low, ours$conf.high), c(peer$conf.int), tolerance = 1e-4)
  }
})

test_that("a standard method with few contents says so, and can borrow", {
  withr::local_seed(7)
  votes <- draw_design("full, 2 to 4 contents", "as modelled", 8)$votes
  fit <- plain_fit(votes, "mos")
  expect_warning(own <- conditions(fit), "moderated", class = "opinionscores_warning_few_df")
  borrowed <- expect_no_warning(conditions(fit, variance = "moderated"))
  expect_identical(borrowed$estimate, own$estimate)
  expect_equal(borrowed$conf.high, conditions(plain_fit(votes))$conf.high)
})

test_that("a Latin square raises no warning", {
  withr::local_seed(8)
  votes <- draw_design("Latin square", "as modelled", 4)$votes
  expect_no_warning(conditions(fit_scores(votes, screen = "none")))
})

test_that("more conditions than the model takes fall back, with a warning, or are refused", {
  votes <- all_cells(3, 2, most_modelled + 1)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- withr::with_seed(9, stats::rnorm(nrow(votes)))
  fit <- plain_fit(votes)
  expect_warning(table <- conditions(fit), class = "opinionscores_warning_too_many_conditions")
  expect_false(anyNA(table))
  expect_error(conditions(fit, variance = "pooled"), class = "opinionscores_error_too_large")
})
