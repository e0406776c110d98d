# Each stimulus has `votes` of the subjects. Quality is condition + content + a part of its own.
kin_votes <- function(conditions = 10, contents = 15, subjects = 30, votes = 4, own_sd = 0.25) {
  stimuli <- expand.grid(condition = seq_len(conditions), content = seq_len(contents))
  truth <- 3 + stats::rnorm(conditions, sd = 0.7)[stimuli$condition] +
    stats::rnorm(contents, sd = 0.3)[stimuli$content] + stats::rnorm(nrow(stimuli), sd = own_sd)
  j <- rep(seq_along(truth), each = votes)
  i <- as.vector(replicate(length(truth), sample.int(subjects, votes)))
  bias <- stats::rnorm(subjects, sd = 0.35)
  score <- stats::rnorm(length(j), truth[j] + bias[i] - mean(bias), 0.65)
  votes_from(i, j, score, stimuli[j, ], truth = truth[j])
}

test_that("pooled scores are closer to the truth, and their intervals hold, with any method", {
  set.seed(1)
  for (method in c("calibrated", "mos", "p913")) {
    figures <- replicate(30, {
      fit <- quiet_fit(kin_votes(), method)
      pooled <- quality(fit, pool = TRUE, keep = "truth")
      c(
        held = mean(pooled$conf.low <= pooled$truth & pooled$truth <= pooled$conf.high),
        ratio = sum((pooled$estimate - pooled$truth)^2) / sum((coef(fit) - pooled$truth)^2)
      )
    })
    expect_within(mean(figures["held", ]), 0.95, 0.02, method)
    expect_lt(mean(figures["ratio", ]), 0.55, label = method)
  }
})

test_that("pooled intervals hold in the middle of a scale whose ends are crowded", {
  set.seed(6)
  stimuli <- expand.grid(condition = 1:6, content = 1:8)
  j <- rep(1:48, each = 12)
  held <- replicate(80, {
    level <- c(-2.4, -1.6, -0.8, 0, 1.2, 2.2)[stimuli$condition] +
      stats::rnorm(8, sd = 0.25)[stimuli$content] + stats::rnorm(48, sd = 0.2)
    chance <- stats::pnorm(level)
    votes <- votes_from(1:12, j, stats::rbinom(576, 1, chance[j]), stimuli[j, ], scale = c(0, 1))
    pooled <- quality(quiet_fit(votes, "bounded"), pool = TRUE)
    pooled$conf.low <= chance & chance <= pooled$conf.high
  })
  expect_within(mean(held), 0.95, 0.03)
  expect_gt(mean(held[stimuli$condition %in% 3:5, ]), 0.9)
})

test_that("the prior of a bounded score does not add up over its kin", {
  set.seed(7)
  j <- rep(1:1200, each = 4)
  chance <- c(0.01, 0.5, 0.99)[j %% 3 + 1]
  votes <- votes_from(
    sample(60, 4800, TRUE), j, stats::rbinom(4800, 1, chance),
    condition = chance, scale = c(0, 1)
  )
  pooled <- quality(quiet_fit(votes, "bounded", screen = "none"), pool = TRUE)
  expect_within(
    c(tapply(pooled$estimate, pooled$condition, mean)), c(tapply(votes$score, chance, mean)), 0.005
  )
})

test_that("in a full test the pooled means are lme4's predictions", {
  skip_if_not_installed("lme4")
  set.seed(2)
  votes <- kin_votes(subjects = 8, votes = 8)
  model <- lme4::lmer(
    score ~ (1 | condition) + (1 | content) + (1 | stimulus) + (1 | subject), as.data.frame(votes)
  )
  expected <- predict(model, re.form = ~ (1 | condition) + (1 | content) + (1 | stimulus))
  expected <- expected[!duplicated(votes$stimulus)]
  fit <- fit_scores(votes, "mos")
  rms <- function(x) sqrt(mean(x^2))
  expect_lt(rms(quality(fit, pool = TRUE)$estimate - expected), 0.15 * rms(coef(fit) - expected))
})

test_that("the order of the votes and their unit change no pooled score", {
  set.seed(3)
  votes <- kin_votes()
  pooled <- quality(fit_scores(votes), pool = TRUE)
  other <- votes[sample(nrow(votes)), ]
  other$score <- 1e7 * other$score - 5
  again <- quality(fit_scores(other), pool = TRUE)
  again <- again[match(pooled$stimulus, again$stimulus), ]
  expect_within((again$estimate + 5) / 1e7, pooled$estimate, 1e-5)
  expect_within(again$std.error / 1e7, pooled$std.error, 1e-5)
})

