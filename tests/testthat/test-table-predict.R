test_that("for the average subject, the confidence interval is that of the quality", {
  for (method in all_methods) {
    fit <- quiet_fit(lab_votes, method)
    scores <- quality(fit, 0.9)
    bounds <- predict(fit, scores, interval = "confidence", level = 0.9)
    expect_equal(unname(bounds), cbind(scores$estimate, scores$conf.low, scores$conf.high))
    expect_equal(predict(fit, interval = "prediction")[, "fit"], fitted(fit))
  }
})

test_that("a plain mean's prediction interval is close to that of lm()", {
  votes <- lab_votes[lab_votes$stimulus == lab_votes$stimulus[1], c("subject", "stimulus", "score")]
  attr(votes, "scale") <- NULL
  ours <- predict(fit_scores(votes, "mos"), votes[1, ], interval = "prediction")
  theirs <- predict(stats::lm(score ~ 1, votes), votes[1, ], interval = "prediction")
  expect_identical(colnames(ours), colnames(theirs))
  expect_within(ours, theirs, 0.01)
})

test_that("intervals hold expected and new votes, of known and of unknown subjects", {
  withr::local_seed(1)
  covered <- replicate(25, {
    votes <- expand.grid(subject = 1:40, stimulus = 1:30)
    bias <- stats::rnorm(40, sd = 0.5)
    noise <- stats::rlnorm(40, log(0.5), 0.3)[votes$subject]
    truth <- stats::runif(30, 1, 5)[votes$stimulus] + bias[votes$subject]
    votes$score <- stats::rnorm(1200, truth, noise)
    known <- votes$subject <= 20
    seen <- known & stats::runif(1200) < 0.6
    fit <- quiet_fit(votes[seen, ])
    holds <- function(rows, values, interval) {
      bounds <- predict(fit, votes[rows, ], interval = interval)
      mean(bounds[, "lwr"] <= values[rows] & values[rows] <= bounds[, "upr"])
    }
    c(
      holds(known & !seen, truth, "confidence"), holds(known & !seen, votes$score, "prediction"),
      holds(!known, votes$score, "prediction")
    )
  })
  expect_within(rowMeans(covered), rep(0.95, 3), 0.02)
})

test_that("new data are checked, and what is unseen has no interval", {
  fit <- fit_scores(as_votes(lab_votes, scale = c(1, 5)))
  expect_error(
    predict(fit, data.frame(clip = 1)), "no column stimulus.*\"clip\"",
    class = "opinionscores_error_argument"
  )
  asked <- data.frame(stimulus = c("absent", lab_votes$stimulus[1]))
  expect_warning(bounds <- predict(fit, asked, interval = "prediction"), "absent")
  expect_identical(unname(rowSums(is.na(bounds))), c(3, 0))
  expect_identical(range(predict(fit, interval = "prediction")[, -1]), c(1, 5))
  expect_identical(dim(predict(fit, asked[0, , drop = FALSE], interval = "prediction")), c(0L, 3L))
})

test_that("sigma() is the noise of a vote, and model.frame() the votes", {
  fit <- fit_scores(lab_votes, "mos")
  expect_equal(sigma(fit), sigma(stats::lm(score ~ stimulus, lab_votes)))
  fit <- update(fit, method = "ap")
  expect_equal(sigma(fit), sqrt(mean(residuals(fit)^2)))
  expect_identical(model.frame(fit), lab_votes)
})

test_that("with equal noise, every method with biases predicts about as lm() does", {
  withr::local_seed(1)
  votes <- expand.grid(subject = factor(1:30), content = 1:5, condition = 1:8)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- stats::rnorm(1200, votes$condition + stats::rnorm(30)[votes$subject])
  linear <- stats::lm(score ~ stimulus + subject, votes)
  width <- function(model, interval) {
    drop(predict(model, votes, interval = interval)[, -1] %*% c(-1, 1))
  }
  for (method in c("p913", "ap", "content", "calibrated")) {
    fit <- quiet_fit(votes, method)
    for (interval in c("confidence", "prediction")) {
      ratio <- width(fit, interval) / width(linear, interval)
      expect_within(mean(ratio), 1, 0.1)
      expect_lt(max(ratio), 1.6)
    }
    expect_false(anyNA(predict(fit, votes["stimulus"], interval = "prediction")))
  }
})
