# The scores that compare_quality() and vcov() speak of: conditions, or the stimuli of votes or of
# choices. Beside its `fit` and `labels`, each of the three has
#
#   kind                            "stimulus" or "condition"
#   estimate_pairs(model, pairs)    each score's `estimate`; each pair's `error` and `df`
#   covariance(model, rows, call)   the matrix of these scores
#   why_unknown                     why a pair can lack an interval, as a cli template
#   linked                          the stimuli, if only those of one `group` share a scale

# `contents` is NULL where the user gave none.
compared_scores <- function(fit, by, contents, call = rlang::caller_env()) {
  if (!is_by_stimulus(by)) {
    return(compared_conditions(fit, by, contents %||% "new", call))
  }
  if (!is.null(contents) && !identical(contents, "same")) {
    wanted <- "left out for stimuli, which are always the very ones tested"
    raise_bad_argument(contents, wanted, "contents", call)
  }
  c(
    list(fit = fit, labels = stimuli_of(fit)$stimulus, kind = "stimulus"),
    if (is_choice_fit(fit)) compared_chosen_stimuli(fit) else compared_rated_stimuli(fit)
  )
}

compared_conditions <- function(fit, by, contents, call) {
  c(condition_model(fit, grouping_columns(fit, by, call), contents, call), list(
    kind = "condition", estimate_pairs = contrast_pairs, covariance = covariance_from_pairs,
    why_unknown = "Each condition needs two subjects and two contents, and the differences must
      vary. With one content, use {.code contents = \"same\"}."
  ))
}

compared_chosen_stimuli <- function(fit) {
  stimuli <- stimuli_of(fit)
  list(
    index = index_of_fit(fit), is_reference = stimuli$condition %in% settings_of(fit)$reference,
    linked = stimuli, estimate_pairs = contrast_pairs,
    covariance = function(model, rows, call) {
      group <- stimuli$group[rows]
      replace(covariance_from_pairs(model, rows, call), outer(group, group, `!=`), 0)
    },
    why_unknown = "No comparison links the two, so they lie on different scales."
  )
}

compared_rated_stimuli <- function(fit) {
  list(
    index = weighted_index(fit), estimate_pairs = estimate_stimulus_pairs,
    covariance = stimulus_covariance,
    why_unknown = "Their votes are too few, do not vary, or lie in unconnected groups.
      {.code method = \"calibrated\"} copes with most such pairs."
  )
}

contrast_pairs <- function(model, pairs) {
  estimate_contrasts(model, contrasts_of(pairs = pairs))
}

covariance_from_pairs <- function(model, rows, call) {
  check_pair_limit(choose(length(rows), 2), call, c(i = "Choose fewer with {.arg parm}."))
  condition_covariance(model, rows)
}

estimate_stimulus_pairs <- function(model, pairs) {
  stimuli <- stimuli_of(model$fit)
  warn_of_repeats(model)
  result <- core_stimulus_pair_errors(model$index, stimulus_pair_model(model$fit), pairs)
  common <- common_reference_error(model$fit)
  if (!is.null(common)) {
    apart <- stimuli$content[pairs$first] != stimuli$content[pairs$second]
    result$error <- sqrt(result$error^2 + apart * (common[pairs$first]^2 + common[pairs$second]^2))
  }
  c(result, list(estimate = stimuli$estimate))
}

stimulus_covariance <- function(model, rows, call) {
  if (length(rows) > 10000) {
    raise_error(
      "too_large",
      c(
        "A covariance matrix of {length(rows)} stimuli is too large.",
        i = "Choose up to 10,000 with {.arg parm}."
      ),
      call = call
    )
  }
  stimuli <- stimuli_of(model$fit)
  common <- common_reference_error(model$fit)
  covariance <- core_stimulus_covariance(
    model$index, stimulus_pair_model(model$fit), rows,
    if (is.null(common)) stimuli$error else sqrt(stimuli$error^2 - common^2), stimuli$stimulus[rows]
  )
  for (same in if (!is.null(common)) split(seq_along(rows), stimuli$content[rows])) {
    covariance[same, same] <- covariance[same, same] + tcrossprod(common[rows[same]])
  }
  covariance
}

# Repetitions that are fewer than this share of the votes shorten an interval by under 5%.
notable_repeats <- 0.1

warn_of_repeats <- function(model) {
  fit <- model$fit
  if (has_component(fit, "inconsistency") && !score_methods[[method_of(fit)]]$adjusts &&
        count_repeats(model$index) > notable_repeats * length(model$index$score)) {
    raise_warning("repeats", c(
      "This method takes a subject's repeated votes as independent, so these intervals may be too
       short.",
      i = "{.code update(fit, method = \"calibrated\")} allows for repetitions."
    ))
  }
}

# A subject's own reference is in all their votes on a content, which pairing them allows for.
stimulus_pair_model <- function(fit) {
  if (!has_component(fit, "inconsistency") || has_own_references(fit)) {
    return(list(kind = "paired", bias = subtracted_bias(fit)))
  }
  c(
    list(kind = "modelled", slope = response_of(method_of(fit))$slope(fit)),
    stimuli_of(fit)[c("noise_error", "df")], overall_of(fit)[c("weight_unit", "bias_sd")]
  )
}
