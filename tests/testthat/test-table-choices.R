fit <- fit_choices(lab_choices, reference = "reference")

test_that("the example's tables hold its truth", {
  truth <- c(
    reference = 0, diffusion = -0.7, transformer = -0.9, convnet = -1.6, lanczos = -2.4,
    bicubic = -2.8
  )
  systems <- conditions(fit, rank = TRUE)
  known <- truth[systems$condition]
  expect_true(all(systems$conf.low <= known & known <= systems$conf.high))
  expect_identical(systems$condition[systems$rank == 1], "reference")
  expect_identical(attr(systems, "unit"), "JOD")
  panel <- subjects(fit)
  expect_identical(panel$subject[panel$excluded], c("o05", "o12"))
  kept <- lab_choices[!lab_choices$subject %in% c("o05", "o12"), ]
  expect_equal(systems$n, as.vector(table(c(kept$first, kept$second))[systems$condition]))
  is_tie <- lab_choices$choice == "tie"
  expect_equal(panel$ties, as.vector(tapply(is_tie, lab_choices$subject, mean)))
  expect_identical(panel$first[12], 1)
  expect_named(quality(fit), c(
    "stimulus", "content", "condition", "n", "estimate", "std.error", "conf.low", "conf.high"
  ))
  textbook <- subjects(update(fit, method = "thurstone"))
  expect_identical(textbook$careless > 0.5, panel$excluded)
  expect_false(any(textbook$excluded))
})

test_that("A against B gives the share that prefers A, also from one choice a sentence", {
  set.seed(1)
  choices <- draw_choices(c(1.2, 0), subjects = 20, contents = 400, taste = 0.3, content_sd = 0.5)
  choices <- choices[seq(1, nrow(choices), length.out = 400), ]
  pair <- compare_quality(fit_choices(choices, screen = "none"), "condition", baseline = "c2")
  share <- mean((choices$first == "c1") == (choices$choice == "first"))
  expect_equal(pair$probability, share, tolerance = 0.01)
  expect_equal(pair$probability.low, pnorm(pair$conf.low / jod))
  expect_lt(pair$p.value, 1e-4)
})

test_that("the test of A against B holds its level where sentences and subjects differ", {
  set.seed(2)
  p_values <- replicate(200, {
    choices <- draw_choices(c(0, 0), subjects = 15, contents = 20, taste = 0.4, content_sd = 0.5)
    fit <- fit_choices(choices)
    sapply(c("new", "same"), function(x) compare_quality(fit, "condition", contents = x)$p.value)
  })
  expect_lt(abs(mean(p_values[1, ] < 0.05) - 0.05), 0.035)
  expect_gt(mean(p_values[2, ] < 0.05), mean(p_values[1, ] < 0.05))
})

test_that("with one choice from each subject, A against B is close to the binomial test", {
  for (wins in c(9, 15, 20)) {
    choices <- tally_choices("A", "B", c(wins, 20 - wins), subjects = 20)
    pair <- compare_quality(fit_choices(choices), "condition")
    exact <- binom.test(wins, 20)
    expect_lt(abs(pair$p.value - exact$p.value), 0.25 * exact$p.value + 0.005)
    expect_lt(max(abs(c(pair$probability.low, pair$probability.high) - exact$conf.int)), 0.07)
  }
})

test_that("subjects who are indifferent between A and B are kept", {
  set.seed(5)
  excluded <- replicate(40, {
    subjects(fit_choices(draw_choices(c(1, 0), subjects = 24, contents = 30, taste = 0.5)))$excluded
  })
  expect_lt(mean(excluded), 0.015)
})

test_that("five contents are enough to tell conditions apart, with intervals that hold", {
  set.seed(6)
  truth <- 1:7 / 3
  runs <- replicate(60, {
    choices <- draw_choices(truth, subjects = 12, contents = 5, content_sd = 0.5)
    pairs <- compare_quality(fit_choices(choices, screen = "none"), "condition")
    score_of <- function(label) truth_of(list(condition = label), truth)
    gap <- score_of(pairs$first) - score_of(pairs$second)
    c(mean(pairs$conf.low < gap & gap < pairs$conf.high), any(pairs$p.value < 0.05))
  })
  expect_equal(mean(runs[1, ]), 0.955, tolerance = 0.025)
  expect_gt(mean(runs[2, ]), 0.75)
})

test_that("a condition that is missing from some contents is not shifted by their zeros", {
  set.seed(3)
  truth <- c(0, 1, 2, 3)
  choices <- draw_choices(truth, 60, contents = 6)
  shows_worst <- choices$first == "c1" | choices$second == "c1"
  choices <- choices[choices$content < "scene3" | !shows_worst, ]
  systems <- conditions(fit_choices(choices))
  expect_lt(max(abs(systems$estimate - truth_of(systems, truth))), 0.25)
})

test_that("conditions need two contents, unless the choices have none", {
  one <- subset(lab_choices, content == "forest" & !subject %in% c("o05", "o12"))
  expect_warning(conditions(fit_choices(one)), class = "opinionscores_warning_no_interval")
  plain <- fit_choices(as_choices(one, content = NULL))
  expect_equal(conditions(plain)$conf.low, quality(plain)$conf.low)
  expect_equal(conditions(fit_choices(one), contents = "same")$conf.low, quality(plain)$conf.low)
})

