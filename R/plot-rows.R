# Most plots give a row to each stimulus, subject or condition, since names read best across. Rows
# are placed by number, 1 at the top, so the data keep the users' labels whole.

# More rows than this are numbered: their names would not be legible on one page.
most_named_rows <- 100

# The place of each row: the highest `value` first and NA last, or as they come.
place_rows <- function(value, labels, sort = TRUE) {
  if (!sort) {
    return(seq_along(labels))
  }
  order(order(-without_rounding(value), as.character(labels), method = "radix"))
}

# An axis of the rows at `place`: its title, scale and look. `many` is the title where they are too
# many to name. `opposite` is text for each row on the other side.
axis_of_rows <- function(labels, place, title = NULL, many = NULL, axis = "y", padding = 0.7,
                         width = 32, named = length(labels) <= most_named_rows,
                         text = shorten_labels(labels, width), opposite = NULL) {
  n <- length(labels)
  is_whole <- named && missing(text)
  look <- element_text(size = if (named) min(8, max(5, 420 / n)))
  ranks <- pretty(c(1, n))
  scale <- (if (axis == "y") ggplot2::scale_y_reverse else scale_x_continuous)(
    breaks = if (named) sort(place) else c(1, ranks[ranks > 1 & ranks <= n]),
    labels = if (named) text[order(place)] else format_count,
    expand = ggplot2::expansion(mult = if (named) 0 else padding / 50, add = padding),
    guide = sparse_axis(),
    sec.axis = if (is.null(opposite)) {
      ggplot2::waiver()
    } else {
      ggplot2::dup_axis(name = NULL, labels = ifelse(is.na(opposite), "", opposite)[order(place)])
    }
  )
  # For fit_names(), once the page is known.
  scale$whole_names <- if (is_whole) labels[order(place)]
  scale$own_size <- look$size
  list(
    # A title set in the scale would override the user's labs().
    do.call(labs, stats::setNames(list(if (named) title else many), axis)),
    scale,
    if (axis == "y") theme(axis.text.y = look) else theme(axis.text.x = look)
  )
}

# The columns that `titles` name, one below the other, with their intervals where they have any.
# `...` are further columns, the same for each. The rest is as in tidyr::pivot_longer().
stack_figures <- function(table, titles, ..., names_to = "figure", values_to = "estimate") {
  stacked <- function(suffix) {
    column <- function(name) as.double(table[[name]] %||% rep(NA, nrow(table)))
    unlist(lapply(paste0(names(titles), suffix), column))
  }
  rows <- vctrs::vec_rep(new_table(list(...)), length(titles))
  rows[[names_to]] <- gl(length(titles), nrow(table), labels = titles)
  rows[c(values_to, "conf.low", "conf.high")] <- lapply(c("", ".low", ".high"), stacked)
  rows
}

# The `estimate` of each `row`, from `conf.low` to `conf.high`, over a line at `zero`. The marks
# grow finer with the number `n` of rows in a panel.
plot_intervals <- function(rows, title, n = max(rows$row), zero = NULL) {
  ggplot(rows, aes(.data$estimate, .data$row)) +
    (if (!is.null(zero)) geom_vline(xintercept = zero, colour = "grey50", linewidth = 0.3)) +
    geom_linerange(
      aes(xmin = .data$conf.low, xmax = .data$conf.high),
      orientation = "y", linewidth = if (n > 40) 0.35 else 0.5,
      alpha = min(1, max(0.02, 100 / n)), na.rm = TRUE, show.legend = FALSE
    ) +
    layer_of_points(n) + labs(x = title) + theme_scores()
}

legend_marks <- list(size = 2, stroke = 0.5)

layer_of_points <- function(n) {
  size <- min(2, max(0.3, 10 / sqrt(n)))
  list(
    geom_point(size = size, stroke = if (size < 0.6) 0.2 else 0.5, na.rm = TRUE),
    guides(shape = guide_legend(override.aes = legend_marks))
  )
}

# Maps the column `status`, a factor, to a colour and a shape for each of its levels.
scale_status <- function(status, colours, shapes) {
  list(
    aes(colour = .data$status, shape = .data$status),
    ggplot2::scale_colour_manual(values = stats::setNames(colours, levels(status))),
    ggplot2::scale_shape_manual(values = stats::setNames(shapes, levels(status))),
    labs(colour = NULL, shape = NULL)
  )
}

# Hollow diamonds for the predictions of a table of pooled scores, and rings for its conflicts. The
# layers find their rows only when the plot is built, since facets may move them.
mark_pooled <- function(table, ...) {
  mark <- function(is_marked, shape, ...) {
    rows <- function(data) data[is_marked(data), ]
    if (any(is_marked(table))) geom_point(data = rows, shape = shape, show.legend = FALSE, ...)
  }
  list(
    mark(is_predicted, 23, size = 1.8, fill = "white", ...),
    mark(is_conflict, 1, size = 3.2, colour = plot_colours[["vermilion"]], ...)
  )
}
