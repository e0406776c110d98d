# Quick, seeded versions of bench/awkward.R.

measure_awkward_design <- function(runs, ..., method = "calibrated") {
  rowMeans(sapply(seq_len(runs), function(run) measure_awkward(draw_awkward(...), method)))
}

# 150 runs tell 95% from the 10 to 60% of a fault, and from intervals that never miss.
expect_holds <- function(coverage) expect_within(coverage, rep(0.945, length(coverage)), 0.045)

test_that("quiet subjects flatten neither the scores nor their intervals", {
  set.seed(1)
  designs <- list(
    list(levels = c(3, 4), noise = 1, flat = 0.25),
    list(levels = c(5.2, 4.7), bias_sd = 0.5, scale = c(1, 5)),
    list(reach_sd = 0.5, content_sd = 0.2)
  )
  for (design in designs) {
    result <- do.call(measure_awkward_design, c(150, design))
    expect_holds(result[c("difference", "condition")])
    expect_gte(result[["stimulus"]], 0.92)
    expect_gte(result[["kept"]] / result[["true"]], 0.85)
    expect_lt(result[["warned"]], 0.03)
  }
})

test_that("a minority, separate panels and easy contents leave the conditions' intervals right", {
  set.seed(2)
  designs <- list(
    list(levels = c(3, 4), minority = 0.25, content_sd = 0.3),
    list(between = TRUE, shared_clips = 1, content_sd = 0.3, taste_sd = 0.15),
    list(easy = 0.5, content_sd = 0.5, suit_sd = 0.1)
  )
  for (design in designs) {
    expect_holds(do.call(measure_awkward_design, c(150, design))[c("difference", "condition")])
  }
})

test_that("with separate panels every method counts the error of their biases", {
  for (method in c("calibrated", "mos", "p913", "ap")) {
    set.seed(3)
    # On a dozen votes from each subject, "ap" would mostly collapse.
    n <- if (method == "ap") 60 else 12
    votes <- draw_awkward(24, n, between = TRUE, bias_sd = 0.6, content_sd = 1, suit_sd = 0.2)$votes
    squares <- anova(lm(score ~ condition + subject + content + stimulus, votes))[["Mean Sq"]]
    by_anova <- sqrt(4 * (squares[2] + squares[4] - squares[5]) / nrow(votes))
    fit <- quiet_fit(votes, method, "none")
    error <- compare_quality(fit, "condition", variance = "separate")$std.error
    expect_equal(error, by_anova, tolerance = if (method == "ap") 0.1 else 1e-6)
  }
  linked <- measure_awkward_design(100, between = TRUE, shared_clips = 1, method = "p913")
  expect_holds(linked[["difference"]])
})

test_that("the standard methods warn of unequal contents, and the default adjusts", {
  set.seed(4)
  votes <- draw_awkward(easy = 0.5, content_sd = 0.6)$votes
  expect_warning(
    compare_quality(fit_scores(votes, "mos"), "condition"),
    class = "opinionscores_warning_unequal_contents"
  )
  fit <- expect_silent(fit_scores(votes))
  expect_output(print(fit), "same contents")
  skip_if_not_installed("lme4")
  peer <- quietly(lme4::lmer(conditions_formula, votes))
  expect_within(compare_quality(fit, "condition")$estimate, -diff(lme4::fixef(peer)), 1e-3)
})

test_that("a mirror image is kept with a warning, unless it is one within conditions too", {
  set.seed(5)
  votes <- draw_awkward(levels = c(2.5, 3.5))$votes
  reverse <- function(votes) transform(votes, score = ifelse(subject %in% 1:6, 6 - score, score))
  warning <- expect_warning(
    fit <- fit_scores(reverse(votes)), class = "opinionscores_warning_minority"
  )
  expect_false(any(subjects(fit)$excluded))
  verdicts <- suppressWarnings(screen_subjects(reverse(votes), "attention"))
  expect_identical(coef(quiet_fit(reverse(votes), screen = verdicts)), coef(fit))
  offered <- str2lang(sub(".*`(update.*)`.*", "\\1", gsub("\\s+", " ", conditionMessage(warning))))
  expect_identical(which(subjects(suppressWarnings(eval(offered)))$excluded), 1:6)

  votes <- reverse(draw_awkward(levels = c(2.5, 3.5), content_sd = 0.5)$votes)
  expect_warning(fit <- fit_scores(votes), class = "opinionscores_warning_swayed")
  expect_identical(subjects(fit)$subject[subjects(fit)$excluded], as.character(1:6))
  expect_warning(compare_quality(fit, "condition"), class = "opinionscores_warning_swayed")
})

