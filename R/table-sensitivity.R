# The check of sensitivity for the `gaps` of a table; see fit-sensitivity.R. It fits again only
# where an approximation finds a change.
diagnose_sensitive_gaps <- function(found, gaps) {
  fit <- found$fit
  classes <- found$question$classes
  is_between <- !is.null(classes) && is_grouped(classes)
  # Groups of subjects have no approximation, so all their exclusions are tried.
  group <- if (is_between) rep(1L, length(stimuli_of(fit)$n)) else classes$condition
  shifts <- approximate_shifts(fit, group, found$question$index)
  differences <- function(scores) scores[gaps$first] - scores[gaps$second]
  unlist(recursive = FALSE, lapply(names(shifts), function(kind) {
    half_width <- core_t_multiplier(gaps$level, gaps$df) * gaps$error
    guess <- gaps$estimate + zero_if_unknown(differences(zero_if_unknown(shifts[[kind]])))
    may_differ <- length(find_sensitive_rows(gaps$estimate, guess, half_width, kind)) > 0
    if (!may_differ && !(is_between && kind == "everyone")) {
      return(NULL)
    }
    analysis <- other_analysis(kind, fit, group)
    other <- suppressMessages(suppressWarnings(
      ask_again(found, stats::update(fit, method = analysis$method, screen = analysis$screen))
    ))
    other <- differences(other$estimate[match(found$labels, other$labels)])
    rows <- find_sensitive_rows(gaps$estimate, other, half_width, kind)
    if (length(rows) > 0) {
      opening <- count_of(length(rows), "difference rests", "differences rest")
      new_sensitivity(analysis, opening, gaps$name(rows[1]), gaps$estimate[rows[1]], other[rows[1]])
    }
  }))
}

# Those that leave their confidence interval and change their verdict or size, the furthest first.
find_sensitive_rows <- function(estimate, other, half_width, kind) {
  verdict <- function(x) sign(x) * (abs(x) > half_width)
  shift <- abs(other - estimate)
  # Strict screening drops those who use the scale widely, so it may well make a difference smaller.
  counts <- kind != "strict" | abs(other) > abs(estimate)
  resized <- counts & shift > notable_change * abs(estimate)
  changed <- verdict(other) != verdict(estimate) | resized
  rows <- which(shift > half_width & changed)
  # Among many pairs a few move that far by chance.
  if (length(rows) > sum(!is.na(half_width)) / 20) rows[order(-(shift / half_width)[rows])]
}
