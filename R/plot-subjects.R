#' @rdname plot-quality
#' @export
autoplot.opinionscores_subjects <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  plot_subjects(object, sort)
}

subject_figures <- c(
  bias = "Bias", inconsistency = "Inconsistency", agreement = "Agreement with the others",
  careless = "Probability of being careless"
)

plot_subjects <- function(panel, sort, call = rlang::caller_env()) {
  check_plot_table(panel, c("subject", "excluded"), call)
  of_votes <- any(c("bias", "inconsistency") %in% names(panel))
  figures <- subject_figures[if (of_votes) 1:2 else 3:4]
  titles <- known_titles(figures, panel)
  refuse_if(
    length(titles) == 0, "plot", "These subjects have no bias or inconsistency to plot.",
    i = "Both need a subject model, and two subjects or more who rate the same stimuli. To see whom
         a rule rejects, use {.code autoplot(screen_subjects(votes))}.", call = call
  )
  check_plot_table(panel, if (of_votes) outer(names(titles), c(".low", ".high"), paste0), call)
  status <- factor(panel$excluded, c(FALSE, TRUE), c("Kept", "Excluded"))
  key <- names(titles)[length(titles)]
  rows <- stack_subjects(panel, titles, key, sort, status = status, names_to = "component")
  own <- c(outer(names(figures), c("", ".low", ".high"), paste0), names(rows))
  others <- setdiff(names(panel), own)
  rows[others] <- lapply(.subset(panel, others), vctrs::vec_rep, length(titles))
  title <- if (of_votes) title_with_interval("Estimate", attr(panel, "conf.level", exact = TRUE))
  plot_intervals(rows[order(rows$status), ], title, zero = 0) +
    facet_wrap("component", nrow = 1, scales = "free_x") + style_of_subjects(rows, sort) +
    caption_of(describe_bias(panel), if (of_votes) describe_gaps(rows, rows$subject, "subject"))
}

# The titles of the columns that hold any figure.
known_titles <- function(titles, table) {
  titles[vapply(names(titles), function(name) any(!is.na(table[[name]])), NA)]
}

# Named subjects keep one row across the panels, with the highest `key` first. Unnamed ones read
# better sorted in each. `...` are for stack_figures().
stack_subjects <- function(table, titles, key, sort, ..., sign = 1) {
  rows <- stack_figures(table, titles, subject = table$subject, ...)
  keys <- if (nrow(table) > most_named_rows) names(titles) else rep(key, length(titles))
  rows$row <- unlist(lapply(keys, function(x) place_rows(sign * table[[x]], table$subject, sort)))
  rows
}

# `rows` have a `status`. Among hundreds of subjects, those who are not kept must still show.
style_of_subjects <- function(rows, sort) {
  first <- rows[!duplicated(rows$subject), ]
  many <- title_of_order("Subjects", "sorted in each panel", sort)
  list(
    geom_point(
      data = rows[rows$status != "Kept", ],
      size = if (nrow(first) > 40) 1.4 else 2, stroke = 0.7, na.rm = TRUE, show.legend = FALSE
    ),
    scale_status(rows$status, c("grey20", plot_colours[["vermilion"]]), c(16, 4)),
    if (all(rows$status == "Kept")) theme(legend.position = "none"),
    axis_of_rows(first$subject, first$row, "Subject", many)
  )
}