test_that("weights that change a conclusion are named", {
  set.seed(1)
  votes <- draw_awkward(levels = c(5.2, 4.7), bias_sd = 0.6, scale = c(1, 5))$votes
  expect_warning(
    compare_quality(quiet_fit(votes, "ap"), "condition"), "mos",
    class = "opinionscores_warning_swayed"
  )
})

test_that("sound real tests raise no warning", {
  for (name in c("nflx-public", "vqeg-hd3", "frtv-525-low", "mushra-codecs", "vcc2020-en")) {
    fit <- expect_silent(fit_scores(real_votes(name)))
    if (name != "nflx-public") expect_silent(compare_quality(fit, "condition"))
  }
})

test_that("a mistyped vote is named", {
  votes <- as_votes(as.data.frame(lab_votes))
  votes$score[100] <- 99
  warnings <- capture_warnings(fit <- fit_scores(votes))
  expect_match(gsub("\\s+", " ", warnings), "gave 99 to .*row 100", all = FALSE)
  expect_match(subjects(fit)$reason[subjects(fit)$subject == votes$subject[100]], "gave 99")
  panel <- subjects(quiet_fit(votes, screen = c(votes$subject[1], "attention")))
  expect_match(panel$reason[panel$subject == votes$subject[100]], "row 100", fixed = TRUE)
})

test_that("intervals of difference scores count the reference's error", {
  set.seed(6)
  covered <- replicate(60, {
    quality <- rbind(4.5, matrix(runif(24, 1.5, 4.3), 3))
    votes <- simulate_votes(20, 32, quality = c(quality))
    j <- match(votes$stimulus, sort(unique(votes$stimulus)))
    votes <- transform(votes, content = col(quality)[j], is_reference = row(quality)[j] == 1)
    truth <- tapply(votes$true_quality, votes$stimulus, mean) + 0.5
    vapply(c("acr_hr", "sureal"), function(type) {
      scores <- quality(quiet_fit(subset(difference_scores(votes, type, 5), !is_reference)))
      with(scores, mean(conf.low <= truth[stimulus] & truth[stimulus] <= conf.high))
    }, 0)
  })
  expect_within(rowMeans(covered), c(0.95, 0.95), 0.02)
})

test_that("fits say what would mislead: other votes kept, groups pooled, no width", {
  fits <- lapply(c("calibrated", "ap", "mos"), fit_scores, votes = lab_votes)
  expect_warning(AIC(fits[[1]], fits[[2]]), class = "opinionscores_warning_unequal_votes")
  expect_warning(BIC(fits[[1]], fits[[2]]), class = "opinionscores_warning_unequal_votes")
  table <- expect_silent(BIC(fits[[2]], fits[[3]]))
  expect_equal(table$BIC, c(glance(fits[[2]])$BIC, glance(fits[[3]])$BIC))
  unanimous <- votes_from(1:3, rep(1:2, each = 3), c(5, 5, 5, 1:3))
  expect_output(print(fit_scores(unanimous, "mos")), "zero")
  skip_if_not_installed("dplyr")
  for (votes in list(lab_votes, as.data.frame(lab_votes))) {
    grouped <- dplyr::group_by(votes, content)
    expect_warning(fit_scores(grouped), class = "opinionscores_warning_grouped")
  }
})

test_that("the error from quality alone gives no credit for a subject's bias", {
  set.seed(7)
  votes <- simulate_votes(20, 40, bias = rnorm(20, sd = 1), inconsistency = 0.5)
  table <- compare_methods(votes, c("mos", "ap"), holdout = TRUE)
  expect_equal(table$holdout.quality.rmse[1], table$holdout.rmse[1])
  expect_gt(table$holdout.quality.rmse[2], 1.5 * table$holdout.rmse[2])
})

test_that("conditions whose votes are all alike get no interval of zero width", {
  votes <- expand.grid(subject = 1:20, content = 1:6, condition = 1:6)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- withr::with_seed(1, {
    round(2 + votes$condition / 4 + stats::rnorm(20, sd = 0.4) + stats::rnorm(720, sd = 0.4))
  })
  votes$score[votes$condition > 4] <- 5
  fit <- suppressWarnings(fit_scores(votes))
  expect_gt(min(conditions(fit)$std.error), 0.03)
  expect_warning(
    scores <- conditions(fit, variance = "separate"),
    class = "opinionscores_warning_no_interval"
  )
  expect_identical(is.na(scores$std.error), 1:6 > 4)
})
