# Warnings that an answer in a table would be another under another analysis. `contrast` turns
# scores into the table's estimates, and `name` words one of its rows.

state_both <- function(what, estimate, how, other) {
  as_bullets(sprintf("%s is %.3g; %s, it is about %.3g.", what, estimate, how, other))
}

warn_of_unknown_conditions <- function(model, error) {
  if (anyNA(error)) {
    raise_warning("no_interval", c(
      "The interval is NA for {count_and_name(model$labels[is.na(error)], 'condition')}.",
      i = "A condition needs two subjects, two contents, and votes that differ.",
      i = if (model$contents == "new") "With one content, use {.code contents = \"same\"}."
    ))
  }
}

# The check of sensitivity for a table. It fits again only where an approximation casts doubt.
#
#   labels      of the scores that the table rests on
#   group       each stimulus's number among the labels, or NULL if the scores are the stimuli's
#   figures     the table's `estimate` and `conf.high`
#   scores_of   takes another fit, and gives its scores as the table would, named by their labels
check_sensitivity <- function(fit, labels, group, figures, contrast, name, scores_of) {
  half_width <- figures$conf.high - figures$estimate
  shifts <- approximate_shifts(fit, group)
  for (kind in names(shifts)) {
    guess <- figures$estimate + contrast(zero_if_unknown(shifts[[kind]][seq_along(labels)]))
    if (length(find_sensitive_rows(figures$estimate, guess, half_width, kind)) == 0) next
    analysis <- other_analysis(kind, fit, group)
    other <- suppressMessages(suppressWarnings(
      scores_of(stats::update(fit, method = analysis$method, screen = analysis$screen))
    ))
    other <- contrast(unname(other[match(labels, names(other))]))
    rows <- find_sensitive_rows(figures$estimate, other, half_width, kind)
    if (length(rows) > 0) {
      opening <- count_of(length(rows), "estimate rests", "estimates rest")
      raise_diagnostics(new_sensitivity(
        analysis, opening, name(rows[1]), figures$estimate[rows[1]], other[rows[1]]
      ))
    }
  }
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
