# Every route to an answer (a table, a covariance matrix, an analysis of variance, emmeans) raises
# the same diagnostics, from here. `found` holds the estimates; see fit-estimates.R.

# Beyond this many conditions, each is checked against the highest, and not against all others.
most_checked_in_pairs <- 100

# `gaps` are the pairs that the user asked about. Otherwise they are found only if a check needs
# them.
raise_answer_diagnostics <- function(found, gaps = checked_gaps(found), level = 0.95) {
  raise_diagnostics(found$diagnostics)
  if (sum(!is.na(found$estimate)) > 1) {
    raise_diagnostics(diagnose_gaps(found, c(gaps, level = level, name = function(row) {
      labels <- found$labels[c(gaps$first[row], gaps$second[row])]
      paste(name_some(labels[1]), "less", name_some(labels[2]))
    })))
  }
}

checked_gaps <- function(found) {
  known <- which(!is.na(found$estimate))
  if (length(known) <= most_checked_in_pairs) {
    return(estimate_pairs(found, all_pairs(known)))
  }
  top <- known[which.max(found$estimate[known])]
  estimate_pairs(found, list(first = rep(top, length(known) - 1), second = setdiff(known, top)))
}

diagnose_gaps <- function(found, gaps) {
  is_modelled <- found$kind == "condition" && !is_choice_fit(found$fit) &&
    length(found$labels) <= most_modelled
  c(
    if (is_modelled && !is_grouped(found$question$classes)) {
      unequal <- c(diagnose_contents_apart(found, gaps), diagnose_mixtures(found, gaps))
      unequal %||% diagnose_subjects_apart(found, gaps)
    },
    if (is_modelled) diagnose_confounding(found, gaps),
    diagnose_sensitive_gaps(found, gaps)
  )
}

warn_of_unknown_conditions <- function(found, error) {
  warn_if(
    anyNA(error), "no_interval",
    "The confidence interval is NA for
     {count_and_name(found$labels[is.na(error)], 'condition')}.",
    i = found$why_unknown
  )
}
