# The variance of a difference in weighted least squares, by plain conjugate gradients on the normal
# equations. `ridge` is the prior precision of a bias.
least_squares_error <- function(votes, weight, ridge, first, second) {
  j <- match(votes$stimulus, unique(votes$stimulus))
  i <- max(j) + match(votes$subject, unique(votes$subject))
  prior <- ridge * (seq_len(max(i)) > max(j))
  add_up <- function(x) rowsum(c(x, x), c(j, i))[, 1]
  diagonal <- add_up(weight) + prior
  contrast <- replace(0 * prior, match(c(first, second), unique(votes$stimulus)), c(1, -1))
  residual <- contrast
  solution <- 0
  direction <- residual / diagonal
  while ((size <- sum(residual^2 / diagonal)) > 1e-16) {
    image <- add_up(weight * (direction[i] + direction[j])) + prior * direction
    step <- size / sum(direction * image)
    solution <- solution + step * direction
    residual <- residual - step * image
    direction <- residual / diagonal + sum(residual^2 / diagonal) / size * direction
  }
  sqrt(sum(contrast * solution))
}

# Crowds that are each mixed at random, and share only one subject's vote with the next.
tangled_votes <- function(crowds, size, votes) {
  j <- rep(seq_len(crowds * size), each = votes)
  i <- (j + sample.int(size, votes)) %% size + 1 + size * ((j - 1) %/% size)
  i[size * votes * seq_len(crowds - 1)] <- size * seq_len(crowds - 1) + 1
  quality <- stats::runif(max(j), 1.3, 4.7)
  votes_from(i, j, stats::rnorm(length(i), quality[j] + stats::rnorm(max(i), sd = 0.35)[i], 0.6))
}

test_that("differences along a chain have the errors of weighted least squares", {
  set.seed(1)
  votes <- chain_votes(12, subjects = 20, stimuli = 40)
  fit <- fit_scores(votes, "ap")
  pairs <- data.frame(first = c("1", "1", "450", "39"), second = c("2", "450", "200", "1"))
  weight <- subjects(fit)$inconsistency[match(votes$subject, subjects(fit)$subject)]^-2
  expected <- mapply(
    least_squares_error, pairs$first, pairs$second,
    MoreArgs = list(votes = votes, weight = weight, ridge = 0)
  )
  expect_within(compare_quality(fit, pairs = pairs)$std.error, expected, 1e-6)
  expect_gt(expected[2], 2 * expected[1])
})

test_that("intervals hold in a chain of thousands of subjects", {
  set.seed(3)
  votes <- chain_votes(800, subjects = 5, stimuli = 20, shared = 1)
  fit <- expect_no_warning(fit_scores(votes), class = "opinionscores_warning_weakly_linked")
  scores <- quality(fit)
  miss <- abs(scores$estimate - votes$true_quality[!duplicated(votes$stimulus)])
  expect_within(mean(miss <= scores$conf.high - scores$estimate), 0.95, 0.012)
})

test_that("crowds too tangled to factorise get nearly exact errors, in any order and unit", {
  set.seed(4)
  votes <- tangled_votes(2, size = 1700, votes = 40)
  pairs <- data.frame(first = c("1", "1"), second = c("2", "3000"))
  fit <- fit_scores(votes, "ap")
  weight <- subjects(fit)$inconsistency[match(votes$subject, subjects(fit)$subject)]^-2
  errors <- compare_quality(fit, pairs = pairs)$std.error
  expect_within(errors[1] / least_squares_error(votes, weight, 0, "1", "2"), 1, 0.01)
  expect_within(errors[2] / least_squares_error(votes, weight, 0, "1", "3000"), 1, 0.1)
  expect_gt(errors[2], 2 * errors[1])

  other <- votes[sample(nrow(votes)), ]
  other$score <- 10 * other$score
  again <- compare_quality(fit_scores(other, "ap"), pairs = pairs)$std.error
  expect_within(again / errors, c(10, 10), 1e-3)
})

test_that("vcov() agrees with the errors of pairs, whichever way round they come", {
  set.seed(5)
  fit <- quiet_fit(chain_votes(6))
  chosen <- c("150", "3", "40", "3")
  covariance <- vcov(fit, chosen)
  expect_identical(dimnames(covariance), list(chosen, chosen))
  expect_equal(covariance[2, 4], covariance[2, 2])
  expected <- sqrt(diag(covariance) + covariance[2, 2] - 2 * covariance[, 2])[c(1, 3)]
  expect_within(compare_quality(fit, pairs = chosen, baseline = "3")$std.error, expected, 1e-9)
})

test_that("Hommel's adjustment is refused where it would take minutes", {
  set.seed(6)
  fit <- fit_scores(simulate_votes(6, 201), "mos")
  expect_error(compare_quality(fit, adjust = "hommel"), "20,000", "opinionscores_error_too_large")
  few <- compare_quality(fit, adjust = "hommel", baseline = names(coef(fit))[1])
  expect_identical(nrow(few), 200L)
})
