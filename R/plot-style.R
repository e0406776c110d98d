# What all plots share. A class's autoplot() builds a ggplot that has `+ theme_scores()`.

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

#' @importFrom ggplot2 aes element_blank element_text expand_limits facet_wrap geom_hline geom_line
#' @importFrom ggplot2 geom_linerange geom_point geom_vline ggplot guide_legend guides labs
#' @importFrom ggplot2 scale_x_continuous theme
#' @importFrom rlang .data
NULL

# Adding it also makes the plot fit its page.
theme_scores <- function() {
  look <- ggplot2::theme_bw(base_size = 10) +
    theme(
      axis.text = element_text(colour = "grey15"),
      panel.grid.major = ggplot2::element_line(colour = "grey92", linewidth = 0.3),
      panel.grid.minor = element_blank(),
      panel.spacing.x = ggplot2::unit(12, "pt"),
      strip.background = element_blank(),
      strip.text = element_text(size = ggplot2::rel(1)),
      strip.placement = "outside",
      legend.position = "bottom",
      legend.margin = ggplot2::margin(),
      plot.margin = ggplot2::margin(5, 12, 5, 5),
      plot.caption = element_text(colour = "grey30", hjust = 0),
      plot.caption.position = "plot",
      plot.title.position = "plot",
      legend.key.size = ggplot2::unit(13, "pt")
    )
  structure(list(theme = look), class = "opinionscores_theme")
}

# An axis that leaves labels out, rather than overprint them.
sparse_axis <- function() ggplot2::guide_axis(check.overlap = TRUE)

# Okabe and Ito's palette, which colour-blind readers can tell apart, less its faint yellow.
plot_colours <- c(
  black = "#000000", orange = "#E69F00", sky = "#56B4E9", green = "#009E73", blue = "#0072B2",
  vermilion = "#D55E00", purple = "#CC79A7", wine = "#882255", grey = "#999999"
)

# The keys of a legend or of panels, in one order in every plot: a factor's own, or else sorted.
as_key <- function(x) {
  labels <- ifelse(is.na(x), "(missing)", as_labels(x))
  factor(labels, union(levels(x), labels[order(x)]))
}

# Colours and shapes for the levels of as_key(), such as codecs. `shaped` may be another key.
scale_keys <- function(key, shaped = key) {
  colours <- unname(plot_colours[c("blue", "vermilion", "green", "orange", "purple", "sky")])
  if (nlevels(key) > length(colours)) {
    colours <- grDevices::hcl.colors(nlevels(key), "Dark 3")
  }
  list(
    scale_of_key(ggplot2::scale_colour_manual, colours, key),
    scale_of_key(ggplot2::scale_shape_manual, c(16, 17, 15, 1, 2, 0, 4), shaped)
  )
}

scale_of_key <- function(scale, values, key) {
  values <- stats::setNames(rep_len(values, nlevels(key)), levels(key))
  scale(values = values, limits = levels(droplevels(key)), labels = shorten_labels)
}

# Panels side by side with an axis each, whose titles stand where that of the axis would.
panel_for_each <- function(column) {
  list(facet_wrap(column, nrow = 1, scales = "free_x", strip.position = "bottom"), labs(x = NULL))
}

# A panel for each of the user's labels in a column.
facet_labels <- function(column, width = 32, ...) {
  facet_wrap(column, labeller = function(panels) lapply(panels, shorten_labels, width), ...)
}

# Points, `n` in a panel, and a line through the rows of `curve`.
layers_of_scatter <- function(n, curve, mapping = NULL) {
  list(
    geom_point(size = 0.8, alpha = min(0.7, max(0.03, 200 / n)), na.rm = TRUE),
    geom_line(mapping, curve, colour = plot_colours[["blue"]], linewidth = 0.7), theme_scores()
  )
}

# An axis of scores spans the rating scale, so that small differences look small.
whole_scale <- function(table, axis = "x") {
  ends <- attr(table, "rating_scale", exact = TRUE)
  if (!is.null(ends)) do.call(expand_limits, stats::setNames(list(ends), axis))
}

# The shapes carry the same meaning in a print without colour.
method_styles <- data.frame(
  method = c("mos", "bt500", "p913", "nr", "ap", "content", "calibrated", "bounded"),
  colour = unname(
    plot_colours[c("black", "sky", "green", "orange", "vermilion", "purple", "blue", "wine")]
  ),
  shape = c(1, 2, 0, 6, 17, 15, 16, 18)
)

# Methods in the one order of all legends. Names that users gave come last.
as_method_factor <- function(method) {
  method <- as.character(method)
  factor(method, levels = union(intersect(method_styles$method, method), method))
}

# Maps the column `method` to colour and shape. A name that is no method's takes a style that the
# plot's `methods` leave free, and grey once those run out.
scale_methods <- function(methods) {
  methods <- levels(as_method_factor(methods))
  row <- match(methods, method_styles$method)
  free <- rev(setdiff(seq_len(nrow(method_styles)), row))
  row[is.na(row)] <- free[seq_len(sum(is.na(row)))]
  colours <- ifelse(is.na(row), plot_colours[["grey"]], method_styles$colour[row])
  shapes <- ifelse(is.na(row), rep_len(c(3:5, 7:14), length(row)), method_styles$shape[row])
  scale <- function(make, ...) make(name = "Method", limits = methods, labels = shorten_labels, ...)
  list(
    aes(colour = .data$method, shape = .data$method),
    scale(ggplot2::scale_colour_manual, values = colours, aesthetics = c("colour", "fill")),
    scale(ggplot2::scale_shape_manual, values = shapes)
  )
}

# A table keeps its class when a user filters it or picks columns, so a plot checks what is left.
check_plot_table <- function(table, columns = NULL, call = rlang::caller_env()) {
  absent <- setdiff(columns, names(table))
  refuse_if(
    length(absent) > 0, "plot", "The table lacks the column{?s} {.field {absent}}.",
    i = "Keep the table's own columns to plot it. Its rows may be filtered and sorted.", call = call
  )
  remedy <- "Check the filter that made it."
  refuse_if(nrow(table) == 0, "plot", "The table has no rows to plot.", i = remedy, call = call)
}

# An attribute that a table needs for its plot, and that some ways of reshaping it drop.
plot_setting <- function(table, name, call = rlang::caller_env()) {
  remedy <- "Plot it as it was made, or after filtering or sorting its rows."
  problem <- c("The table has lost its attribute {.field {name}}.", i = remedy)
  attr(table, name, exact = TRUE) %||% raise_error("plot", problem, call = call)
}

# `arguments` are those that this type of plot has no use for, and NULL where they were not given.
check_idle <- function(arguments, type, call = rlang::caller_env()) {
  given <- Filter(Negate(is.null), arguments)
  if (length(given) > 0) {
    wanted <- paste0("left out where the type is \"", type, "\"")
    raise_bad_argument(given[[1]], wanted, names(given)[1], call)
  }
}
