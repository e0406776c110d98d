# 80 subjects with nine votes each on six conditions, of whom 16 may vote at random.
brief_crowd <- function(spam) {
  votes <- expand.grid(subject = 1:80, content = 1:20, condition = 1:6)
  votes <- votes[stats::runif(nrow(votes)) < 9 / 120, ]
  votes$stimulus <- paste(votes$content, votes$condition)
  seen <- 1.6 + 0.4 * votes$condition + stats::rnorm(20, sd = 0.4)[votes$content] +
    stats::rnorm(80, sd = 0.3)[votes$subject] + stats::rnorm(nrow(votes), sd = 0.55)
  votes$score <- pmin(5, pmax(1, round(seen)))
  random <- spam & votes$subject <= 16
  votes$score[random] <- sample(5, sum(random), TRUE)
  votes
}

# The slope of the conditions' scores, over that of the attentive subjects' plain means.
kept_by_conditions <- function(votes, ...) {
  scores <- conditions(suppressWarnings(suppressMessages(fit_scores(votes, ...))))
  attentive <- stats::lm(score ~ condition + factor(content), votes[votes$subject > 16, ])
  level <- as.integer(scores$condition)
  stats::cov(scores$estimate, level) / stats::var(level) / stats::coef(attentive)[["condition"]]
}

test_that("random voters with too few votes to be excluded hardly shrink the conditions", {
  withr::local_seed(1)
  crowds <- replicate(8, brief_crowd(spam = TRUE), simplify = FALSE)
  expect_gt(mean(vapply(crowds, kept_by_conditions, 0)), 0.92)
  expect_lt(mean(vapply(crowds, kept_by_conditions, 0, screen = "none")), 0.87)
  sound <- replicate(8, kept_by_conditions(brief_crowd(spam = FALSE)))
  expect_equal(mean(sound), 1, tolerance = 0.02)
})

test_that("subjects who use the scale widely keep their say", {
  withr::local_seed(3)
  shift <- replicate(10, {
    votes <- draw_awkward(reach_sd = 0.5, content_sd = 0.2)$votes
    fit <- suppressWarnings(suppressMessages(fit_scores(votes)))
    kept <- votes[!votes$subject %in% fit$subjects$subject[fit$subjects$excluded], ]
    diff(conditions(fit)$estimate) - diff(tapply(kept$score, kept$condition, mean))
  })
  expect_lt(abs(mean(shift)), 0.006)
})

test_that("credit depends on neither the order of rows nor the unit", {
  withr::local_seed(2)
  votes <- brief_crowd(spam = TRUE)
  other <- transform(votes[sample(nrow(votes)), ], score = 20 * score, subject = -subject)
  errors <- function(x) sort(conditions(suppressWarnings(fit_scores(x)))$std.error)
  expect_equal(errors(other), 20 * errors(votes), tolerance = 1e-4)
})

test_that("conditions whose votes are all alike get no interval, and not one of no width", {
  votes <- expand.grid(subject = 1:20, content = 1:6, condition = 1:6)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- withr::with_seed(1, {
    round(2 + votes$condition / 4 + stats::rnorm(20, sd = 0.4) + stats::rnorm(720, sd = 0.4))
  })
  votes$score[votes$condition > 4] <- 5
  fit <- suppressWarnings(fit_scores(votes))
  expect_warning(scores <- conditions(fit), class = "opinionscores_warning_no_interval")
  expect_identical(is.na(scores$std.error), 1:6 > 4)
})
