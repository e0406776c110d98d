# Quick, seeded versions of bench/robustness.R.

test_that("constant and outlying voters are excluded, and the scores come right", {
  withr::local_seed(21)
  for (column in c("always 1", "opposed", "too low")) {
    errors <- rowMeans(replicate(25, {
      test <- do.call(draw_benchmark, benchmark_columns[[column]])
      error <- function(...) sqrt(mean((coef(quiet_fit(test$votes, ...)) - test$truth)^2))
      c(error(), error(screen = test$bad), error("mos"))
    }))
    expect_lt(errors[1], 1.3 * errors[2])
    expect_gt(errors[3], 1.8 * errors[2])
  }
})

test_that("nearly half of a panel may reverse the scale", {
  withr::local_seed(7)
  votes <- simulate_votes(26, 79, scale = c(1, 5))
  spoilt <- corrupt_votes(votes, unique(votes$subject)[1:11], type = "reversed")
  expect_identical(screen_subjects(spoilt, "attention")$rejected, 1:26 <= 11)
})

test_that("the reason says what the subject did", {
  votes <- lab_votes[!lab_votes$subject %in% c("s07", "s15", "s22"), ]
  votes <- as_votes(as.data.frame(votes)[c("subject", "stimulus", "score")])
  votes$score[votes$subject == "s03"] <- votes$score[votes$subject == "s03"] - 3
  votes$score[votes$subject == "s04"] <- 3
  panel <- subjects(quiet_fit(votes))
  expect_identical(panel$subject[panel$excluded], c("s03", "s04"))
  expect_match(panel$reason[3], "far below")
  expect_match(panel$reason[4], "same score")
})

test_that("subjects who lapse most of the time cost the default no more than the standard", {
  votes <- real_votes("nflx-public")
  withr::local_seed(1)
  errors <- rowMeans(replicate(5, {
    spoilt <- corrupt_votes(votes, n_subjects = 10, probability = 0.6)
    error <- function(method) {
      stats::sd(coef(quiet_fit(spoilt, method)) - coef(quiet_fit(votes, method)))
    }
    c(error("calibrated"), error("ap"))
  }))
  expect_lt(errors[1], 1.1 * errors[2])
})

test_that("nobody is excluded for missing the one difference, however many the trials", {
  withr::local_seed(2)
  for (content_sd in c(0, 0.6)) {
    votes <- draw_indifferent_votes(30, 200, 1 / 3, 1.5, content_sd)
    panel <- subjects(expect_silent(fit_scores(votes)))
    gap <- with(votes, tapply(score * ifelse(condition == "B", 2, -2), subject, mean))
    expect_false(any(panel$excluded))
    expect_identical(!is.na(panel$flag), as.vector(gap[panel$subject] < 0.75))
  }
  unlabelled <- as.data.frame(draw_indifferent_votes(30, 200, 1 / 3, 1.5))
  expect_false(any(subjects(quiet_fit(unlabelled[c("subject", "stimulus", "score")]))$excluded))

  panel <- subjects(with_warnings(fit_choices(draw_indifferent_choices(30, 200, 1 / 3)))$value)
  expect_false(any(panel$excluded))
  expect_gte(sum(panel$agreement < 0.6), 5)
})

test_that("a minority that shares another taste is kept", {
  withr::local_seed(3)
  votes <- expand.grid(subject = 1:24, stimulus = 1:60)
  quality <- matrix(stats::rnorm(120, 3, 0.9), 60)[cbind(votes$stimulus, 1 + (votes$subject <= 5))]
  votes$score <- stats::rnorm(nrow(votes), quality, 0.6)
  expect_identical(subjects(quiet_fit(votes))$flag, rep(c("taste", NA), c(5, 19)))
})

test_that("a few coin tossers are found in a large panel", {
  withr::local_seed(4)
  habit <- rep(c("random", "attentive"), c(8, 292))
  choices <- draw_choices(seq(0, 3, length.out = 8), 300, contents = 10, habit = habit)
  expect_identical(subjects(fit_choices(choices))$excluded, habit == "random")
})

test_that("workers with a single choice are kept and flagged", {
  withr::local_seed(5)
  choices <- draw_choices(0:3 / 2, 20, contents = 4, habit = c("attentive", "attentive", "first"))
  brief <- transform(choices[sample(nrow(choices), 60), ], subject = paste0("w", 1:60))
  panel <- subjects(with_warnings(fit_choices(rbind(choices, brief)))$value)
  expect_identical(panel$flag[-(1:20)], rep("few", 60))
  expect_identical(which(panel$excluded), seq(3L, 18L, 3L))
})

test_that("a majority of constant voters does not flatten the scores", {
  varying <- rbind(c(3, 4, 5, 4), c(4, 3, 5, 5), c(5, 4, 4, 5), c(4, 3, 5, 3))
  scores <- rbind(matrix(rep(3:5, c(2, 5, 4)), 11, 4), varying)
  fit <- expect_silent(fit_scores(votes_from(c(row(scores)), c(col(scores)), c(scores))))
  expect_within(unname(coef(fit)), colMeans(scores), 0.07)
})

