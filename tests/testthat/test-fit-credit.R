# 80 subjects with nine votes each on six conditions, of whom 16 may vote at random, or spread their
# votes `reach` times as widely as the rest.
brief_crowd <- function(spam, reach = 1) {
  votes <- expand.grid(subject = 1:80, content = 1:20, condition = 1:6)
  votes <- votes[stats::runif(nrow(votes)) < 9 / 120, ]
  votes$stimulus <- paste(votes$content, votes$condition)
  seen <- 1.6 + 0.4 * votes$condition + stats::rnorm(20, sd = 0.4)[votes$content] +
    stats::rnorm(80, sd = 0.3)[votes$subject] + stats::rnorm(nrow(votes), sd = 0.55)
  odd <- votes$subject <= 16
  votes$score <- pmin(5, pmax(1, round(seen)))
  votes$score[odd] <- if (spam) sample(5, sum(odd), TRUE) else 3 + reach * (votes$score[odd] - 3)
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

test_that("subjects who use the scale widely keep their say, though they are as noisy", {
  withr::local_seed(3)
  odd_subjects <- function(spam, reach = 1) {
    rowMeans(replicate(5, {
      fit <- quiet_fit(brief_crowd(spam, reach))
      odd <- as.integer(subjects(fit)$subject) <= 16
      noise <- subjects(fit)$inconsistency
      c(credit = mean(subject_credit(fit)[odd]), noise = mean(noise[odd]) / median(noise))
    }))
  }
  wide <- odd_subjects(spam = FALSE, reach = 2.5)
  expect_gt(wide[["noise"]], 1.5)
  expect_gt(wide[["credit"]], 0.95)
  expect_lt(odd_subjects(spam = TRUE)[["credit"]], 0.7)
})

test_that("credit follows the screening that the fit had", {
  withr::local_seed(4)
  votes <- suppressWarnings(as_votes(brief_crowd(spam = TRUE)))
  scores <- function(votes, ...) conditions(quiet_fit(votes, ...))$estimate
  expect_identical(scores(votes, screen = screen_subjects(votes, "attention")), scores(votes))
  named <- as.character(c(1:4, 41:60))
  # A stimulus that loses all its subjects would keep their votes.
  votes <- votes[votes$stimulus %in% votes$stimulus[!votes$subject %in% c(named, 5:16)], ]
  spoiled <- votes
  spoiled$score <- ifelse(votes$subject %in% named, 6 - votes$score, votes$score)
  screen <- c(named, "attention")
  expect_equal(scores(spoiled, screen = screen), scores(votes, screen = screen), tolerance = 1e-6)
})

test_that("credit depends on neither the order of rows nor the unit", {
  withr::local_seed(2)
  votes <- brief_crowd(spam = TRUE)
  other <- transform(votes[sample(nrow(votes)), ], score = 1e160 * score, subject = -subject)
  errors <- function(x) sort(conditions(suppressWarnings(fit_scores(x)))$std.error)
  expect_equal(errors(other) / 1e160, errors(votes), tolerance = 1e-4)
})
