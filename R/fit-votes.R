# What a fit says of single votes.

# A stored fit's labels are checked again, since its votes or choices go to the core. The scores
# have the covariates' `offset` subtracted.
index_of_fit <- function(fit) {
  kind <- if (is_choice_fit(fit)) "choices" else "votes"
  index <- switch(kind,
    choices = index_choices(coerce_choices(fit$choices, call = NULL), fit$stimuli),
    votes = index_votes(fit$votes, usable_threads(fit$control), call = NULL)
  )
  is_same <- identical(index$subjects, fit$subjects$subject) &&
    identical(index$stimuli, fit$stimuli$stimulus)
  refuse_if(
    !is_same, "argument", "The {kind} inside this fit were changed.",
    i = "Use {.code update(fit, {kind} = )}.", call = NULL
  )
  if (!is.null(fit[["adjustment"]])) {
    index$offset <- fit$adjustment$offset
    index$score <- index$score - index$offset
  }
  index
}

locate_new <- function(fit, newdata, call = rlang::caller_env()) {
  check_argument(newdata, is.data.frame(newdata), "a data frame", call = call)
  refuse_if(
    !"stimulus" %in% names(newdata), "argument",
    "{.arg newdata} has no column {.field stimulus}.",
    x = if (ncol(newdata) > 0) "Its columns are {name_some(names(newdata), 20)}.",
    i = "Add one with labels such as {name_some(fit$stimuli$stimulus[1])}.",
    call = call
  )
  stimulus <- as_labels(newdata[["stimulus"]])
  subject <- as_labels(newdata[["subject"]] %||% rep(NA, nrow(newdata)))
  places <- list(
    subject = match(subject, fit$subjects$subject),
    stimulus = match(stimulus, fit$stimuli$stimulus)
  )
  places$offset <- covariate_effect_on(fit, newdata, places$stimulus, call)
  warn_if(
    anyNA(places$stimulus), "unseen",
    "The fit has not seen {count_stimuli(unique(stimulus[is.na(places$stimulus)]))}.",
    i = "The prediction is NA."
  )
  places
}

# `places` gives each `subject` and `stimulus` as a row of the fit's tables. Without a subject, a
# vote is expected at the quality.
expected_scores <- function(fit, places) {
  expected <- fit$stimuli$estimate[places$stimulus]
  subject <- rep_len(places$subject, length(expected))
  known <- !is.na(subject + places$stimulus)
  terms <- response_of(fit$method)$terms(fit)
  expected[known] <- core_expected_scores(terms, subject[known], places$stimulus[known])
  keep_within(expected + (places$offset %||% 0), score_limits(fit))
}

# `term` is "fitted", "residual", "sd", "standard_residual" or "weight".
vote_term <- function(term, fit, index = index_of_fit(fit)) {
  stimuli <- fit$stimuli
  panel <- fit$subjects
  unit <- fit$model$weight_unit
  modelled <- has_component(fit, "inconsistency")
  by_content <- has_component(fit, "ambiguity") && !all(is.na(fit$contents$ambiguity))
  stimulus_sd <- if (by_content) {
    fit$contents$ambiguity[match(stimuli$content, fit$contents$content)]
  } else if (modelled) {
    numeric(length(stimuli$n))
  } else {
    stimuli$scatter
  }
  model <- list(
    response = response_of(fit$method)$terms(fit),
    stimulus_variance = (stimulus_sd / unit)^2, rescued = stimuli$rescued,
    subject_variance = if (modelled) (panel$inconsistency / unit)^2 else numeric(length(panel$n)),
    subject_weight = panel$weight, unit = unit, weigh_by_variance = by_content,
    rescued_weight = min(panel$weight[!panel$excluded]) * panel$provisional,
    repeat_correlation = fit$model$repeat_correlation
  )
  values <- core_vote_term(index, model, term)
  if (term == "fitted" && !is.null(index[["offset"]])) values + index$offset else values
}

weighted_index <- function(fit, index = index_of_fit(fit)) {
  index$weight <- vote_term("weight", fit, index)
  index
}

# The subject model only describes the bias of an excluded subject; P.913 removes everyone's.
subtracted_bias <- function(fit) {
  described <- fit$subjects$excluded & has_component(fit, "inconsistency")
  zero_if_unknown(fit$subjects$bias) * !described
}

# The bias that remove_bias() took out of each subject's votes before the fit.
removed_by <- function(fit) {
  removed_bias(fit$votes, fit$subjects$subject)
}

fitted_subjects <- function(fit) {
  rule <- if (score_methods[[fit$method]]$remove_bias) {
    "one_step"
  } else if (has_component(fit, "bias")) {
    "solved"
  } else {
    "none"
  }
  c(
    list(bias = subtracted_bias(fit), rule = rule, weight_df = fit$subjects$weight_df),
    fit$model[c("weight_unit", "bias_sd")]
  )
}
