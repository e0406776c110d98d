#' @export
print.opinionscores_choice_fit <- function(x, ...) {
  x <- open_fit(x, choices = TRUE)
  print_choice_heading(glance(x))
  said <- print_scores(x)
  notes <- tabulate_diagnostics(diagnostics_of(x))
  print_notes(method_of(x), name_excluded(panel_of(x)), notes, said)
  invisible(x)
}

#' @export
summary.opinionscores_choice_fit <- function(object, ...) {
  structure(NextMethod(), class = c("opinionscores_choice_summary", "opinionscores_summary"))
}

#' @export
print.opinionscores_choice_summary <- function(x, ...) {
  print_choice_heading(x$glance)
  cat("\n")
  print_spread(list(quality = x$quality$estimate, agreement = x$subjects$agreement))
  print_notes(x$method, list_reasons(x$subjects), x$notes)
  invisible(x)
}

print_choice_heading <- function(figures) {
  spec <- choice_methods[[figures$method]]
  two <- function(x) sprintf("%.2f", x)
  writeLines(c(
    paste0("Method:  ", figures$method, " (", spec$title, "), in ", spec$unit),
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
