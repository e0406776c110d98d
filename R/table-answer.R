# Every route to an answer (a table, a covariance matrix, an analysis of variance, emmeans) raises
# the same diagnostics, from here. `found` holds the estimates; see fit-estimates.R.

# Beyond this many conditions, each is checked against the highest, and not against all others.
most_checked_in_pairs <- 100

# `pairs` are those that the user asked about, from estimate_pairs(). Otherwise they are estimated
# only if a check needs them.
raise_answer_diagnostics <- function(found, pairs = checked_pairs(found), level = 0.95) {
  raise_diagnostics(found$diagnostics)
  if (sum(!is.na(found$estimate)) > 1) {
    name <- function(row) {
      labels <- found$labels[c(pairs$first[row], pairs$second[row])]
      paste(quote_labels(labels), collapse = " minus ")
    }
    raise_diagnostics(diagnose_pairs(found, c(pairs, level = level, name = name)))
  }
}

checked_pairs <- function(found) {
  known <- which(!is.na(found$estimate))
  if (length(known) <= most_checked_in_pairs) {
    return(estimate_pairs(found, all_pairs(known)))
  }
  top <- known[which.max(found$estimate[known])]
  estimate_pairs(found, list(first = rep(top, length(known) - 1), second = setdiff(known, top)))
}

diagnose_pairs <- function(found, pairs) {
  is_modelled <- found$kind == "condition" && !is_choice_fit(found$fit) &&
    length(found$labels) <= most_modelled
  c(
    if (is_modelled && !is_grouped(found$question$classes)) {
      unequal <- c(diagnose_unequal_contents(found, pairs), diagnose_mixtures(found, pairs))
      unequal %||% diagnose_unequal_subjects(found, pairs)
    },
    if (is_modelled) diagnose_confounding(found, pairs),
    diagnose_sensitive_pairs(found, pairs)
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
