# How a method makes votes, and what follows from that. Each entry of `responses` has
#
#   prepare(votes, call)    the votes, with all that the method must know of them
#   terms(fit)              what the core's class of that name in response.h is made from
#   slope(fit)              of each score against the scale on which bias adds to quality
#   unshrunk(fit, index, residual)  the scores without the pull of a prior, which pooling would
#                           not remove
#   room(mean, votes)       how far a covariate moves stimuli with these mean votes, 1 on average
#   limits(fit)             the lowest and the highest score that there can be
#   interval(fit, level)    `low` and `high` for each stimulus
#   mean_interval(fit, means, level)  the same for means of scores,
#                           from their `estimate`, `error` and `df`
#   draw(fit, mean, sd)     random votes
additive_response <- list(
  prepare = function(votes, call) votes,
  terms = function(fit) {
    list(
      kind = "additive", quality = fit$stimuli$estimate, bias = zero_if_unknown(fit$subjects$bias)
    )
  },
  slope = function(fit) rep(1, length(fit$stimuli$n)),
  unshrunk = function(fit, index, residual) fit$stimuli$estimate,
  room = function(mean, votes) rep(1, length(mean)),
  limits = function(fit) c(-Inf, Inf),
  interval = function(fit, level) symmetric_bounds(fit$stimuli, level),
  mean_interval = function(fit, means, level) symmetric_bounds(means, level),
  draw = function(fit, mean, sd) mean + sd * stats::rnorm(length(mean))
)

bounded_response <- list(
  prepare = function(votes, call) with_known_scale(votes, call),
  terms = function(fit) {
    link <- fit$link
    link$level[is.na(fit$stimuli$estimate)] <- NA
    c(list(kind = "bounded", scale = scale_of(fit$votes)), link)
  },
  slope = function(fit) fit$link$slope,
  # But for the prior, a stimulus's residuals would cancel under their subjects' weights.
  unshrunk = function(fit, index, residual) {
    weight <- fit$subjects$weight[index$subject + 1L]
    total <- function(x) sum_by(zero_if_unknown(x), index$stimulus + 1L)
    pull <- divide_or_na(total(weight * residual), total(weight))
    fit$stimuli$estimate + zero_if_unknown(pull)
  },
  room = function(mean, votes) {
    room <- (mean - scale_of(votes)[1]) / diff(scale_of(votes))
    zero_if_unknown(divide_or_na(room * (1 - room), mean(room * (1 - room))))
  },
  limits = function(fit) scale_of(fit$votes),
  interval = function(fit, level) {
    stimuli <- fit$stimuli
    stimuli$error <- stimuli$error / fit$link$widening
    core_bounded_interval(level, stimuli, scale_of(fit$votes), fit$link$flatness)
  },
  mean_interval = function(fit, means, level) {
    scale <- scale_of(fit$votes)
    # An adjusted mean can lie within a standard error of an end, where its interval would collapse.
    margin <- pmin(means$error, diff(scale) / 2)
    means$estimate <- pmin(pmax(means$estimate, scale[1] + margin), scale[2] - margin)
    core_bounded_interval(level, means, scale, flatness = 0)
  },
  draw = function(fit, mean, sd) {
    scale <- scale_of(fit$votes)
    steps <- count_steps(fit$votes$score, scale)
    places <- draw_places((mean - scale[1]) / diff(scale), (sd / diff(scale))^2, steps)
    keep_within(scale[1] + places * diff(scale) / if (is.finite(steps)) steps else 1, scale)
  }
)

responses <- list(additive = additive_response, bounded = bounded_response)

# The methods for choices are in no table of scores, and their scale has no ends.
response_of <- function(method) {
  responses[[score_methods[[method]]$response %||% "additive"]]
}

# The half-width of the confidence interval of `figures`, which have a standard `error` and `df`.
margin_of_error <- function(figures, level) {
  core_t_multiplier(level, figures$df) * figures$error
}

symmetric_bounds <- function(figures, level) {
  margin <- margin_of_error(figures, level)
  list(low = figures$estimate - margin, high = figures$estimate + margin)
}

keep_within <- function(x, limits) {
  if (is.finite(limits[1])) pmin.int(pmax.int(x, limits[1]), limits[2]) else x
}

# For callers that fit several times, so that all fits agree and a guess is reported once.
prepare_for_methods <- function(votes, methods, call) {
  for (method in methods) {
    votes <- response_of(method)$prepare(votes, call)
  }
  votes
}

# Draws with the given means and variances on a scale from 0 to 1. Where `steps` is finite they are
# counts of steps. A variance that the scale cannot have becomes the nearest that it can.
draw_places <- function(mean, variance, steps) {
  known <- !is.na(mean + variance)
  m <- mean[known]
  n <- length(m)
  share <- variance[known] / pmax(m * (1 - m), .Machine$double.eps)
  draw_beta <- function(correlation) {
    size <- 1 / pmin(pmax(correlation, 1e-12), 0.999) - 1
    stats::rbeta(n, m * size, (1 - m) * size)
  }
  if (!is.finite(steps)) {
    return(replace(mean + variance, known, draw_beta(share)))
  }
  # Beyond the binomial's variance, the beta-binomial. Short of it, some votes take one of the two
  # nearest steps instead.
  wide <- stats::rbinom(n, steps, draw_beta((share * steps - 1) / max(1, steps - 1)))
  above <- (m * steps) %% 1
  narrow <- floor(m * steps) + (stats::runif(n) < above)
  least <- above * (1 - above)
  is_wide <- stats::runif(n) * (steps * m * (1 - m) - least) < variance[known] * steps^2 - least
  replace(mean + variance, known, ifelse(is_wide, wide, narrow))
}
