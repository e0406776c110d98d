# What the later layers may know of a fit, which has been through open_fit(). They never reach into
# it themselves, so its elements can change without them.

method_of <- function(fit) fit$method

# The votes or the choices that were fitted. Each is NULL for a fit of the other.
votes_of <- function(fit) fit$votes
choices_of <- function(fit) fit$choices

# The rows as the user gave them, with the gold questions and the rejected assignments.
given_of <- function(fit) fit$given %||% fit$votes %||% fit$choices

# Lists of columns, with a row for each stimulus or subject in order of first appearance.
stimuli_of <- function(fit) fit$stimuli
panel_of <- function(fit) fit$subjects

# The figures of the whole fit, such as its likelihood and whether it converged.
overall_of <- function(fit) fit$model

diagnostics_of <- function(fit) fit$diagnostics

# The arguments that it was fitted with, and the screening `rule` that they came to.
settings_of <- function(fit) {
  arguments_of(fit, c("screen", "rule", "convention", "control", "reference", "covariates"))
}

arguments_of <- function(fit, names) {
  lapply(rlang::set_names(names), function(name) fit[[name]])
}

# The scores that the fit would have with these subjects `excluded`, in the order of its stimuli.
scores_without <- function(fit, excluded, index = index_of_fit(fit)) {
  if (is_choice_fit(fit)) {
    return(rescale_choices(fit, index, excluded))
  }
  kept <- !excluded[index$subject + 1L]
  columns <- as.list(fit$votes)[names(fit$votes) %in% c(vote_roles, all.vars(fit$covariates))]
  rest <- new_votes(lapply(columns, `[`, kept), metadata_of(fit$votes))
  rest <- index_votes(rest, usable_threads(fit$control))
  refit <- fit_index(
    rest, fit$method, "none", fit$convention, fit$control, NULL, fit$covariates,
    checked = FALSE
  )
  refit$stimuli$estimate[match(fit$stimuli$stimulus, refit$stimuli$stimulus)]
}

# Votes are audited only once, so a new fit of the same votes takes over what the audit found.
with_audit_of <- function(fit, earlier) {
  if (identical(fit$votes, earlier$votes)) {
    audited <- Filter(function(x) isTRUE(x$facts$of_votes), earlier$diagnostics)
    fit$diagnostics <- unique(c(audited, fit$diagnostics))
  }
  fit
}
