all_methods <- c("calibrated", "ap", "nr", "mos", "bt500", "p913", "content", "bounded")

# Real tests often earn a warning that another test is about.
quiet_fit <- function(...) {
  suppressWarnings(fit_scores(...), classes = "opinionscores_warning")
}

expect_within <- function(actual, expected, tolerance, label = NULL) {
  testthat::expect_identical(length(actual), length(expected))
  # Two empty vectors, as from a misspelt column, must not pass.
  gap <- if (length(actual) > 0) max(abs(actual - expected)) else Inf
  testthat::expect_lte(gap, tolerance, label = label)
}

votes_from <- function(subject, stimulus, score, ..., scale = NULL) {
  as_votes(data.frame(subject = subject, stimulus = stimulus, score = score, ...), scale = scale)
}

# Panels that each share `shared` stimuli with the next.
chain_votes <- function(panels, subjects = 8, stimuli = 30, shared = 2) {
  design <- expand.grid(i = seq_len(subjects), j = seq_len(stimuli), panel = seq_len(panels) - 1)
  i <- design$i + subjects * design$panel
  j <- design$j + (stimuli - shared) * design$panel
  quality <- stats::runif(max(j), 1.3, 4.7)
  bias <- stats::rnorm(max(i), sd = 0.35)
  noise <- stats::rlnorm(max(i), log(0.65), 0.15)
  score <- stats::rnorm(length(i), quality[j] + bias[i] - mean(bias), noise[i])
  votes_from(i, j, score, true_quality = quality[j])
}
