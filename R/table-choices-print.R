#' @export
print.opinionscores_choice_fit <- function(x, ...) {
  x <- open_fit(x, choices = TRUE)
  print_choice_heading(glance(x), choice_unit(x))
  said <- if (is_cmos(x)) {
    heed(writeLines(paste0("CMOS:    ", state_cmos(x))), quiet = TRUE)$warnings
  } else {
    print_scores(x)
  }
  diagnostics <- tabulate_diagnostics(diagnostics_of(x))
  print_diagnostics(method_of(x), name_excluded(panel_of(x)), diagnostics, said)
  invisible(x)
}

#' @export
summary.opinionscores_choice_fit <- function(object, ...) {
  structure(NextMethod(), class = c("opinionscores_choice_summary", "opinionscores_summary"))
}

#' @export
print.opinionscores_choice_summary <- function(x, ...) {
  print_choice_heading(x$glance, attr(x$quality, "unit", exact = TRUE))
  cat("\n")
  print_spread(list(quality = x$quality$estimate, agreement = x$subjects$agreement))
  print_diagnostics(x$method, list_reasons(x$subjects), x$notes)
  invisible(x)
}

scored_conditions <- function(fit) {
  unique(stimuli_of(fit)$condition[stimuli_of(fit)$n > 0])
}

is_cmos <- function(fit) {
  is_graded(fit) && length(scored_conditions(fit)) == 2
}

# The better of two conditions over the other, in one line.
state_cmos <- function(fit, level = 0.95, contents = frame_question(fit)$contents) {
  pair <- scored_conditions(fit)
  gap <- compare_quality(fit, "condition", pairs = pair, conf.level = level, contents = contents)
  turn <- if (isTRUE(gap$estimate < 0)) 2:1 else 1:2
  figures <- format_alike(diff(turn) * c(gap$estimate, c(gap$conf.low, gap$conf.high)[turn]))
  labels <- quote_labels(c(gap$first, gap$second)[turn])
  cmos <- paste(trimws(figures[1]), "for", labels[1], "over", labels[2])
  if (is.na(gap$p.value)) {
    return(paste0(cmos, ", without a confidence interval"))
  }
  sprintf(
    "%s (%s CI %s to %s), p %s", cmos, as_per_cent(level), trimws(figures[2]), trimws(figures[3]),
    if (gap$p.value < 0.001) "< 0.001" else sprintf("= %.3f", gap$p.value)
  )
}

print_choice_heading <- function(figures, unit) {
  title <- if (unit == "grades") "linear mixed model" else choice_methods[[figures$method]]$title
  two <- function(x) sprintf("%.2f", x)
  writeLines(c(
    paste0("Method:  ", figures$method, " (", title, "), in ", unit),
    paste(
      "Choices:", format_count(figures$nobs), "by", count_subjects(figures$n.subjects), "among",
      count_of(figures$n.stimuli, "stimulus", "stimuli")
    ),
    if (!is.na(figures$lean)) {
      paste0(
        "Position bias: ", two(figures$lean), " towards the first (", two(figures$lean.low), " to ",
        two(figures$lean.high), ")"
      )
    },
    if (!is.na(figures$threshold)) paste("Ties:    within", two(figures$threshold))
  ))
}