test_that("pooling copes with one trait, missing labels, single votes and unscored stimuli", {
  set.seed(4)
  votes <- kin_votes()
  votes$condition[votes$stimulus %in% 1:5] <- NA
  votes <- votes[!(votes$stimulus %in% 6:20 & duplicated(votes$stimulus)), ]
  attr(votes, "scale") <- range(votes$score)
  for (method in all_methods) {
    pooled <- quality(quiet_fit(votes, method), pool = TRUE)
    expect_named(pooled, c(names(quality(quiet_fit(votes, method))), "n.equivalent", "conflict"))
    expect_true(all(pooled$std.error[pooled$n > 0] > 0.05), label = method)
  }
  for (trait in c("condition", "content")) {
    fit <- fit_scores(votes[names(votes) != trait])
    expect_lt(stats::sd(quality(fit, pool = TRUE)$estimate), stats::sd(coef(fit)))
  }
  fit <- quiet_fit(votes, "mos", screen = votes$subject[votes$stimulus == "6"])
  expect_identical(is.na(quality(fit, pool = TRUE)$estimate), unname(is.na(coef(fit))))
})

test_that("pooling says what it lacks", {
  set.seed(5)
  votes <- kin_votes()
  pool <- function(votes, ...) quality(quiet_fit(votes, "mos"), pool = TRUE, ...)
  expect_error(pool(votes[1:3]), "condition", "opinionscores_error_column")
  expect_error(pool(votes[!duplicated(votes$stimulus), ]), class = "opinionscores_error_too_few")
  expect_error(pool(votes, interval = "stimulus"), "pool", "opinionscores_error_argument")
  expect_error(quality(fit_scores(votes), pool = NA), class = "opinionscores_error_argument")

  j <- rep(1:30000, each = 2)
  mixed <- votes_from(
    1:2, j, stats::rnorm(60000),
    condition = sample(3000, 30000, TRUE)[j], content = sample(3000, 30000, TRUE)[j]
  )
  expect_error(pool(mixed), class = "opinionscores_error_too_large")
})

test_that("pooled scores predict the withheld votes of a real crowd better", {
  votes <- real_votes("vcc2020-en")
  withheld <- !duplicated(votes$stimulus)
  fit <- quiet_fit(votes[!withheld, ])
  error <- function(scores) {
    predicted <- scores$estimate[match(votes$stimulus[withheld], scores$stimulus)]
    sqrt(mean((predicted - votes$score[withheld])^2, na.rm = TRUE))
  }
  expect_lt(error(quality(fit, pool = TRUE)), error(quality(fit)) - 0.03)
})

test_that("pooled difference scores count the error of their reference", {
  withr::local_seed(5)
  votes <- expand.grid(subject = 1:24, content = 1:10, condition = 1:6)
  votes$stimulus <- votes$content + 10 * (votes$condition - 1)
  votes$is_reference <- votes$condition == 1
  covered <- replicate(12, {
    truth <- rep(9:4 / 2, each = 10) + stats::rnorm(10, sd = 0.2) + stats::rnorm(60, sd = 0.15)
    votes$score <- truth[votes$stimulus] + stats::rnorm(24, sd = 0.3)[votes$subject] +
      stats::rnorm(nrow(votes), sd = 0.6)
    truth <- (truth - truth[1:10] + 5)[-(1:10)]
    vapply(c("acr_hr", "sureal"), function(type) {
      scores <- subset(difference_scores(votes, type, top = 5), !is_reference)
      pooled <- quality(quiet_fit(scores), pool = TRUE)
      mean(pooled$conf.low < truth & truth < pooled$conf.high)
    }, 0)
  })
  expect_true(all(abs(rowMeans(covered) - 0.95) < 0.035))
})

# Quality follows a metric, with a curve of its own for each of six contents.
ladder <- function(subjects = 6, own_sd = 0.15) {
  stimuli <- data.frame(stimulus = 1:150, content = rep(1:6, each = 25), metric = stats::runif(150))
  stimuli$truth <- 1.5 + stats::rnorm(6, 3, 0.4)[stimuli$content] * stimuli$metric +
    stats::rnorm(150, sd = own_sd)
  j <- rep(1:150, each = subjects)
  bias <- scale(stats::rnorm(subjects, sd = 0.3), scale = FALSE)
  score <- stats::rnorm(length(j), stimuli$truth[j] + c(bias), 0.65)
  list(votes = votes_from(seq_len(subjects), j, score), stimuli = stimuli)
}

pool_ladder <- function(test, pool = ~metric, rated = TRUE) {
  fit <- quiet_fit(test$votes[rated, ], screen = "none")
  scores <- suppressMessages(quality(fit, pool = pool, stimuli = test$stimuli))
  scores[order(as.integer(scores$stimulus)), ]
}

