# The check of sensitivity for the `pairs` of a table; see fit-sensitivity.R. It fits again only
# where an approximation finds a change.
diagnose_sensitive_pairs <- function(found, pairs) {
  fit <- found$fit
  classes <- found$question$classes
  is_between <- !is.null(classes) && is_grouped(classes)
  # Groups of subjects have no approximation, so all their exclusions are tried.
  group <- if (is_between) rep(1L, length(stimuli_of(fit)$n)) else classes$condition
  shifts <- approximate_shifts(fit, group, found$question$index)
  flat_map(names(shifts), function(kind) {
    shift <- zero_if_unknown(differences_of(zero_if_unknown(shifts[[kind]]), pairs))
    may_differ <- length(find_sensitive_rows(pairs, pairs$estimate + shift, kind)) > 0
    if (!may_differ && !(is_between && kind == "everyone")) {
      return(NULL)
    }
    analysis <- other_analysis(kind, fit, group)
    refit <- silently(stats::update(fit, method = analysis$method, screen = analysis$screen))
    other <- silently(ask_again(found, refit))
    other <- differences_of(other$estimate[match(found$labels, other$labels)], pairs)
    rows <- find_sensitive_rows(pairs, other, kind)
    if (length(rows) > 0) {
      opening <- count_of(length(rows), "difference is", "differences are")
      row <- rows[1]
      new_sensitivity(analysis, opening, pairs$name(row), pairs$estimate[row], other[row])
    }
  })
}

# The differences that `other` puts outside their confidence interval, with another significance or
# size. The one that moves furthest comes first.
find_sensitive_rows <- function(pairs, other, kind) {
  estimate <- pairs$estimate
  margin <- margin_of_error(pairs, pairs$level)
  verdict <- function(x) sign(x) * (abs(x) > margin)
  shift <- abs(other - estimate)
  # Strict screening drops those who use the scale widely, so it may well make a difference smaller.
  counts <- kind != "strict" | abs(other) > abs(estimate)
  resized <- counts & shift > notable_change * abs(estimate)
  changed <- verdict(other) != verdict(estimate) | resized
  rows <- which(shift > margin & changed)
  # Among many pairs a few move that far by chance.
  if (length(rows) > sum(!is.na(margin)) / 20) rows[order(-(shift / margin)[rows])]
}