test_that("stimuli are compared within their content, as vcov() has it", {
  pairs <- compare_quality(fit)
  expect_identical(nrow(pairs), 6L * 15L)
  v <- vcov(fit)
  expect_equal(
    pairs$std.error^2,
    diag(v)[pairs$first] + diag(v)[pairs$second] - 2 * v[cbind(pairs$first, pairs$second)],
    ignore_attr = TRUE
  )
  expect_identical(v["forest/convnet", "market/convnet"], 0)
  against <- compare_quality(fit, baseline = "reference")
  scores <- quality(fit)
  expect_equal(against$conf.low, scores$conf.low[scores$condition != "reference"])
  expect_identical(nrow(compare_quality(fit, baseline = "forest/bicubic")), 5L)
  logit <- compare_quality(update(fit, method = "bradley-terry"))
  expect_equal(logit$probability, plogis(logit$estimate))
})

test_that("the user's columns serve `keep`, `by` and emmeans", {
  set.seed(4)
  choices <- draw_choices(c(0, 1, 0.5, 2), 20, contents = 4)
  for (side in 1:2) {
    number <- as.integer(sub("c", "", choices[[side + 1]]))
    choices[[paste0("codec", side)]] <- ifelse(number > 2, "vp9", "av1")
    choices[[paste0("rate", side)]] <- 2 - number %% 2
  }
  choices$lab <- choices$subject > "s10"
  fit <- fit_choices(choices)
  scores <- quality(fit, keep = c(codec, rate))
  expect_identical(unique(paste(scores$codec, scores$rate)[scores$condition == "c3"]), "vp9 1")
  expect_identical(subjects(fit, keep = lab)$lab, 1:20 > 10)
  expect_equal(conditions(fit, by = c(codec, rate))$conf.low, conditions(fit)$conf.low)
  expect_refusal(conditions(fit, by = content), "choices", "It merges")
  skip_if_not_installed("emmeans")
  means <- emmeans::emmeans(fit, ~ codec | rate)
  gaps <- summary(pairs(means))
  own <- compare_quality(fit, "condition", "none", cbind(c("c1", "c2"), c("c3", "c4")))
  expect_equal(gaps$p.value, own$p.value)
  both <- summary(emmeans::contrast(means, interaction = "pairwise", by = NULL))
  weight <- c(c1 = 1, c2 = -1, c3 = -1, c4 = 1)
  each <- compare_quality(fit, "condition", pairs = names(weight))
  expect_equal(both$SE^2, -sum(weight[each$first] * weight[each$second] * each$std.error^2))
})

test_that("tidiers and generics agree with the tables", {
  terms <- tidy(fit, conf.int = TRUE)
  expect_identical(unique(terms$component), c("quality", "lean", "threshold"))
  expect_equal(confint(fit)[, 1], quality(fit)$conf.low, ignore_attr = TRUE)
  expect_equal(confint(fit, component = "lean")[[1]], glance(fit)$lean.low)
  shared <- names(glance(fit_scores(lab_votes)))
  expect_named(glance(fit), c(shared, "lean", "lean.low", "lean.high", "threshold"))
  expect_identical(nobs(fit), 1440L)
  expect_identical(model.frame(fit), lab_choices)
  expect_output(print(fit), "JOD.*1,440 by 16 subjects.*o05")
  expect_output(print(summary(fit)), "o12: keeps to the first")
})

test_that("predictions and simulations follow the fitted chances", {
  expect_identical(predict(fit, lab_choices[9:1, ]), fitted(fit)[9:1])
  rows <- augment(fit)
  expect_equal(rows$.resid, residuals(fit))
  expect_lt(abs(weighted.mean(rows$.resid, rows$.weight)), 0.005)
  draws <- unlist(simulate(fit, 20, seed = 1))
  expect_identical(unname(draws[1:1440]), simulate(fit, seed = 1)$sim_1)
  ties <- mean(draws == "tie")
  expect_equal(ties, weighted.mean(rows$choice == "tie", rows$.weight), tolerance = 0.06)
  expect_equal(mean(draws == "first") + ties / 2, mean(fitted(fit)), tolerance = 0.02)
  new <- data.frame(content = "forest", first = "convnet", second = c("bicubic", "other"))
  expect_warning(expected <- predict(fit, new), "row 2", class = "opinionscores_warning_unseen")
  expect_identical(is.na(expected), c(FALSE, TRUE))
  expect_refusal(predict(fit, new[-1]), "argument", "lacks content")
})

test_that("what makes no sense for choices is refused", {
  for (call in expression(
    contents(fit), subjects(fit, by = subject), sigma(fit),
    quality(fit, pool = TRUE), fit_scores(lab_choices)
  )) {
    expect_error(eval(call), class = "opinionscores_error_choices")
  }
  expect_refusal(coef(fit, "bias"), "argument", "\"lean\"")
  expect_refusal(quality(fit, interval = "stimulus"), "argument", "\"model\"")
  expect_refusal(update(fit, votes = lab_votes), "argument", "fit_choices")
})
