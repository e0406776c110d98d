#' @rdname plot-quality
#' @export
autoplot.opinionscores_subjects <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  plot_subjects(object, sort)
}

#' @rdname plot-quality
#' @export
plot.opinionscores_subjects <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

subject_figures <- c(
  bias = "Bias", inconsistency = "Inconsistency", agreement = "Agreement with the others",
  careless = "Chance of being careless"
)

plot_subjects <- function(panel, sort, call = rlang::caller_env()) {
  check_plot_table(panel, c("subject", "excluded"), call)
  of_votes <- any(c("bias", "inconsistency") %in% names(panel))
  figures <- subject_figures[if (of_votes) 1:2 else 3:4]
  titles <- known_titles(figures, panel)
  if (length(titles) == 0) {
    raise_error(
      "plot",
      c(
        "These subjects have no bias or inconsistency to plot.",
        i = "They take a subject model, and two subjects or more who rate the same stimuli.",
        i = "To see whom a rule rejects, use {.code autoplot(screen_subjects(votes))}."
      ),
      call = call
    )
  }
  check_plot_table(panel, if (of_votes) outer(names(titles), c(".low", ".high"), paste0), call)
  conf.level <- attr(panel, "conf.level", exact = TRUE)
  own <- c(outer(names(figures), c("", ".low", ".high"), paste0))
  drawn <- c("component", "row", "estimate", "conf.low", "conf.high", "status")
  others <- .subset(panel, setdiff(names(panel), c(own, drawn)))
  places <- place_subjects(panel, names(titles), names(titles)[length(titles)], sort)
  rows <- do.call(rbind, lapply(names(titles), function(name) {
    tibble::tibble(
      !!!others,
      component = factor(titles[[name]], titles), row = places[[name]],
      estimate = panel[[name]], conf.low = panel[[paste0(name, ".low")]] %||% NA_real_,
      conf.high = panel[[paste0(name, ".high")]] %||% NA_real_,
      status = subject_status(panel$excluded, "Excluded")
    )
  }))
  rows <- rows[order(rows$status), ]
  mapping <- ggplot2::aes(.data$estimate, .data$row, colour = .data$status, shape = .data$status)
  ggplot2::ggplot(rows, mapping) +
    layer_of_zero() +
    layers_of_intervals(nrow(panel)) +
    ggplot2::labs(x = if (of_votes) title_with_interval("Estimate", conf.level)) +
    ggplot2::facet_wrap("component", nrow = 1, scales = "free_x") +
    style_of_subjects(panel$subject, places[[1]], rows, sort) +
    caption_of(describe_bias(panel), if (of_votes) describe_gaps(rows, rows$subject, "subject"))
}

# The titles of the columns that hold any figure.
known_titles <- function(titles, table) {
  titles[vapply(names(titles), function(name) any(!is.na(table[[name]])), NA)]
}

# Named subjects keep one row across the panels. Unnamed ones read better sorted in each.
place_subjects <- function(table, columns, key, sort, decreasing = TRUE) {
  lapply(stats::setNames(nm = columns), function(column) {
    value <- table[[if (nrow(table) > most_named_rows) column else key]]
    place_rows(if (decreasing) value else -value, table$subject, sort)
  })
}

subject_status <- function(out, word) {
  factor(out, c(FALSE, TRUE), c("Kept", word))
}

# `rows` are the plot's data. Among hundreds of subjects, those who are out must still show.
style_of_subjects <- function(labels, place, rows, sort) {
  styles <- data.frame(
    status = levels(rows$status),
    colour = c("grey20", plot_colours[["vermilion"]]), shape = c(16, 4)
  )
  list(
    ggplot2::geom_point(
      data = rows[rows$status != "Kept", ],
      size = if (length(labels) > 40) 1.4 else 2, stroke = 0.7, na.rm = TRUE, show.legend = FALSE
    ),
    scale_status(styles),
    theme_scores(),
    ggplot2::theme(panel.spacing.x = ggplot2::unit(12, "pt")),
    if (all(rows$status == "Kept")) ggplot2::theme(legend.position = "none"),
    axis_of_rows(labels, place, "Subject", title_of_order("Subjects", "sorted in each panel", sort))
  )
}
