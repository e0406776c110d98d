# Every fit that a user hands in passes through open_fit(), which brings a stored one to today's
# format. No other code knows of older formats.

# Raise these whenever the elements of a fit change, and add a step to the upgrade.
fit_format <- 4L
choice_fit_format <- 2L

# A fit of choices passes only where the caller takes `choices`.
open_fit <- function(fit, choices = FALSE, arg = rlang::caller_arg(fit),
                     call = rlang::caller_env()) {
  refuse_if(
    is_fit_by(fit), "by",
    "This takes one fit, and there is one for each {.field {names(keys_of(fit))}}.",
    i = "Choose one, as in {.code fit[[{deparse1(names(fit)[1])}]]}.",
    call = call
  )
  is_fit <- inherits(fit, "opinionscores_fit") && is.list(fit) && is_number(fit$format_version)
  check_argument(fit, is_fit, "a fit from `fit_scores()`", arg, call)
  if (!choices) refuse_choices(fit, call = call)
  current <- if (is_choice_fit(fit)) choice_fit_format else fit_format
  refuse_if(
    fit$format_version > current, "version",
    "This fit has format {fit$format_version}, from a later version of the package.",
    i = "Update {.pkg opinionscores} to read it.",
    call = call
  )
  if (fit$format_version < current) replace(upgrade_fit(fit), "format_version", current) else fit
}

# Format 2 added the link and the references' errors, which a fit may lack in any format.
upgrade_fit <- function(fit) {
  if (!is_choice_fit(fit)) {
    # In format 1 no method adjusted its conditions, and a stored fit keeps its scores.
    fit$adjusts <- score_methods[[fit$method]]$adjusts && fit$format_version > 1
    fit$votes <- upgrade_votes(fit$votes)
  }
  fit$diagnostics <- flat_map(fit$notes, function(note) {
    facts <- if (isTRUE(note$of_votes)) list(of_votes = TRUE)
    new_diagnostic(note$kind, note$text, note$remedy, warning_if(note$warn), facts = facts)
  })
  fit$notes <- NULL
  # Earlier rules flagged nobody, and any excluded subject could score a stimulus that had no other.
  n <- length(fit$subjects$n)
  fit$subjects <- c(fit$subjects, list(
    flag = rep(NA_character_, n), provisional = fit$subjects$excluded, outlying = logical(n)
  ))
  fit
}
