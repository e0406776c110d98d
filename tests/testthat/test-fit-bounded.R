on_scale <- function(x, scale = c(1, 5)) {
  x <- unlist(x)
  length(x) > 0 && all(x >= scale[1] & x <= scale[2])
}
ends <- c("estimate", "conf.low", "conf.high")

test_that("intervals hold in every fifth of five points, a slider, and yes or no", {
  set.seed(1)
  designs <- list(
    list(6, 60), list(80, 200, 4), list(12, 60, scale = c(0, 100), noise = 0.1, bias_sd = 0.07),
    list(10, 60, scale = c(0, 1), noise = 0.3)
  )
  for (design in designs) {
    scale <- design$scale %||% c(1, 5)
    scores <- do.call(rbind, replicate(6000 / design[[2]], simplify = FALSE, {
      quality(quiet_fit(do.call(clipped_votes, design), "bounded"), keep = "truth")
    }))
    held <- scores$conf.low <= scores$truth & scores$truth <= scores$conf.high
    expect_true(on_scale(scores[ends], scale))
    expect_within(mean(held), 0.95, 0.02)
    expect_gt(min(tapply(held, cut(scores$truth, seq(scale[1], scale[2], length = 6)), mean)), 0.92)
  }
})

test_that("yes or no from subjects without a bias gets about Wilson's interval", {
  yes <- c(0, 1, 4, 10, 17, 20)
  j <- rep(seq_along(yes), each = 20)
  votes <- votes_from(seq_along(j), j, as.numeric(1:20 <= yes[j]), scale = c(0, 1))
  scores <- quality(quiet_fit(votes, "bounded"))
  wilson <- sapply(yes, function(x) prop.test(x, 20, correct = FALSE)$conf.int)
  expect_within(scores$estimate, yes / 20, 0.01)
  expect_within(rbind(scores$conf.low, scores$conf.high), wilson, 0.01)
})

test_that("a sparse test of yes or no gets the panel's mean of a logistic mixed model", {
  skip_if_not_installed("lme4")
  set.seed(2)
  votes <- clipped_votes(60, 8, 40, scale = c(0, 1), noise = 0.4, bias_sd = 0.3, beyond = -0.1)
  model <- lme4::glmer(score ~ 0 + stimulus + (1 | subject), votes, stats::binomial, nAGQ = 0)
  expected <- colMeans(plogis(outer(lme4::ranef(model)$subject[[1]], lme4::fixef(model), "+")))
  fit <- fit_scores(votes, "bounded", screen = "none")
  expect_within(unname(coef(fit)), unname(expected), 0.01)
  expect_gt(max(abs(coef(fit_scores(votes, "mos")) - expected)), 0.02)
})

test_that("unanimous stimuli have intervals, which reach the end and are lopsided", {
  votes <- lab_votes[lab_votes$subject %in% unique(lab_votes$subject)[1:6], ]
  stimuli <- unique(votes$stimulus)
  votes$score[votes$stimulus == stimuli[1]] <- 5
  votes$score[votes$stimulus == stimuli[2]] <- 1
  votes$score[votes$stimulus == stimuli[3]] <- 3
  fit <- fit_scores(votes, "bounded")
  scores <- quality(fit)
  expect_identical(c(scores$conf.high[1], scores$conf.low[2]), c(5, 1))
  expect_within(scores$estimate[1:3], c(5, 1, 3), 0.05)
  expect_true(all(scores$conf.high - scores$conf.low > 0.2))
  high <- scores[scores$estimate > 4.3, ]
  expect_true(all(high$conf.high - high$estimate < high$estimate - high$conf.low))
  expect_equal(unname(confint(fit)), cbind(scores$conf.low, scores$conf.high))
})

test_that("conditions near an end have intervals that hold", {
  set.seed(8)
  design <- list(12, 8, levels = c(0.5, 5.4), content_sd = 0.25, suit_sd = 0.2, scale = c(1, 5))
  held <- replicate(150, {
    test <- do.call(draw_awkward, design)
    scores <- suppressWarnings(conditions(quiet_fit(test$votes, "bounded")))
    scores$conf.low <= test$truth & test$truth <= scores$conf.high
  })
  expect_gt(mean(held, na.rm = TRUE), 0.92)
})

test_that("every table stays on the scale, where the default's leave it", {
  set.seed(3)
  votes <- clipped_votes(40, 120, 4, beyond = 0.4, bias_sd = 0.15)
  votes$condition <- as.character(round(8 * votes$truth))
  votes$content <- as.character(as.integer(votes$stimulus) %% 10)
  tables <- function(method) {
    fit <- quiet_fit(votes, method)
    list(
      quality(fit)[ends], quality(fit, pool = TRUE)[ends], fitted(fit), simulate(fit, 2),
      stats::na.omit(suppressWarnings(conditions(fit))[ends]),
      predict(fit, data.frame(subject = "1", stimulus = as.character(1:120)))
    )
  }
  expect_true(all(vapply(tables("bounded"), on_scale, NA)))
  expect_false(any(vapply(tables("calibrated"), on_scale, NA)))
  expect_output(print(fit_scores(votes)), "off the scale.*bounded")
  expect_no_match(capture_output(print(fit_scores(votes, "mos"))), "bounded")
})

