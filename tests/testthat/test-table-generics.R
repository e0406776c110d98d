test_that("the tables have the same columns whatever the method", {
  for (method in all_methods) {
    fit <- fit_scores(lab_votes, method)
    expect_named(quality(fit), c(
      "stimulus", "content", "condition", "n", "estimate", "std.error", "conf.low", "conf.high"
    ))
    expect_named(subjects(fit), c(
      "subject", "n", "bias", "bias.low", "bias.high", "inconsistency", "inconsistency.low",
      "inconsistency.high", "weight", "excluded", "reason", "flag"
    ))
    expect_named(
      suppressMessages(contents(fit)), c("content", "n", "ambiguity", "conf.low", "conf.high")
    )
    expect_named(tidy(fit), c("component", "term", "estimate", "std.error"))
    expect_named(glance(fit), c(
      "method", "nobs", "n.subjects", "n.stimuli", "n.excluded", "df", "logLik", "AIC", "BIC",
      "nbic", "ci.length", "iterations", "converged"
    ))
    expect_named(augment(fit), c(names(lab_votes), ".fitted", ".resid", ".std.resid", ".weight"))
  }
})

test_that("the weights of the votes give back the scores, and their densities the likelihood", {
  set.seed(1)
  repeated <- lab_votes[sample(1728, 300), ]
  repeated$score <- pmin(5, repeated$score + rbinom(300, 1, 0.3))
  votes <- rbind(lab_votes, repeated)
  for (method in setdiff(all_methods, "bounded")) {
    fit <- fit_scores(votes, method)
    each <- augment(fit)
    expect_identical(
      each$.weight == 0, each$subject %in% subjects(fit)$subject[subjects(fit)$excluded]
    )
    expect_within(max(abs(rowsum(each$.weight * each$.resid, each$stimulus))), 0, 1e-5, method)
    used <- each[each$.weight > 0 & !is.na(each$.std.resid), ]
    sd <- (simulate(fit, seed = 1)$sim_1 - fitted(fit)) / withr::with_seed(1, rnorm(nrow(votes)))
    sd <- sd[each$.weight > 0 & !is.na(each$.std.resid)]
    expect_equal(used$.std.resid, used$.resid / sd)
    expect_within(
      as.numeric(logLik(fit)), sum(dnorm(used$.resid, sd = sd, log = TRUE)), 1e-4, method
    )
  }
})

test_that("the generics agree with the tables", {
  fit <- fit_scores(lab_votes, "ap")
  scores <- quality(fit, 0.9)
  expect_equal(coef(fit), setNames(scores$estimate, scores$stimulus))
  expect_equal(confint(fit, 2:3, 0.9)[, "95 %"], setNames(scores$conf.high, scores$stimulus)[2:3])
  expect_equal(unname(confint(fit, component = "bias")[, 1]), subjects(fit)$bias.low)
  expect_equal(unname(diag(vcov(fit))), scores$std.error^2)
  expect_equal(vcov(fit, c(3, 1)), vcov(fit)[c(3, 1), c(3, 1)])
  expect_equal(fitted(fit) + residuals(fit), lab_votes$score)
  expect_equal(BIC(fit) / nobs(fit), glance(fit)$nbic)
  expect_identical(attr(logLik(fit), "df"), 72 + 2 * 24)
  expect_error(confint(fit, "nothing"), "nothing", class = "opinionscores_error_argument")
  expect_error(coef(fit, "ambiguity"), class = "opinionscores_error_argument")
})

test_that("the covariance of plain means is that of the subjects' votes", {
  wide <- tapply(lab_votes$score, lab_votes[c("subject", "stimulus")], sum)
  covariance <- vcov(fit_scores(lab_votes, "mos"))
  expect_equal(covariance, cov(wide)[rownames(covariance), colnames(covariance)] / 24)
})

test_that("predict() copes with subjects and stimuli that the fit has not seen", {
  fit <- fit_scores(lab_votes)
  first <- names(coef(fit))[1]
  new <- data.frame(subject = c("s02", "new", "s02"), stimulus = c(first, first, "new"))
  expect_warning(predicted <- predict(fit, new), class = "opinionscores_warning_unseen")
  expect_equal(predicted, coef(fit)[[1]] + c(coef(fit, "bias")[["s02"]], 0, NA))
  expect_equal(predict(fit, new[1:2, "stimulus", drop = FALSE]), rep(coef(fit)[[1]], 2))
  expect_equal(augment(fit, newdata = lab_votes)$.resid, residuals(fit))
  expect_error(predict(fit, first), class = "opinionscores_error_argument")
})

test_that("simulate() with a seed leaves the generator alone", {
  fit <- fit_scores(lab_votes)
  set.seed(2)
  expected <- runif(1)
  set.seed(2)
  expect_identical(dim(simulate(fit, 3, seed = 9)), c(1728L, 3L))
  expect_identical(runif(1), expected)
})

test_that("anonymous votes are not counted as so many subjects", {
  fit <- fit_scores(quietly(as_votes(lab_votes[-1], anonymous = TRUE)), "mos")
  expect_identical(glance(fit)$n.subjects, NA_integer_)
  expect_output(print(fit), "1,728 by unknown subjects on 72")
})

test_that("update() needs nothing but the fit", {
  fit <- local({
    gone <- lab_votes
    fit_scores(gone, "bt500", convention = "itu")
  })
  expect_identical(update(fit, method = "p913"), fit_scores(lab_votes, "p913", convention = "itu"))
  expect_error(update(fit, metod = "ap"), class = "opinionscores_error_argument")
})

test_that("compare_methods() stacks the fits' rows, and finds overfitting on withheld votes", {
  expect_equal(
    as.list(compare_methods(lab_votes, c("ap", "mos"))[2, ]),
    as.list(glance(fit_scores(lab_votes, "mos")))
  )
  set.seed(3)
  votes <- simulate_votes(60, 200, votes_per_stimulus = 5)
  table <- suppressWarnings(compare_methods(votes, c("ap", "calibrated"), holdout = TRUE))
  expect_lt(table$ci.length[1], table$ci.length[2])
  expect_gt(table$holdout.rmse[1], table$holdout.rmse[2])

  pair <- votes_from(c("a", "b", "a", "b"), c(1, 1, 2, 2), c(1, 2, 3, 5))
  expect_equal(compare_methods(pair, "mos", holdout = TRUE)$holdout.rmse, sqrt(2.5))
  expect_error(
    suppressWarnings(compare_methods(pair[c(1, 3), ], "mos", holdout = TRUE)),
    class = "opinionscores_error_too_few"
  )
})

test_that("the content model recovers known ambiguities", {
  set.seed(4)
  votes <- simulate_votes(30, 400)
  content <- match(votes$stimulus, unique(votes$stimulus)) %% 4 + 1
  truth <- c(0, 0.4, 0.7, 1)
  votes$score <- votes$score + rnorm(nrow(votes), sd = truth[content])
  expect_error(fit_scores(votes, "content"), "content", class = "opinionscores_error_column")
  votes$content <- as.character(content)
  table <- contents(fit_scores(votes, "content"), conf.level = 0.999)
  truth <- truth[as.integer(table$content)]
  expect_identical(table$ambiguity == 0, truth == 0)
  expect_true(all(table$conf.low <= truth & truth <= table$conf.high))
  expect_lt(max(table$conf.high - table$conf.low), 0.3)
})

test_that("update() refuses a subset before it looks for its columns", {
  fit <- fit_scores(lab_votes)
  expect_error(update(fit, subset = !is_reference), class = "opinionscores_error_argument")
})
