#' Plot the distribution of the votes
#'
#' Draws a row for each group of [describe_votes()]: stacked shares for categories, and otherwise a
#' box plot, whose whiskers reach the least and the greatest vote and whose point is the mean.
#'
#' A table from [panel_reliability()] is drawn as each stimulus's standard deviation against its
#' MOS, with the curve of the SOS parameter.
#'
#' @param object,x A table from [describe_votes()] or [panel_reliability()]. Its rows may be
#'   filtered and sorted.
#' @param type A string, `"shares"` or `"box"`. `NULL` takes the shares if the table has them.
#' @inheritParams plot-conditions
#' @inherit plot-fit return
#' @inheritSection plot-fit Size and labels
#' @family plots and reports
#' @examples
#' autoplot(describe_votes(lab_votes, by = condition))
#' autoplot(panel_reliability(lab_votes))
#' @name plot-description
NULL

#' @rdname plot-description
#' @export
autoplot.opinionscores_description <- function(object, type = NULL, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  by <- plot_setting(object, "by")
  shares <- grep("^share[.]-?[0-9]+$", setdiff(names(object), by), value = TRUE)
  type <- type %||% if (length(shares) > 0) "shares" else "box"
  check_choice(type, c(if (length(shares) > 0) "shares", "box"))
  check_plot_table(object, c(by, "mos", if (type == "box") c("min", "q1", "median", "q3", "max")))
  rows <- new_table(as.list(object))
  labels <- if (length(by) > 0) name_combinations(rows[by]) else "All votes"
  rows$row <- place_rows(merit(rows$mos, object), labels, sort)
  plot <- if (type == "shares") plot_shares(rows, shares, object) else plot_boxes(rows, object)
  plot + theme_scores() + axis_of_rows(
    labels, rows$row, if (length(by) > 0) capitalise(paste(by, collapse = "/")),
    title_of_order("Groups of votes", "by mean score", sort)
  )
}

#' @rdname plot-description
#' @export
plot.opinionscores_description <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

plot_shares <- function(rows, shares, table) {
  share <- as.matrix(rows[shares])
  reached <- share %*% upper.tri(diag(length(shares)), diag = TRUE)
  bars <- new_table(c(lapply(rows[setdiff(names(rows), shares)], rep, length(shares)), list(
    category = gl(length(shares), nrow(rows), labels = sub("share.", "", shares, fixed = TRUE)),
    share = as.vector(share), reached = as.vector(reached)
  )))
  half <- if (nrow(rows) > most_named_rows) 0.5 else 0.42
  ggplot2::ggplot(bars[bars$share > 0, ], ggplot2::aes(
    xmin = .data$reached - .data$share, xmax = .data$reached, ymin = .data$row - half,
    ymax = .data$row + half, fill = .data$category
  )) +
    ggplot2::geom_rect(show.legend = TRUE) +
    ggplot2::scale_fill_viridis_d(direction = merit(1, table), drop = FALSE) +
    ggplot2::scale_x_continuous(
      breaks = 0:2 / 2, labels = c("0", "50%", "100%"), expand = c(0, 0)
    ) +
    ggplot2::guides(fill = ggplot2::guide_legend(nrow = 1, title.position = "top")) +
    ggplot2::labs(x = "Share of the votes", fill = title_of_score(table, "Vote"))
}

plot_boxes <- function(rows, table) {
  ggplot2::ggplot(rows, ggplot2::aes(y = .data$row)) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$min, xmax = .data$max), linewidth = 0.3) +
    ggplot2::geom_crossbar(
      ggplot2::aes(.data$median, xmin = .data$q1, xmax = .data$q3),
      orientation = "y", width = 0.6, linewidth = 0.3, fill = "grey88"
    ) +
    ggplot2::geom_point(ggplot2::aes(.data$mos), colour = plot_colours[["vermilion"]], size = 1) +
    whole_scale(table) +
    ggplot2::labs(x = title_of_score(table, "Vote")) +
    caption_of("Boxes show the quartiles, whiskers the extremes, and points the mean.")
}

#' @rdname plot-description
#' @export
autoplot.opinionscores_reliability <- function(object, ...) {
  check_no_dots(...)
  check_plot_table(object, c("measure", "estimate"))
  sos <- object$estimate[object$measure == "sos"]
  if (!isTRUE(sos >= 0)) {
    raise_error("plot", c(
      "The table has no SOS parameter to plot.",
      i = "It needs votes with a rating scale, and several on a stimulus."
    ))
  }
  ends <- plot_setting(object, "rating_scale")
  points <- plot_setting(object, "points")
  mos <- seq(ends[1], ends[2], length.out = 201)
  curve <- data.frame(mos, sd = sqrt(sos * (mos - ends[1]) * (ends[2] - mos)))
  ggplot2::ggplot(points, ggplot2::aes(.data$mos, .data$sd)) +
    ggplot2::geom_point(size = 0.8, alpha = min(0.7, max(0.03, 200 / nrow(points))), na.rm = TRUE) +
    ggplot2::geom_line(data = curve, colour = plot_colours[["blue"]], linewidth = 0.7) +
    ggplot2::labs(x = title_of_score(object, "MOS"), y = "Standard deviation of the votes") +
    theme_scores() +
    caption_of(sprintf("A point is a stimulus. The curve has the SOS parameter %.2f.", sos))
}

#' @rdname plot-description
#' @export
plot.opinionscores_reliability <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}
