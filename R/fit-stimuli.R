# The estimates of stimuli from votes; see fit-estimates.R.

estimate_stimuli <- function(fit, question) {
  index <- weighted_index(fit, question$index)
  model <- stimulus_pair_model(fit)
  if (isTRUE(model$moderates)) {
    index$score <- zero_if_unknown(vote_term("residual", fit, index))
  }
  list(
    estimate = fit$stimuli$estimate, diagnostics = diagnose_repeats(fit, index),
    errors = function(contrasts) {
      pairs <- split(contrasts$column, factor(contrasts$value, c(1, -1), c("first", "second")))
      stimulus_pair_errors(fit, index, model, pairs)
    },
    covariance = function(rows, call) stimulus_covariance(fit, index, model, rows, call),
    why_unknown = "Their votes are too few, do not vary, or lie in unconnected groups.
      {.code method = \"calibrated\"} copes with most such pairs."
  )
}

# A subject's own reference is in all their votes on a content, which pairing them allows for.
stimulus_pair_model <- function(fit) {
  if (!has_component(fit, "inconsistency") || has_own_references(fit)) {
    return(list(kind = "paired", bias = subtracted_bias(fit)))
  }
  c(
    list(kind = "modelled", slope = response_of(fit$method)$slope(fit), moderates = adjusts(fit)),
    fit$stimuli[c("noise_error", "df")], fit$model[c("weight_unit", "bias_sd")]
  )
}

stimulus_pair_errors <- function(fit, index, model, pairs) {
  result <- core_stimulus_pair_errors(index, model, pairs)
  common <- common_reference_error(fit)
  if (!is.null(common)) {
    apart <- fit$stimuli$content[pairs$first] != fit$stimuli$content[pairs$second]
    result$error <- sqrt(result$error^2 + apart * (common[pairs$first]^2 + common[pairs$second]^2))
  }
  loading <- fit$adjustment$loading
  for (k in seq_len(NCOL(loading) * !is.null(loading))) {
    result$error <- sqrt(result$error^2 + differences_of(loading[, k], pairs)^2)
  }
  result
}

stimulus_covariance <- function(fit, index, model, rows, call) {
  refuse_if(
    length(rows) > 10000, "too_large",
    "A covariance matrix of {length(rows)} stimuli is too large.",
    i = "Choose up to 10,000 with {.arg parm}.",
    call = call
  )
  stimuli <- fit$stimuli
  model$moderates <- FALSE
  common <- common_reference_error(fit)
  loading <- fit$adjustment$loading
  shared <- cbind(common, loading)
  own <- if (is.null(shared)) stimuli$error else sqrt(pmax(stimuli$error^2 - rowSums(shared^2), 0))
  covariance <- core_stimulus_covariance(index, model, rows, own, stimuli$stimulus[rows])
  for (same in if (!is.null(common)) split(seq_along(rows), stimuli$content[rows])) {
    covariance[same, same] <- covariance[same, same] + tcrossprod(common[rows[same]])
  }
  if (is.null(loading)) covariance else covariance + tcrossprod(loading[rows, , drop = FALSE])
}

# Repetitions that are fewer than this share of the votes shorten an interval by under 5%.
notable_repeats <- 0.1

diagnose_repeats <- function(fit, index) {
  is_naive <- has_component(fit, "inconsistency") && !score_methods[[fit$method]]$adjusts
  diagnose_if(
    is_naive && count_repeats(index) > notable_repeats * length(index$score), "repeats",
    "This method takes a subject's repeated votes as independent, so these confidence intervals may
     be too short.",
    calls = "`update(fit, method = \"calibrated\")` allows for repetitions."
  )
}

# Another panel has another mean bias. Plain means of raw votes count that already, and so do
# choices.
is_for_this_panel <- function(fit) {
  !is_choice_fit(fit) && (has_component(fit, "bias") || any(removed_by(fit) != 0))
}

# `figures` have each stimulus's `error` and `df` for this panel. Adds that of a panel's mean bias.
for_new_panel <- function(figures, fit) {
  if (!is_for_this_panel(fit)) {
    return(figures)
  }
  kept <- !fit$subjects$excluded
  bias <- (zero_if_unknown(fit$subjects$bias) + removed_by(fit))[kept]
  # Shrunken biases lack the variance that their standard errors hold.
  posterior_sd <- if (adjusts(fit)) zero_if_unknown(fit$subjects$bias_error[kept])
  unit <- max(abs(bias), posterior_sd, .Machine$double.xmin)
  variance <- stats::var(bias / unit) + mean((posterior_sd %||% 0)^2 / unit^2)
  slope <- response_of(fit$method)$slope(fit)
  slope <- (slope / mean(slope, na.rm = TRUE))[seq_along(figures$error)]
  added <- unit * sqrt(variance / length(bias)) * ifelse(is.na(slope), 1, slope)
  larger <- pmax(figures$error, added, .Machine$double.xmin)
  parts <- cbind(figures$error, added)^2 / larger^2
  figures$error <- larger * sqrt(rowSums(parts))
  satterthwaite <- rowSums(parts)^2 / rowSums(parts^2 / cbind(figures$df, length(bias) - 1))
  figures$df <- ifelse(is.nan(satterthwaite), figures$df, satterthwaite)
  figures
}
