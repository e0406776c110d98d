# The parameters of a fit with their intervals, as the columns of its tables.

# `limits` are those of the figure, which neither it nor its interval may leave.
t_interval <- function(estimate, error, df, level, limits = c(-Inf, Inf)) {
  figures <- list(estimate = estimate, error = error, df = df)
  interval_columns(figures, symmetric_bounds(figures, level), limits)
}

interval_columns <- function(figures, bounds, limits) {
  list(
    estimate = keep_within(figures$estimate, limits), std.error = figures$error,
    conf.low = keep_within(bounds$low, limits), conf.high = keep_within(bounds$high, limits)
  )
}

score_limits <- function(fit) {
  response_of(fit$method)$limits(fit)
}

# The stimuli's scores with the method's own intervals. `widen` may change their standard errors.
quality_interval <- function(fit, level, widen = identity) {
  fit$stimuli <- widen(fit$stimuli)
  interval_columns(fit$stimuli, response_of(fit$method)$interval(fit, level), score_limits(fit))
}

# The same for means of scores, such as those of conditions.
mean_interval <- function(fit, means, level) {
  bounds <- response_of(fit$method)$mean_interval(fit, means, level)
  interval_columns(means, bounds, score_limits(fit))
}

# One kind of parameter: `term`, `estimate`, `std.error`, `conf.low` and `conf.high`.
component_terms <- function(component, fit, level) {
  panel <- fit$subjects
  contents <- fit$contents
  sd_terms <- function(term, sd, error, bounds) {
    c(list(term = term), interval_columns(list(estimate = sd, error = error), bounds, c(-Inf, Inf)))
  }
  switch(component,
    quality = c(list(term = fit$stimuli$stimulus), quality_interval(fit, level)),
    bias = c(
      list(term = panel$subject), t_interval(panel$bias, panel$bias_error, panel$bias_df, level)
    ),
    lean = c(list(term = "first"), do.call(t_interval, c(fit$model$lean, level = level))),
    threshold = c(list(term = "tie"), do.call(t_interval, c(fit$model$threshold, level = level))),
    inconsistency = sd_terms(
      panel$subject, panel$inconsistency, panel$inconsistency / sqrt(2 * panel$inconsistency_df),
      core_sd_interval(level, panel$inconsistency, panel$inconsistency_df)
    ),
    ambiguity = sd_terms(
      contents$content, contents$ambiguity,
      divide_or_na(contents$ambiguity_error, 2 * contents$ambiguity) * contents$ambiguity_error,
      core_root_interval(level, contents$ambiguity, contents$ambiguity_error)
    )
  )
}
