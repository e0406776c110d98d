# Grids of cells: the heat maps of votes and of scores, and the matrix of pairs.

# One side of a grid. Each datum has one of `labels` in `items`, and the labels are placed by the
# mean of their data's `value`. Beyond `most` labels, pools of `size` neighbours share a cell, so
# that none is finer than a print can show. `title` and `many` are those of axis_of_rows().
grid_side <- function(items, value, sort, title, many, labels = unique(items), most = 200) {
  number <- match(items, labels)
  place <- place_rows(mean_by(value, number), labels, sort)
  size <- ceiling(length(labels) / most)
  list(
    labels = labels, place = place, title = title, many = many, size = size,
    middle = (place[number] - 1) %/% size * size + (size + 1) / 2,
    items = if (size == 1) items else rep(NA_character_, length(items))
  )
}

# `sides` run down and across, and are named by the columns for their labels. `summarise(cell)`
# takes each datum's cell, and gives columns for the cells, of which the first fills them.
plot_cells <- function(sides, summarise, widths = c(32, 20), tiled = TRUE) {
  cell <- cross_groups(sides[[1]]$middle, sides[[2]]$middle)
  places <- stats::setNames(lapply(sides, `[[`, "middle"), c("row", "column"))
  places <- lapply(c(lapply(sides, `[[`, "items"), places), `[`, !duplicated(cell))
  figures <- summarise(cell)
  n <- max(lengths(lapply(sides, `[[`, "labels")))
  cells <- if (tiled && n <= most_named_rows) {
    edge <- if (n > 30) 0.15 else 0.4
    ggplot2::geom_tile(width = 1, height = 1, colour = "white", linewidth = edge)
  } else {
    ggplot2::geom_raster()
  }
  axes <- Map(unname(sides), c("y", "x"), widths, f = function(side, axis, width) {
    axis_of_rows(side$labels, side$place, side$title, side$many, axis, padding = 0, width = width)
  })
  mapping <- aes(.data$column, .data$row, fill = .data[[names(figures)[1]]])
  ggplot(new_table(c(places, figures)), mapping) +
    cells + theme_scores() + theme(panel.grid.major = element_blank()) + axes
}

# Bright is good, in either direction.
scale_merit <- function(of, ...) {
  ggplot2::scale_fill_viridis_c(direction = merit(1, of), ...)
}
