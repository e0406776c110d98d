# The findings as the command prints them.

print_findings <- function(findings) {
  if (is_fit_by(findings$fit)) {
    title <- paste0(findings$title_of_figures, ", with confidence intervals")
    print_rows(title, findings$crossed, names(findings$crossed))
    for (k in seq_along(findings$parts)) {
      writeLines(c("", paste("==", name_part(keys_of(findings$fit), k), "==")))
      print_findings(findings$parts[[k]])
    }
    return(invisible())
  }
  cat(strwrap(paste(findings$answer, collapse = " ")), sep = "\n")
  if (length(findings$diagnostics) > 0) {
    cat("", strwrap(paste("!", findings$diagnostics), exdent = 2), sep = "\n")
  }
  figures <- c("n", "estimate", "conf.low", "conf.high")
  question <- findings$question
  level <- function(...) {
    paste0(
      " (", better_of(findings$scores), " is better),\nwith ", as_per_cent(findings$conf.level),
      " confidence intervals for ", name_population(...)
    )
  }
  ranks <- if (!is.null(findings$ranking)) names(rank_marks(findings$ranking)$columns)
  print_rows(
    paste0("Ranking of the conditions", level(question$subjects, question$contents_are)),
    findings$ranking, c("rank", question$by, figures, ranks)
  )
  print_rows(
    paste0("Scores of the stimuli", level(question$stimuli_subjects)), findings$scores,
    c("stimulus", figures)
  )
  panel <- findings$panel
  print_rows(
    "Subjects, the least weighted first", if (!is.null(panel)) panel[order(panel$weight), ],
    c("subject", "n", "bias", "inconsistency", "agreement", "careless", "weight", "reason"), 10
  )
  print_rows(
    "Methods: a lower prediction error on withheld votes is better", findings$comparison,
    c("method", "holdout.quality.rmse", "n.excluded", "nbic", "ci.length")
  )
}

print_rows <- function(title, table, columns, most = 30) {
  if (is.null(table)) {
    return()
  }
  columns <- known_titles(stats::setNames(nm = intersect(columns, names(table))), table)
  cells <- lapply(columns, function(name) {
    values <- utils::head(table[[name]], most)
    text <- if (is.double(values)) sprintf("%.3f", values) else encodeString(as.character(values))
    text <- c(name, ifelse(is.na(values), "", text))
    format(text, justify = if (is.numeric(values)) "right" else "left")
  })
  lines <- trimws(do.call(paste, c(unname(cells), sep = "  ")), "right")
  more <- if (nrow(table) > most) paste("... and", count_of(nrow(table) - most, "more", "more"))
  cat("", title, "", lines, more, sep = "\n")
}
