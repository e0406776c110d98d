# The report on fits that were made with `by`: an overview, and the findings of each as `parts`.

# `gather(fit, said)` gives the findings of one fit.
gather_each <- function(fit, said, gather) {
  if (!is_fit_by(fit)) {
    return(gather(fit, said))
  }
  parts <- Map(seq_along(fit), fit, f = function(k, part) {
    within_part(keys_of(fit), k, gather(open_fit(part, choices = TRUE), NULL))
  })
  names(parts) <- names(fit)
  is_ranked <- all(vapply(parts, function(part) !is.null(part$ranking), NA))
  tables <- lapply(parts, `[[`, if (is_ranked) "ranking" else "scores")
  by <- if (is_ranked) parts[[1]]$question$by else "stimulus"
  is_cmos <- is_ranked && all(vapply(fit, is_graded, NA))
  if (is_cmos) {
    tables <- compare_with_anchor(parts, tables, by)
  }
  # What concerns one part is said there.
  own <- paste("For", vapply(seq_along(fit), name_part, "", keys = keys_of(fit)))
  list(
    fit = fit, parts = parts, stacked = stack_parts(fit, tables),
    crossed = cross_scores(tables, by), title_of_figures = if (is_cmos) "CMOS" else "Scores",
    conf.level = parts[[1]]$conf.level,
    cautions = Filter(function(x) !any(startsWith(x, own)), said)
  )
}

# A CMOS is a difference. Each part's is taken against the reference, or else against the condition
# that was compared most, and of several such the worst.
compare_with_anchor <- function(parts, rankings, by) {
  labels <- lapply(rankings, function(table) name_combinations(as.list(table)[by]))
  figures <- do.call(rbind, lapply(rankings, function(table) cbind(-table$n, table$estimate)))
  totals <- rowsum(figures, unlist(labels))
  Map(parts, labels, f = function(part, own) {
    anchors <- c(settings_of(part$fit)$reference, rownames(totals)[order(totals[, 1], totals[, 2])])
    heed(quiet = TRUE, ask(
      compare_quality, part$fit, part$question,
      conf.level = part$conf.level, baseline = intersect(anchors, own)[1]
    ))$value
  })
}

# A row for each condition or stimulus, and a column of text for each table.
cross_scores <- function(tables, by) {
  labels <- lapply(tables, name_table_rows, by)
  rows <- unique(unlist(labels))
  cells <- Map(tables, labels, f = function(table, own) {
    write <- figure_writer(table)
    text <- vapply(seq_along(own), function(row) with_interval(table[row, ], write), "")
    replace(text, is.na(table$estimate), NA)[match(rows, own)]
  })
  is_lower <- vapply(tables, better_of, "") == "lower"
  titles <- c(toString(by), paste0(names(tables), ifelse(is_lower, " (lower is better)", "")))
  new_table(stats::setNames(c(list(rows), cells), make.unique(titles)))
}

# One fit's report as a section. Its heading is in numeric references, which are never Markdown.
knit_part <- function(findings, name, number, show_table) {
  knitr::knit_code$restore()
  given <- c(findings, list(findings = findings, title = "", show_table = show_table))
  text <- knitr::knit_child(
    "report.Rmd",
    options = list(fig.path = paste0(knitr::opts_chunk$get("fig.path"), number, "-")),
    envir = list2env(given, parent = topenv()), quiet = TRUE
  )
  heading <- paste0("&#", utf8ToInt(enc2utf8(valid_text(name))), ";", collapse = "")
  text <- gsub("\n## ", "\n### ", sub("<h1></h1>", "", text, fixed = TRUE), fixed = TRUE)
  c(paste0("\n\n## ", heading, " {#part-", number, "}\n"), text)
}

# A paragraph for each fit, and then the references of all. `describe(fit)` gives those of one.
describe_each <- function(fits, describe) {
  paragraphs <- vapply(map_parts(fits, describe), `[`, "", 1)
  parts <- vapply(seq_along(fits), name_part, "", keys = keys_of(fits))
  cited <- cited_in(paste(paragraphs, collapse = " "))
  structure(c(paste0("For ", parts, ": ", paragraphs), cited), class = "opinionscores_text")
}
