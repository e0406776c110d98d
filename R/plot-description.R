#' Plot the distribution of the votes
#'
#' Draws a row for each group of [describe_votes()]: stacked shares for categories, and otherwise a
#' box plot, whose whiskers reach the least and the greatest vote and whose point is the mean.
#'
#' A table from [panel_reliability()] is drawn as each stimulus's standard deviation against its
#' MOS, with the curve of the SOS parameter.
#'
#' @param object A table from [describe_votes()] or [panel_reliability()]. Its rows may be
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
  title <- if (length(by) > 0) capitalise(paste(by, collapse = "/"))
  many <- title_of_order("Groups of votes", "by mean score", sort)
  plot + theme_scores() + axis_of_rows(labels, rows$row, title, many)
}

plot_shares <- function(rows, shares, table) {
  share <- as.matrix(rows[shares])
  bars <- vctrs::vec_rep(rows[setdiff(names(rows), shares)], length(shares))
  bars$category <- gl(length(shares), nrow(rows), labels = sub("share.", "", shares, fixed = TRUE))
  bars$share <- as.vector(share)
  bars$reached <- as.vector(share %*% upper.tri(diag(length(shares)), diag = TRUE))
  half <- if (nrow(rows) > most_named_rows) 0.5 else 0.42
  ggplot(bars[bars$share > 0, ], aes(
    xmin = .data$reached - .data$share, xmax = .data$reached, ymin = .data$row - half,
    ymax = .data$row + half, fill = .data$category
  )) +
    ggplot2::geom_rect(show.legend = TRUE) +
    ggplot2::scale_fill_viridis_d(direction = merit(1, table), drop = FALSE) +
    scale_x_continuous(breaks = 0:2 / 2, labels = c("0", "50%", "100%"), expand = c(0, 0)) +
    guides(fill = guide_legend(nrow = 1, title.position = "top")) +
    labs(x = "Share of the votes", fill = title_of_score(table, "Vote"))
}

plot_boxes <- function(rows, table) {
  ggplot(rows, aes(y = .data$row)) +
    geom_linerange(aes(xmin = .data$min, xmax = .data$max), linewidth = 0.3) +
    ggplot2::geom_crossbar(
      aes(.data$median, xmin = .data$q1, xmax = .data$q3),
      orientation = "y", width = 0.6, linewidth = 0.3, fill = "grey88"
    ) +
    geom_point(aes(.data$mos), colour = plot_colours[["vermilion"]], size = 1) +
    whole_scale(table) +
    labs(x = title_of_score(table, "Vote")) +
    caption_of("Boxes show the quartiles, whiskers the extremes, and points the mean.")
}

#' @rdname plot-description
#' @export
autoplot.opinionscores_reliability <- function(object, ...) {
  check_no_dots(...)
  check_plot_table(object, c("measure", "estimate"))
  sos <- object$estimate[object$measure == "sos"]
  remedy <- "That parameter needs votes with a rating scale, and several on a stimulus."
  refuse_if(!isTRUE(sos >= 0), "plot", "The table has no SOS parameter to plot.", i = remedy)
  ends <- plot_setting(object, "rating_scale")
  points <- plot_setting(object, "points")
  mos <- seq(ends[1], ends[2], length.out = 201)
  curve <- data.frame(mos, sd = sqrt(sos * (mos - ends[1]) * (ends[2] - mos)))
  ggplot(points, aes(.data$mos, .data$sd)) + layers_of_scatter(nrow(points), curve) +
    labs(x = title_of_score(object, "MOS"), y = "Standard deviation of the votes") +
    caption_of(sprintf("A point is a stimulus. The curve has the SOS parameter %.2f.", sos))
}
