# The findings of a report. For fits that were made with `by`: an overview, and those of each fit as
# `parts`.

# `warnings` are those of reading and fitting, if these were done for this report. `methods_arg`
# names the argument if the user chose the `methods`, and `...` are for frame_question().
gather_report <- function(fit, warnings, methods, methods_arg, conf.level, metadata, ..., call) {
  gather <- function(fit, warnings = NULL) {
    fit <- open_fit(fit, choices = TRUE, call = call)
    is_comparable <- !is_choice_fit(fit) && !is_anonymous(votes_of(fit))
    refuse_if(
      !is.null(methods_arg) && !is.null(methods) && !is_comparable, "argument",
      "{.arg {methods_arg}} does not apply to choices or anonymous votes.",
      i = "Leave it out, since their methods are not compared.", call = call
    )
    question <- frame_question(fit, ..., call = call)
    findings <- gather_findings(fit, methods, conf.level, warnings, question)
    replace(findings, "design", list(c(metadata, findings$design)))
  }
  if (!is_fit_by(fit)) {
    return(gather(fit, warnings))
  }
  parts <- Map(function(k, part) within_part(keys_of(fit), k, gather(part)), seq_along(fit), fit)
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
    conf.level = conf.level, diagnostics = Filter(function(x) !any(startsWith(x, own)), warnings)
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

template_environment <- function(findings, title, show_table) {
  given <- list(findings = findings, title = title, show_table = show_table)
  list2env(c(findings, given), parent = topenv())
}

# One fit's report as a section. Its heading is in numeric references, which are never Markdown.
knit_part <- function(findings, name, number, show_table) {
  knitr::knit_code$restore()
  text <- knitr::knit_child(
    "report.Rmd",
    options = list(fig.path = paste0(knitr::opts_chunk$get("fig.path"), number, "-")),
    envir = template_environment(findings, "", show_table), quiet = TRUE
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