test_that("the verdicts depend on neither the order of rows, the labels nor the unit", {
  withr::local_seed(6)
  votes <- as.data.frame(draw_benchmark(type = "ring")$votes)[c("subject", "stimulus", "score")]
  other <- transform(
    votes[sample(nrow(votes)), ], score = 1e-160 * (7 - score), stimulus = paste0("x", stimulus)
  )
  for (rule in c("attention", "zscore")) {
    first <- screen_subjects(votes, rule)
    second <- screen_subjects(other, rule)
    expect_true(any(first$rejected))
    expect_equal(c(second[match(first$subject, second$subject), ]), c(first), tolerance = 1e-6)
  }
})

test_that("the z-score rule follows its definition, and may follow another rule", {
  z <- ave(lab_votes$score, lab_votes$stimulus, FUN = function(x) abs(x - mean(x)) / sd(x))
  expected <- as.vector(tapply(replace(z, is.na(z), 0), lab_votes$subject, mean))
  table <- screen_subjects(lab_votes, "zscore")
  expect_equal(table$zscore, expected)
  expect_identical(table$rejected, expected > 1)
  first <- subjects(fit_scores(lab_votes))$excluded
  rest <- screen_subjects(lab_votes[lab_votes$subject %in% table$subject[!first], ], "zscore")
  both <- subjects(fit_scores(lab_votes, screen = c("attention", "zscore")))
  expect_identical(both$excluded, replace(first, !first, rest$rejected))
})

test_that("subjects excluded by name do not come back for a stimulus that only they rated", {
  alone <- transform(
    lab_votes[c(1, 1, 1), ], subject = c("s01", "s01", "s07"), stimulus = c("a", "b", "b"),
    score = c(1, 1, 4)
  )
  fit <- quiet_fit(rbind(as.data.frame(lab_votes), alone), screen = c("s01", "attention"))
  expect_identical(coef(fit)[c("a", "b")], c(a = NA, b = 4))
  expect_identical(utils::tail(augment(fit)$.weight, 3) > 0, c(FALSE, FALSE, TRUE))
})

# Two panels rate ten contents each, in conditions of their own.
two_panels <- function(means, noise, subjects) {
  panels <- lapply(1:2, function(k) {
    votes <- expand.grid(
      subject = 100 * k + seq_len(subjects[k]), content = 1:10, condition = means[[k]]
    )
    bias <- rnorm(subjects[k], sd = noise[k] / 2)
    votes$stimulus <- paste(votes$content, votes$condition)
    votes$score <- rnorm(nrow(votes), votes$condition + bias, noise[k])
    votes
  })
  suppressMessages(as_votes(do.call(rbind, panels)))
}

test_that("a panel is not held against another that rated other stimuli", {
  withr::local_seed(11)
  verdicts <- function(votes) suppressWarnings(screen_subjects(votes, "attention"))
  apart <- as.data.frame(votes_with_means(c(a = 4, b = 3, c = 2)))
  apart <- apart[(as.integer(apart$subject) <= 10) == (apart$condition != "c"), ]
  wider <- two_panels(list(c(4.5, 2), 2.1), c(0.2, 0.2), c(10, 14))
  noisier <- two_panels(list(50, 5), c(12, 3), c(10, 20))
  for (votes in list(apart, wider, noisier)) {
    table <- verdicts(votes)
    expect_false(any(table$rejected))
    expect_false(anyNA(table$probability))
  }
  # Within such a panel, the careless are still found.
  wider$score[wider$subject == "101"] <- runif(20, 1, 5)
  wider$score[wider$subject == "201"][1] <- 99
  expect_identical(with(verdicts(wider), subject[rejected]), c("101", "201"))
})

test_that("a low vote is no stray where all others voted 4 or 5", {
  withr::local_seed(3)
  votes <- expand.grid(subject = 1:12, stimulus = 1:20)
  votes$score <- 5 - rbinom(240, 1, 0.3)
  votes$score[1] <- 1
  heard <- with_warnings(screen_subjects(votes, "attention"))
  expect_false(any(vapply(heard$warnings, inherits, NA, "opinionscores_warning_stray_vote")))
})

test_that("with one vote a stimulus, the fit says that nobody was checked", {
  withr::local_seed(4)
  votes <- expand.grid(content = 1:40, condition = 1:3)
  votes <- transform(
    votes, subject = sample(4, 120, TRUE), stimulus = 1:120, score = rnorm(120, condition)
  )
  fit <- quiet_fit(votes)
  expect_identical(subjects(fit)$flag, rep("unchecked", 4))
  expect_output(print(fit), "share\\s+too\\s+few\\s+stimuli")
})

test_that("nobody chooses at random against a panel that agrees no more than chance", {
  skip_on_cran()
  withr::local_seed(1)
  reasons <- replicate(30, {
    first <- sample(8, 36, TRUE)
    second <- (first + sample(0:6, 36, TRUE)) %% 8 + 1
    choices <- data.frame(
      subject = 1:6, first = letters[first], second = letters[second],
      choice = ifelse(runif(36) < pnorm(0.2 * (first - second)), "first", "second")
    )
    subjects(with_warnings(fit_choices(choices))$value)$reason
  })
  expect_false("chooses at random" %in% reasons)
})
