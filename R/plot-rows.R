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
axis_of_rows <- function(labels, place, title, many, axis = "y", padding = 0.7, width = 32,
                         named = length(labels) <= most_named_rows,
                         text = shorten_labels(labels, width), opposite = NULL) {
  n <- length(labels)
  is_whole <- named && missing(text)
  text <- if (named) text[order(place)]
  look <- ggplot2::element_text(size = if (named) min(8, max(5, 420 / n)))
  scale <- (if (axis == "y") ggplot2::scale_y_reverse else ggplot2::scale_x_continuous)(
    breaks = if (named) sort(place) else rank_breaks(n),
    labels = if (named) text else format_count,
    expand = ggplot2::expansion(mult = if (named) 0 else padding / 50, add = padding),
    # On a page too small for all names, some are left out and none is overprinted.
    guide = ggplot2::guide_axis(check.overlap = TRUE),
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
    do.call(ggplot2::labs, stats::setNames(list(if (named) title else many), axis)),
    scale,
    if (axis == "y") ggplot2::theme(axis.text.y = look) else ggplot2::theme(axis.text.x = look)
  )
}

rank_breaks <- function(n) {
  breaks <- pretty(c(1, n))
  c(1, breaks[breaks > 1 & breaks <= n])
}

# Points with intervals, from the columns `estimate`, `conf.low` and `conf.high`. They grow finer
# with the number of `rows` in a panel.
layers_of_intervals <- function(rows) {
  list(
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high),
      orientation = "y", linewidth = if (rows > 40) 0.35 else 0.5,
      alpha = min(1, max(0.02, 100 / rows)), na.rm = TRUE, show.legend = FALSE
    ),
    layer_of_points(rows)
  )
}

legend_marks <- list(size = 2, stroke = 0.5)

layer_of_points <- function(rows) {
  size <- min(2, max(0.3, 10 / sqrt(rows)))
  list(
    ggplot2::geom_point(size = size, stroke = if (size < 0.6) 0.2 else 0.5, na.rm = TRUE),
    ggplot2::guides(shape = ggplot2::guide_legend(override.aes = legend_marks))
  )
}

layer_of_zero <- function(data = data.frame(zero = 0)) {
  ggplot2::geom_vline(
    ggplot2::aes(xintercept = .data$zero), data,
    colour = "grey50", linewidth = 0.3
  )
}

# Colour and shape for the column `status`. `styles` has `status`, `colour` and `shape`.
scale_status <- function(styles) {
  by_status <- function(values) stats::setNames(values, styles$status)
  list(
    ggplot2::scale_colour_manual(values = by_status(styles$colour)),
    ggplot2::scale_shape_manual(values = by_status(styles$shape)),
    ggplot2::labs(colour = NULL, shape = NULL)
  )
}

# Bright is good, in either direction.
scale_merit <- function(of, ...) {
  ggplot2::scale_fill_viridis_c(direction = merit(1, of), ...)
}

# Pooled cells along a side of a square picture.
most_cells <- 200

# A grid with more places than `most` along a side pools neighbours, so that no cell is finer than
# a print can show. Gives the middle of each place's pool, and the `size` of the pools.
pool_places <- function(place, most = most_cells) {
  size <- ceiling(max(place) / most)
  pool <- (place - 1) %/% size
  list(pool = pool, middle = pool * size + (size + 1) / 2, size = size)
}

layer_of_cells <- function(n) {
  if (n > most_named_rows) {
    return(ggplot2::geom_raster())
  }
  ggplot2::geom_tile(width = 1, height = 1, colour = "white", linewidth = if (n > 30) 0.15 else 0.4)
}

theme_cells <- function() {
  ggplot2::theme(panel.grid.major = ggplot2::element_blank())
}
