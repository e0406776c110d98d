# The size of a figure is known only when it is drawn. So then its titles are wrapped, its legend is
# folded and the names on its axes are laid out, to fit. All lengths are in points.

#' @importFrom ggplot2 ggplot_add
#' @export
ggplot_add.opinionscores_theme <- function(object, plot, ...) {
  plot <- plot + object$theme
  class(plot) <- union("opinionscores_plot", class(plot))
  plot
}

#' @importFrom ggplot2 ggplot_build
#' @export
ggplot_build.opinionscores_plot <- function(plot, ...) {
  class(plot) <- setdiff(class(plot), "opinionscores_plot")
  plot <- rows_by_panel(plot)
  # To measure a page that is not there would open one.
  if (grDevices::dev.cur() > 1) {
    plot <- fit_to_page(plot, 72 * grDevices::dev.size())
  }
  ggplot2::ggplot_build(plot, ...)
}

# The mean width of a character and the height of a line, for a font of size 1.
character_width <- 0.56
line_height <- 1.1
# The sizes of names on an axis, and the share of the page that they may take.
name_sizes <- c(least = 5, most = 8)
names_share <- 0.45
# A figure under five inches is for a journal's column, where lettering has 8 points.
narrow_page <- 360

fit_to_page <- function(plot, page) {
  is_column <- page[1] < narrow_page
  if (is_column) {
    plot <- style_for_column(plot)
  }
  size <- plot$theme$text$size %||% 10
  wrap <- function(text, room, font = size) wrap_text(text, room / (character_width * font))
  plot$scales <- plot$scales$clone()
  plot <- wrap_labels(plot, c("subtitle", "caption"), wrap, page[1] * c(0.95, 1.2))
  room <- measure_room(plot, page)
  for (columns in 4:1) {
    if (room$legend <= page[1] - 2 * size) break
    plot <- fold_legend(plot, columns)
    room <- measure_room(plot, page)
  }
  for (axis in c("y", "x")) {
    before <- plot$scales$get_scales(axis)$labels
    plot <- fit_names(plot, axis, room, page)
    is_upright <- identical(plot$theme[[paste0("axis.text.", axis)]]$angle, 90)
    if (is_upright || !identical(before, plot$scales$get_scales(axis)$labels)) {
      room <- measure_room(plot, page)
    }
  }
  if (room$legend > room$panels[1]) {
    plot <- plot + theme(legend.justification = "right")
  }
  plot <- wrap_labels(plot, c("x", "y"), wrap, room$panels + 2 * size)
  # In a column, a panel's title is smaller, and may reach into the space beside the panel.
  strip <- room$panels[1] / room$grid[1] + 12 * is_column
  wrap_strips(plot, function(text) wrap(text, strip, size - is_column))
}

# A size that the user chose stays.
style_for_column <- function(plot) {
  small <- theme(text = element_text(size = 8), strip.text = element_text(size = 7))
  plot + guides(x = sparse_axis(), y = sparse_axis()) + theme(strip.clip = "off") +
    if (identical(plot$theme$text$size, 10)) small
}

# The width and height left for the `panels`, how many lie along each in their `grid`, and the width
# of a `legend` under them.
measure_room <- function(plot, page) {
  # Marks take no room, and may be many. ggplot2's messages come when the plot itself is drawn.
  plot$layers <- lapply(plot$layers, function(layer) {
    ggplot2::ggproto(NULL, layer, draw_geom = function(self, data, layout) {
      rep(list(ggplot2::zeroGrob()), nrow(layout$layout))
    })
  })
  table <- suppressMessages(suppressWarnings(ggplot2::ggplotGrob(plot)))
  width <- function(x) sum(grid::convertWidth(x, "pt", valueOnly = TRUE))
  panels <- table$layout[startsWith(table$layout$name, "panel"), ]
  legends <- table$grobs[startsWith(table$layout$name, "guide-box")]
  list(
    panels = page - c(width(table$widths), sum(grid::convertHeight(table$heights, "pt", TRUE))),
    grid = c(length(unique(panels$l)), length(unique(panels$t))),
    legend = max(0, vapply(legends, function(x) width(x$widths %||% grid::unit(0, "pt")), 0))
  )
}

