planned_sd <- c(noise = 0.6, taste = 0.25, content = 0.3)

# Condition 1 lies `difference` above the others. `votes` subjects rate each stimulus.
plan_votes <- function(subjects, contents, conditions = 2, votes = subjects, difference = 0) {
  grid <- expand.grid(condition = seq_len(conditions), content = seq_len(contents))
  j <- rep(seq_len(nrow(grid)), each = votes)
  i <- as.vector(replicate(nrow(grid), sample(subjects, votes)))
  effect <- function(sd, ...) {
    class <- as.integer(interaction(...))
    stats::rnorm(max(class), sd = sd)[class]
  }
  k <- grid$condition[j]
  content <- grid$content[j]
  score <- difference * (k == 1) + effect(0.4, i) + effect(0.4, content) + effect(0.2, i, content) +
    effect(planned_sd[["taste"]], i, k) + effect(planned_sd[["content"]], j) +
    stats::rnorm(length(j), sd = planned_sd[["noise"]])
  data.frame(subject = i, stimulus = j, content, condition = k, score)
}

pilot_components <- function(votes, ...) {
  attr(quietly(plan_test(fit_scores(votes, screen = "none"), 10, ...)), "components")
}

test_that("a full pilot gives the mean squares of the analysis of variance", {
  withr::local_seed(1)
  votes <- plan_votes(10, 8, conditions = 3)
  two <- votes[votes$condition < 3, ]
  two[c("i", "k", "c")] <- lapply(two[c("subject", "condition", "content")], factor)
  table <- stats::anova(stats::lm(score ~ (i + k + c)^2, two))[c("Residuals", "i:k", "k:c"), ]
  square <- table$`Mean Sq`
  expected <- sqrt(c(square[1], (square[2:3] - square[1]) / c(8, 10)))
  expect_equal(unname(pilot_components(votes, conditions = 1:2)[1:3]), expected, tolerance = 1e-4)
})

test_that("the rates of a codec count as their mean, and what they differ in is no error", {
  withr::local_seed(8)
  add_rates <- function(votes) {
    votes <- merge(votes, data.frame(rate = 1:4))
    votes$stimulus <- paste(votes$stimulus, votes$rate)
    transform(votes, score = score + rate + stats::rnorm(length(score), sd = 0.5))
  }
  votes <- add_rates(plan_votes(10, 8))
  means <- stats::aggregate(score ~ subject + content + condition, votes, mean)
  means$stimulus <- paste(means$content, means$condition)
  expect_equal(pilot_components(votes), pilot_components(means), tolerance = 1e-4)

  votes <- add_rates(plan_votes(60, 40, conditions = 4))
  fit <- quietly(fit_scores(votes[stats::runif(nrow(votes)) < 0.08, ], screen = "none"))
  pairs <- quietly(compare_quality(fit, "condition", adjust = "none"))
  planned <- quietly(plan_test(fit, 60))$half.width.difference
  expect_equal(planned / stats::median(pairs$conf.high - pairs$estimate), 1, tolerance = 0.1)
})

test_that("a sparse pilot finds the true components", {
  withr::local_seed(2)
  found <- pilot_components(plan_votes(60, 120, conditions = 8, votes = 5))
  # Few subjects meet a content twice, so a liking is told from noise only roughly.
  noise <- sqrt(found[["noise"]]^2 + found[["liking"]]^2)
  expect_lt(max(abs(c(noise, found[2:3]) - c(sqrt(0.6^2 + 0.2^2), planned_sd[2:3]))), 0.05)
})

test_that("where only contents or only subjects vary, the plan is that of a paired t-test", {
  for (name in c("taste", "content")) {
    guess <- replace(c(noise = 0, taste = 0, content = 0), name, 0.3)
    plan <- plan_test(subjects = 9, contents = 9, difference = c(-0.4, 0), guess = guess)
    paired <- function(...) {
      stats::power.t.test(9, sd = 0.3 * sqrt(2), type = "paired", strict = TRUE, ...)
    }
    expect_equal(plan$power, c(paired(delta = 0.4)$power, 0.05), tolerance = 0.01)
    expect_equal(plan$smallest.difference[1], paired(power = 0.8)$delta, tolerance = 0.01)
    expect_identical(plan$add[1], if (name == "taste") "subjects" else "contents")
    limit <- if (name == "taste") 0 else plan$half.width.difference[1]
    expect_equal(plan$half.width.limit[1], limit)
  }
})

test_that("the planned half-widths and power are those that the test then has", {
  skip_on_cran()
  withr::local_seed(3)
  plan <- plan_test(subjects = 12, contents = 6, difference = 0.6, guess = planned_sd)
  real <- replicate(400, {
    fit <- quietly(fit_scores(plan_votes(12, 6, difference = 0.6), screen = "none"))
    pair <- compare_quality(fit, "condition")
    c(pair$conf.high - pair$estimate, pair$p.value < 0.05)
  })
  expect_equal(plan$half.width.difference, stats::median(real[1, ]), tolerance = 0.05)
  expect_lt(abs(plan$power - mean(real[2, ])), 0.05)
  expect_equal(plan$half.width.stimulus, stats::qnorm(0.975) * sqrt((0.6^2 + 0.25^2) / 12))
})