test_that("a covariate halves the error, and intervals hold for rated and unrated stimuli", {
  withr::local_seed(1)
  figures <- replicate(15, {
    test <- ladder()
    truth <- test$stimuli$truth
    scores <- pool_ladder(test, rated = as.integer(test$votes$stimulus) %% 5 > 0)
    held <- scores$conf.low < truth & truth < scores$conf.high
    rated <- scores$n > 0
    c(
      mean(held[rated]), mean(held[!rated]),
      mean((scores$estimate - truth)[rated]^2) / (0.65^2 / 6),
      6 / mean(scores$n.equivalent[rated]),
      mean(scores$std.error[!rated]) / mean(scores$std.error[rated])
    )
  })
  figures <- rowMeans(figures)
  expect_within(figures[1:2], c(0.95, 0.95), 0.04)
  expect_lt(figures[3], 0.5)
  expect_within(figures[4], figures[3], 0.1)
  expect_gt(figures[5], 1.1)
})

test_that("a metric that is wrong on one content, or missing, does not drag the scores", {
  test <- withr::with_seed(2, ladder())
  first <- test$stimuli$content == 1
  error <- function(scores, rows) mean((scores$estimate - test$stimuli$truth)[rows]^2)
  test$stimuli$metric[first] <- 1 - test$stimuli$metric[first]
  expect_lt(error(pool_ladder(test), first), 0.65^2 / 6)
  test$stimuli$metric[140:150] <- NA
  expect_lt(error(pool_ladder(test), 140:150), 2 * 0.65^2 / 6)
})

test_that("a stimulus that its votes set apart is flagged, and pooled scores judge no metric", {
  test <- withr::with_seed(3, ladder())
  test$votes$score <- test$votes$score + 1.5 * (test$votes$stimulus == "7")
  fit <- quiet_fit(test$votes)
  expect_message(
    scores <- quality(fit, pool = ~metric, stimuli = test$stimuli), "as precise as",
    class = "opinionscores_message_pooled"
  )
  expect_true(scores$conflict[7] && sum(scores$conflict) < 5)
  expect_error(
    compare_metrics(scores, test$stimuli[c("stimulus", "metric")]),
    class = "opinionscores_error_pooled"
  )
  other <- quietly(quality(fit, pool = ~ I(5 - 1e6 * metric), stimuli = test$stimuli[150:1, ]))
  expect_equal(other$estimate, scores$estimate, tolerance = 1e-4)
  for (pool in list(~vmaf, ~ poly(metric, 2), ~ metric:truth)) {
    expect_error(
      quality(fit, pool = pool, stimuli = test$stimuli),
      class = "opinionscores_error_column"
    )
  }
})

test_that("a content on which the metric is noise keeps the accuracy of its own votes", {
  withr::local_seed(4)
  figures <- replicate(8, {
    test <- ladder()
    test$stimuli$metric[1:25] <- sample(test$stimuli$metric[1:25])
    scores <- pool_ladder(test)[1:25, ]
    truth <- test$stimuli$truth[1:25]
    c(mean((scores$estimate - truth)^2), mean(scores$conf.low < truth & truth < scores$conf.high))
  })
  expect_lt(mean(figures[1, ]), 1.2 * 0.65^2 / 6)
  expect_gt(mean(figures[2, ]), 0.9)
})

test_that("unrated stimuli change no other score, and claim no more than is known of them", {
  test <- withr::with_seed(5, ladder())
  alone <- pool_ladder(test)
  test$stimuli[151:153, ] <- list(151:153, 1, c(1e4, NA, 0.5), NA)
  scores <- pool_ladder(test)
  expect_within(scores$estimate[1:150], alone$estimate, 1e-3)
  expect_within(scores$std.error[152], stats::sd(test$stimuli$truth[1:150]), 0.2)
  expect_lt(scores$std.error[153], 0.3)

  expect_warning(
    scores <- pool_ladder(test, rated = as.integer(test$votes$stimulus) <= 20), "content",
    class = "opinionscores_warning_no_prediction"
  )
  expect_identical(is.na(scores$estimate), test$stimuli$content != 1)
})

test_that("no term of the formula is lost in silence, nor the mark of pooled scores", {
  test <- withr::with_seed(6, ladder())
  scores <- pool_ladder(test)
  expect_equal(pool_ladder(test, ~ scale(metric))$estimate, scores$estimate, tolerance = 1e-4)
  expect_error(pool_ladder(test, ~ offset(metric)), class = "opinionscores_error_column")
  pooled <- quietly(quality(quiet_fit(test$votes), pool = ~metric, stimuli = test$stimuli))
  expect_error(
    compare_metrics(pooled[c("stimulus", "estimate")], test$stimuli),
    class = "opinionscores_error_pooled"
  )
  test$stimuli$metric[3] <- "n/a"
  expect_message(
    usable_covariates(test$stimuli["metric"], TRUE), "as.numeric",
    class = "opinionscores_message_covariate"
  )
})

test_that("the interval for a new content counts how few contents were rated", {
  test <- withr::with_seed(7, ladder())
  new <- pool_ladder(test, rated = as.integer(test$votes$stimulus) <= 100)[101:150, ]
  expect_equal(new$conf.high - new$estimate, stats::qt(0.975, 3) * new$std.error)
})