test_that("a quality is the panel's mean expected vote, and a bias the subject's offset from it", {
  fit <- fit_scores(lab_votes, "bounded")
  each <- augment(fit)
  expect_identical(subjects(fit)$excluded, subjects(fit_scores(lab_votes))$excluded)
  mean_by <- function(x, by) c(tapply(x, by, mean))[unique(by)]
  kept <- each[each$.weight > 0, ]
  expect_within(mean_by(kept$.fitted, kept$stimulus), coef(fit), 1e-4)
  offsets <- mean_by(each$.fitted - coef(fit)[each$stimulus], each$subject)
  expect_within(offsets, coef(fit, "bias"), 1e-4)
  expect_equal(predict(fit, lab_votes), fitted(fit))
  expect_equal(predict(fit, data.frame(stimulus = names(coef(fit)))), unname(coef(fit)))
  sd <- kept$.resid / kept$.std.resid
  expect_within(as.numeric(logLik(fit)), sum(dnorm(kept$.resid, sd = sd, log = TRUE)), 1e-4)
  expect_equal(unname(diag(vcov(fit))), quality(fit)$std.error^2)
})

test_that("simulated votes have the fit's means and variances, on the votes' own steps", {
  set.seed(4)
  five <- clipped_votes(8, 20)
  anywhere <- five
  anywhere$score <- pmin(5, pmax(1, jitter(five$score, amount = 0.3)))
  for (votes in list(five, anywhere, clipped_votes(8, 20, scale = c(0, 100)))) {
    fit <- fit_scores(votes, "bounded")
    each <- augment(fit)
    draws <- as.matrix(simulate(fit, 400))
    standard <- (draws - each$.fitted) * each$.std.resid / each$.resid
    expect_within(c(mean(standard), sd(standard)), c(0, 1), 0.05)
    expect_identical(all(draws == round(draws)), all(votes$score == round(votes$score)))
  }
  yes_or_no <- clipped_votes(8, 20, scale = c(0, 1))
  expect_setequal(simulate(quiet_fit(yes_or_no, "bounded"))$sim_1, 0:1)
})

test_that("the scores keep their differences where subjects do not follow the model", {
  set.seed(5)
  designs <- list(
    list(levels = c(3, 4), noise = 1, flat = 0.25), list(levels = c(5.2, 4.7), bias_sd = 0.5),
    list(reach_sd = 0.5, content_sd = 0.2)
  )
  for (design in designs) {
    figures <- rowMeans(replicate(40, {
      measure_awkward(do.call(draw_awkward, c(design, list(scale = c(1, 5)))), "bounded")
    }))
    expect_gt(figures[["kept"]] / figures[["true"]], 0.85)
    expect_gt(figures[["stimulus"]], 0.92)
  }
})

test_that("a long chain converges, to the same scores with and without acceleration", {
  set.seed(6)
  votes <- chain_votes(12)
  votes$score <- pmin(5, pmax(1, round(votes$score)))
  attr(votes, "scale") <- c(1, 5)
  quick <- fit_scores(votes, "bounded")
  plain <- fit_scores(votes, "bounded", control = score_control(accelerate = FALSE))
  expect_lt(glance(quick)$iterations, glance(plain)$iterations / 2)
  expect_within(coef(quick), coef(plain), 0.005)
})

test_that("an evident scale is taken and told, and any other is asked for", {
  guess <- function(score) {
    votes <- votes_from(seq_along(score), "x", score)
    expect_message(fit <- quiet_fit(votes, "bounded"), class = "opinionscores_message_scale")
    attr(fit$votes, "scale")
  }
  expect_identical(guess(c(0, 1, 1)), c(0, 1))
  expect_identical(guess(c(3, 4, 5)), c(1, 5))
  expect_identical(guess(c(1, 4, 7)), c(1, 7))
  expect_identical(guess(c(0, 6, 10)), c(0, 10))
  expect_identical(guess(c(12, 55.5, 96)), c(0, 100))
  expect_identical(guess(c(-3, 0, 3)), c(-3, 3))
  for (score in list(1:4, c(2, 6, 10), c(0.3, 0.6), c(5, 140), c(2.2, 3.1, 4.4))) {
    votes <- votes_from(seq_along(score), "x", score)
    expect_error(fit_scores(votes, "bounded"), "scale = ", "opinionscores_error_scale")
  }
  expect_silent(fit_scores(lab_votes, "bounded"))
})

test_that("the studies and the comparison of methods settle the scale once", {
  skip_without_runs()
  set.seed(7)
  votes <- lab_votes
  attr(votes, "scale") <- NULL
  told <- capture_messages(compare_methods(votes, c("mos", "bounded"), holdout = TRUE))
  expect_length(told, 1)
  expect_length(capture_messages(study <- study_coverage(votes, "bounded", runs = 20)), 1)
  expect_within(study$coverage[study$component == "quality"], 0.95, 0.025)
  recovered <- study_recovery(lab_votes, "bounded", truth = "ap")
  expect_gt(cor(recovered$truth, recovered$estimate), 0.98)
})

test_that("real scores that the default puts off the scale stay on it", {
  for (name in c("vcc2020-en", "mushra-codecs")) {
    votes <- real_votes(name)
    fit <- suppressMessages(quiet_fit(votes, "bounded"))
    expect_true(glance(fit)$converged)
    expect_true(on_scale(quality(fit)[ends], range(votes$score)))
    expect_gt(cor(coef(fit), coef(quiet_fit(votes))), 0.99)
  }
})

test_that("one vote on each stimulus still gives the conditions their shares", {
  withr::local_seed(1)
  votes <- votes_from(rep(1:40, each = 10), 1:400, rbinom(400, 1, 0.3), condition = c("a", "b"))
  scores <- conditions(quiet_fit(as_votes(votes, scale = c(0, 1)), "bounded"))
  expect_equal(scores$estimate, as.vector(tapply(votes$score, votes$condition, mean)))
  peer <- stats::prop.test(sum(votes$score[votes$condition == "a"]), 200, correct = FALSE)
  expect_within(c(scores$conf.low[1], scores$conf.high[1]), peer$conf.int[1:2], 0.02)
})
