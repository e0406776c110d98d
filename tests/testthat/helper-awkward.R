# Tests whose subjects do not follow the model, for the tests and for bench/awkward.R.

# The mean of a normal value once it is rounded and kept on the scale.
mean_on_scale <- function(mean, sd, scale) {
  if (is.null(scale)) {
    return(mean)
  }
  steps <- seq(scale[1] + 0.5, scale[2] - 0.5)
  scale[1] + Reduce(`+`, lapply(steps, function(step) stats::pnorm(mean, step, sd)))
}

# Subjects who always vote 3 are `flat`; the `blind` vote noise around it; a `minority` prefers the
# conditions in reverse. A subject's reach stretches what they perceive, and perhaps their noise.
draw_panel <- function(n, traits) {
  shares <- unlist(traits[c("flat", "blind", "minority")])
  kind <- sample(c(names(shares), "usual"), n, TRUE, c(shares, 1 - sum(shares)))
  reach <- stats::rlnorm(n, -traits$reach_sd^2 / 2, traits$reach_sd)
  list(
    bias = stats::rnorm(n, sd = traits$bias_sd) * (kind != "flat"),
    reach = reach * !kind %in% c("flat", "blind"), sign = 1 - 2 * (kind == "minority"),
    noise = pmax(1e-9, traits$noise * reach^traits$noise_follows * (kind != "flat"))
  )
}

# What subjects `i` would vote on average, for a condition's `level` and a stimulus's `rest`.
expected_votes <- function(panel, i, level, rest, middle, scale = NULL) {
  seen <- middle + panel$sign[i] * (level - middle) + rest
  mean_on_scale(3 + panel$bias[i] + panel$reach[i] * (seen - 3), panel$noise[i], scale)
}

# Returns the `votes`, the `truth` of each condition for all subjects and contents, and the true
# `quality` of each stimulus for this panel.
draw_awkward <- function(subjects = 24, contents = 12, levels = c(3, 3.5), noise = 0.6,
                         bias_sd = 0.4, content_sd = 0, suit_sd = 0, taste_sd = 0, flat = 0,
                         blind = 0, minority = 0, reach_sd = 0, noise_follows = TRUE, scale = NULL,
                         between = FALSE, shared_clips = 0, shared_subjects = 0, easy = 1,
                         overlap = NULL, filled = 1) {
  traits <- as.list(environment())
  k <- length(levels)
  panel <- draw_panel(subjects, traits)
  ease <- stats::rnorm(contents, sd = content_sd)
  stimuli <- expand.grid(t = seq_len(contents), c = seq_len(k))
  rated <- stimuli$c < k | rank(-ease, ties.method = "first")[stimuli$t] <= easy * contents
  if (!is.null(overlap)) {
    place <- ifelse(stimuli$c == 1, stimuli$t, contents + 1 - stimuli$t)
    rated <- place <= (contents + overlap) / 2
  }
  stimuli <- stimuli[rated, ]
  stimuli$rest <- ease[stimuli$t] + stats::rnorm(nrow(stimuli), sd = suit_sd)
  stimuli$condition <- LETTERS[stimuli$c]
  stimuli$condition[seq_len(shared_clips)] <- NA

  i <- rep(seq_len(subjects), nrow(stimuli))
  j <- rep(seq_len(nrow(stimuli)), each = subjects)
  taste <- matrix(stats::rnorm(subjects * k, sd = taste_sd), subjects)[cbind(i, stimuli$c[j])]
  expected <- function(scale) {
    expected_votes(panel, i, levels[stimuli$c[j]], stimuli$rest[j] + taste, mean(levels), scale)
  }
  score <- stats::rnorm(length(i), expected(NULL), panel$noise[i])
  score <- if (is.null(scale)) round(score, 6) else pmin(pmax(round(score), scale[1]), scale[2])
  cast <- !between | i %% k + 1 == stimuli$c[j] | j <= shared_clips | i <= shared_subjects
  cast <- cast & stats::runif(length(i)) < filled
  votes <- data.frame(
    subject = i, stimulus = j, content = stimuli$t[j], condition = stimuli$condition[j], score
  )
  list(
    votes = suppressWarnings(as_votes(votes[cast, ], scale = scale)), truth = true_levels(traits),
    quality = c(tapply(expected(scale), j, mean))
  )
}

# Each condition's mean vote in the whole population, by one large draw for each design.
true_levels <- local({
  known <- new.env()
  function(traits, n = 4e5) {
    key <- paste(deparse(traits), collapse = "")
    if (is.null(known[[key]])) {
      known[[key]] <- withr::with_seed(1, {
        panel <- draw_panel(n, traits)
        spreads <- unlist(traits[c("content_sd", "suit_sd", "taste_sd")])
        rest <- stats::rnorm(n, sd = sqrt(sum(spreads^2)))
        vapply(stats::setNames(traits$levels, LETTERS[seq_along(traits$levels)]), function(level) {
          mean(expected_votes(panel, seq_len(n), level, rest, mean(traits$levels), traits$scale))
        }, 0)
      })
    }
    known[[key]]
  }
})

# `kept` over `true` is the share of the stimuli's true differences that the scores keep, and
# `reach` the half-width for the last condition less the first.
measure_awkward <- function(test, method = "calibrated") {
  if (method == "bounded") {
    attr(test$votes, "scale") <- range(1, 5, test$votes$score)
  }
  warned <- FALSE
  withCallingHandlers(
    suppressMessages({
      fit <- fit_scores(test$votes, method)
      pairs <- compare_quality(fit, "condition", baseline = "A")
      scores <- conditions(fit)
    }),
    warning = function(warning) {
      warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  holds <- function(table, truth) mean(table$conf.low <= truth & truth <= table$conf.high)
  stimuli <- quality(fit)
  truth <- test$quality[stimuli$stimulus]
  c(
    difference = holds(pairs, test$truth[pairs$first] - test$truth[["A"]]),
    condition = holds(scores, test$truth[scores$condition]), stimulus = holds(stimuli, truth),
    kept = stats::cov(stimuli$estimate, truth), true = stats::var(truth),
    excluded = mean(subjects(fit)$excluded), warned = warned,
    reach = (pairs$conf.high - pairs$estimate)[which.max(match(pairs$first, LETTERS))]
  )
}
