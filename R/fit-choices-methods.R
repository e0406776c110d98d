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
  if (is_choice_fit(fit)) choice_methods[[fit$method]]$unit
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
  if (is_choice_fit(fit)) {
    raise_error(
      "choices",
      c(
        "{what} needs a fit of votes, and has no meaning for a fit of choices.",
        i = "{.code ?\"choice-tables\"} says what such a fit answers."
      ),
      call = call
    )
  }
}