test_that("eight subjects of a real test predict the half-widths of all", {
  skip_on_cran()
  half_width <- function(table) stats::median(table$conf.high - table$estimate, na.rm = TRUE)
  withr::local_seed(4)
  for (name in c("vqeg-hd3", "mushra-codecs", "frtv-525-low")) {
    votes <- real_votes(name)
    fit <- quietly(fit_scores(votes))
    real <- c(half_width(quality(fit)), half_width(quietly(compare_quality(fit, "condition"))))
    ratio <- replicate(25, {
      pilot <- votes[votes$subject %in% sample(unique(votes$subject), 8), ]
      plan <- quietly(plan_test(fit_scores(pilot), sum(!subjects(fit)$excluded)))
      c(plan$half.width.stimulus, plan$half.width.difference) / real
    })
    expect_lt(max(abs(apply(ratio, 1, stats::median) - 1)), 0.15)
  }
})

test_that("order, labels, unit and direction change nothing in a plan", {
  withr::local_seed(5)
  votes <- plan_votes(10, 6, conditions = 4)
  plan <- plan_test(fit_scores(votes), c(10, 30), difference = 0.4)
  votes <- transform(votes[sample(240), ], score = 5 - 1e3 * score, condition = 9 - condition)
  other <- plan_test(fit_scores(as_votes(votes, better = "lower")), c(10, 30), difference = -400)
  scaled <- grepl("difference|width", names(plan))
  other[scaled] <- abs(other[scaled]) / 1e3
  expect_equal(columns_of(other), columns_of(plan), tolerance = 1e-6)
  expect_identical(plan$contents, c(6L, 6L))
})

test_that("a stimulus's half-width follows its votes, and repetitions are no subjects", {
  withr::local_seed(6)
  votes <- plan_votes(10, 6)
  for (pilot in list(votes, rbind(votes, plan_votes(10, 6)))) {
    fit <- fit_scores(pilot, "mos")
    own <- stats::median(quality(fit)$conf.high - quality(fit)$estimate)
    expect_equal(plan_test(fit, c(10, 40))$half.width.stimulus, own / 1:2)
    expect_equal(plan_test(fit, 100, votes_per_stimulus = 10)$half.width.stimulus, own)
  }
  nameless <- quietly(fit_scores(as_votes(votes[-1], anonymous = TRUE), "mos"))
  own <- stats::median(quality(nameless)$conf.high - quality(nameless)$estimate)
  expect_equal(quietly(plan_test(nameless, 10))$half.width.stimulus, own)
  crowd <- fit_scores(crowd_votes, "mos")
  expect_message(
    plan <- plan_test(crowd, 480), "4.2%",
    class = "opinionscores_message_sparse_pilot"
  )
  expect_equal(plan, plan_test(crowd, 480, votes_per_stimulus = 20))
})

test_that("what a pilot cannot tell is NA with a warning, until it is guessed", {
  withr::local_seed(7)
  votes <- plan_votes(10, 6)
  pilots <- list(
    votes[c("subject", "stimulus", "score")], votes[votes$content == 1, ],
    votes[votes$subject %% 2 == votes$condition %% 2, ]
  )
  for (pilot in pilots) {
    fit <- quietly(fit_scores(pilot, "mos"))
    expect_warning(
      plan <- suppressMessages(plan_test(fit, 20, 8)),
      class = "opinionscores_warning_no_components"
    )
    expect_identical(is.na(c(plan$half.width.stimulus, plan$half.width.difference)), c(FALSE, TRUE))
    expect_gt(quietly(plan_test(fit, 20, 8, guess = planned_sd))$half.width.difference, 0)
  }
  expect_warning(
    plan_test(contents = 8, guess = 0 * planned_sd), "Nothing varies",
    class = "opinionscores_warning_no_components"
  )
})

test_that("unusable sizes and guesses are refused", {
  fit <- fit_scores(lab_votes, "mos")
  refused <- function(code, pattern, kind = "argument") {
    expect_error(code, pattern, class = paste0("opinionscores_error_", kind))
  }
  refused(plan_test(), "three standard deviations")
  refused(plan_test(guess = planned_sd[-1], contents = 8), "three standard deviations")
  refused(plan_test(fit, guess = c(nosie = 1)), "by name")
  refused(plan_test(guess = planned_sd), "contents")
  refused(plan_test(fit, subjects = c(10, 1)), "subjects")
  refused(plan_test(fit, contents = 2.5), "contents")
  refused(plan_test(fit, difference = NA), "difference")
  refused(plan_test(fit, conditions = "reference"), "two conditions")
  refused(plan_test(fit, conditions = c("reference", "vp9")), "vp9")
  refused(plan_test(fit, 2:200, 2:200), "combinations", "too_large")
  refused(plan_test(quietly(fit_scores(lab_votes[1, ], "mos"))), "interval", "too_few")
})