fold_legend <- function(plot, columns) {
  scales <- plot$scales
  is_keyed <- function(name) scales$has_scale(name) && scales$get_scales(name)$is_discrete()
  keyed <- Filter(is_keyed, c("colour", "fill", "shape", "linetype"))
  legends <- lapply(stats::setNames(nm = keyed), function(name) {
    marks <- if (name == "shape") legend_marks else list()
    guide_legend(ncol = columns, byrow = TRUE, title.position = "top", override.aes = marks)
  })
  plot + do.call(guides, legends) +
    theme(legend.box = "vertical", legend.spacing.y = ggplot2::unit(1, "pt"))
}

# Lays out the names of axis_of_rows() anew, unless the user has styled them. The plot's scales must
# be its own copies.
fit_names <- function(plot, axis, room, page) {
  scale <- plot$scales$get_scales(axis)
  look <- paste0("axis.text.", axis)
  given <- plot$theme[[look]]
  if (is.null(scale$whole_names) || !identical(c(given$size, given$angle), scale$own_size)) {
    return(plot)
  }
  along <- if (axis == "y") 2 else 1
  pitch <- room$panels[along] / room$grid[along] / (length(scale$whole_names) + 0.4)
  most <- min(name_sizes[["most"]], 0.9 * plot$theme$text$size)
  size <- min(most, max(name_sizes[["least"]], pitch / line_height))
  upright <- axis == "x" && (max(text_width(scale$labels)) + 1) * character_width * size > pitch
  room <- if (axis == "x" && !upright) pitch else names_share * page[3 - along]
  width <- max(8, floor(room / (character_width * size)))
  lines <- if (axis == "y") min(3, max(1, pitch %/% (line_height * size))) else 1
  scale$labels <- lay_out_names(scale$whole_names, width, lines)
  if (pitch < name_sizes[["least"]]) {
    remark <- "Some names are left out: enlarge the figure."
    plot$labels$caption <- paste(union(plot$labels$caption, remark), collapse = "\n")
  }
  fitted <- element_text(
    size = size, angle = if (upright) 90 else 0, hjust = if (upright) 1, vjust = if (upright) 0.5
  )
  plot + do.call(theme, stats::setNames(list(fitted), look))
}

# Whole where that fits, and else shortened no more than need be.
lay_out_names <- function(labels, width, lines) {
  for (length in seq(width * lines, width, by = -4)) {
    text <- wrap_text(shorten_labels(labels, length), width)
    if (max(lengths(strsplit(text, "\n", fixed = TRUE))) <= lines) {
      return(text)
    }
  }
  shorten_labels(labels, width)
}

wrap_labels <- function(plot, names, wrap, rooms) {
  for (k in seq_along(names)) {
    text <- plot$labels[[names[k]]]
    if (rlang::is_string(text)) plot$labels[[names[k]]] <- wrap(text, rooms[k])
  }
  plot
}

wrap_strips <- function(plot, wrap) {
  if (!inherits(plot$facet, "FacetWrap")) {
    return(plot)
  }
  labeller <- match.fun(plot$facet$params$labeller)
  change_facets(plot, labeller = function(labels) {
    lapply(labeller(labels), function(text) if (is.character(text)) wrap(text) else text)
  })
}

# Breaks lines after a space or the mark between the words of a file's name.
wrap_text <- function(text, width) {
  width <- max(8, floor(width))
  line <- sprintf("(?=.{%1$d}.)(.{1,%1$d}(?= )|.{1,%2$d}[_/-]|.{%1$d}) ?", width, width - 1)
  gsub(line, "\\1\n", text, perl = TRUE)
}
