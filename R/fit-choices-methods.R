# The methods for choices, and how to tell their fits from those of votes.

choice_methods <- list(
  calibrated = list(title = "Thurstone's model", unit = "JOD", screen = "attention"),
  thurstone = list(title = "Thurstone's case V", unit = "JOD", screen = "none"),
  "bradley-terry" = list(title = "Bradley-Terry model", unit = "log-odds", screen = "none")
)

is_choice_fit <- function(fit) {
  inherits(fit, "opinionscores_choice_fit")
}

# NULL for a fit of votes, whose scores have the unit of their scale.
choice_unit <- function(fit) {
  if (is_choice_fit(fit)) if (is_graded(fit)) "grades" else choice_methods[[fit$method]]$unit
}

is_logistic <- function(fit) {
  fit$method == "bradley-terry"
}

# The kinds of parameter that a fit of either kind has.
components_of <- function(fit) {
  if (!is_choice_fit(fit)) {
    return(score_methods[[fit$method]]$components)
  }
  c("quality", names(Filter(function(x) !is.na(x$estimate), fit$model[c("lean", "threshold")])))
}

# `what` is the subject of the sentence.
refuse_choices <- function(fit, what = "This", call = rlang::caller_env()) {
  refuse_if(
    is_choice_fit(fit), "choices",
    "{what} needs a fit of votes, and has no meaning for a fit of choices.",
    i = "{.code ?\"choice-tables\"} says what such a fit answers.", call = call
  )
}

# Runs the core on `index`, whose stimuli may be the fit's own or sets of them. `sampling` numbers
# the clusters of each choice, as in errors.h; `pairs` are differences that need standard errors.
scale_choices <- function(fit, index, is_reference, sampling = NULL, pairs = NULL) {
  calibrated <- fit$method == "calibrated"
  core_fit_choices(index, list(
    logistic = is_logistic(fit), calibrated = calibrated,
    tolerance = fit$control$tolerance %||% 1e-8,
    max_iterations = fit$control$max_iterations %||% 1000,
    excluded = fit$subjects$excluded, is_reference = is_reference,
    sampling = sampling %||% if (calibrated) list(index$sample) else list(),
    first = as.integer(pairs$first), second = as.integer(pairs$second)
  ))
}

# The textbook methods use only the side of a grade.
is_graded <- function(fit) {
  fit$method == "calibrated" && !is.null(grade_of(fit[["choices"]]))
}

# The same choices, with each stimulus's `condition`, a number, in its place.
pool_contents <- function(index, condition) {
  index$stimuli <- seq_len(max(condition))
  index[c("first", "second")] <- lapply(index[c("first", "second")], function(x) condition[x])
  index
}

# The scale of the conditions, without cluster-robust standard errors.
scale_pooled <- function(fit, index) {
  pooled <- pool_contents(index, number_values(index$traits$condition))
  scale_choices(fit, pooled, logical(length(pooled$stimuli)), list())
}
