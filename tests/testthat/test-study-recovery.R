test_that("recovery sets each estimate beside the original fit's", {
  set.seed(1)
  result <- study_recovery(lab_votes, c("mos", "ap"))
  expect_named(
    result, c("method", "component", "term", "truth", "estimate", "conf.low", "conf.high")
  )
  parts <- split(result, paste(result$method, result$component))
  expect_named(parts, c("ap bias", "ap inconsistency", "ap quality", "mos quality"))
  expect_equal(parts$`mos quality`$truth, unname(mos_by_hand(lab_votes)[parts$`mos quality`$term]))
  panel <- subjects(fit_scores(lab_votes, "ap"))
  expect_equal(parts$`ap bias`$truth, panel$bias)
  expect_equal(parts$`ap inconsistency`$truth, panel$inconsistency)
  for (part in parts) {
    expect_gt(cor(part$truth, part$estimate), 0.9)
    expect_gt(sd(part$truth - part$estimate), 0.01)
  }
})

test_that("a named truth gives all methods the same votes", {
  set.seed(2)
  result <- study_recovery(lab_votes, c("ap", "nr", "p913"), truth = "ap")
  by_method <- split(result, result$method)
  expect_equal(by_method$nr$estimate, by_method$ap$estimate, tolerance = 1e-5)
  expect_identical(unique(by_method$p913$component), c("quality", "bias"))
  expect_identical(unique(study_recovery(lab_votes, "ap", truth = "mos")$component), "quality")
  expect_error(study_recovery(lab_votes, truth = "x"), class = "opinionscores_error_argument")
})

test_that("the coverage of MOS is that of Student's t", {
  skip_on_cran()
  skip_without_runs()
  set.seed(3)
  votes <- simulate_votes(5, 300)
  result <- study_coverage(votes, "mos", conf.level = 0.8, runs = 40)
  exact <- 2 * pt(qnorm(0.9), df = 4) - 1
  error <- sqrt(exact * (1 - exact) / (300 * 40))
  expect_lt(abs(result$coverage - exact), 3 * error)
  expect_equal(result$std.error / error, 1, tolerance = 0.3)
  variances <- tapply(votes$score, votes$stimulus, var)
  expect_equal(result$rmse, sqrt(mean(variances) / 5), tolerance = 0.03)
  expect_gt(result$seconds, 0)
})

test_that("a stimulus on which all agree is held, and one with a single vote is not judged", {
  skip_without_runs()
  votes <- data.frame(subject = c(1:3, 1), stimulus = c("a", "a", "a", "b"), score = 0.1)
  result <- ignoring_fit_warnings(study_coverage(votes, "mos", runs = 2))
  expect_identical(c(result$n, result$coverage), c(1, 1))
})

test_that("the truth moves to the scale of the subjects who are kept", {
  set.seed(4)
  votes <- simulate_votes(10, 100, bias = c(5, rep(0, 9)), inconsistency = 0.3)
  truth <- quiet_fit(votes, "ap", screen = data.frame(subject = "s01", rejected = TRUE))
  part <- set_beside_truth("quality", "model", quiet_fit(votes, "ap"), truth, 0.95)
  expect_equal(mean(part$truth - coef(truth)), 0.5, tolerance = 0.05)
  expect_lt(abs(mean(part$estimate - part$truth)), 0.001)
})

test_that("votes without measurable noise cannot be simulated", {
  votes <- lab_votes[lab_votes$subject == "s01", ]
  expect_error(study_recovery(votes, "mos"), class = "opinionscores_error_too_few")
})

test_that("coverage on real tests matches the paper within sampling error", {
  skip_on_cran()
  skip_without_runs()
  paper <- expected_table("paper-tables")
  # The paper's "nr" stopped before the inconsistencies had settled; see the vignette paper-results.
  # At the optimum it equals "ap".
  columns <- paste0("cover.", c(
    "mos", "nr.quality", "ap.quality.stimulus", "nr.bias", "ap.inconsistency",
    "ap.quality", "ap.quality.stimulus", "ap.bias", "ap.inconsistency"
  ))
  set.seed(5)
  distances <- vapply(seq_len(nrow(paper)), FUN.VALUE = numeric(9), function(row) {
    result <- study_coverage(real_votes(paper$data[row]), c("mos", "nr", "ap"), runs = 100)
    # The paper had 100 runs too, and so the same sampling error.
    (result$coverage - unlist(paper[row, columns]) / 100) / (sqrt(2) * result$std.error)
  })
  # Of 99 standard normal values, one passes 3.5 in one trial of twenty.
  expect_lt(max(abs(distances)), 3.5)
  expect_lt(sqrt(mean(distances^2)), 1.3)
})
