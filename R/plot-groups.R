#' @rdname plot-quality
#' @export
autoplot.opinionscores_groups <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  by <- plot_setting(object, "by")
  conf.level <- plot_setting(object, "conf.level")
  check_plot_table(object, c(by, setdiff(group_figures, "favourite")))
  labels <- name_combinations(.subset(object, by))
  place <- place_rows(merit(object$bias, object), labels, sort)
  styles <- data.frame(
    status = c("Differs from the others", "Not significant", "Not testable"),
    colour = unname(plot_colours[c("vermilion", "grey", "black")]), shape = c(16, 1, 4)
  )
  titles <- c(title_with_interval("Bias", conf.level), "Departure in preference")
  unbounded <- rep(NA_real_, nrow(object))
  differs <- c(object$bias.p.value, object$preference.p.value) < 1 - conf.level
  rows <- tibble::tibble(
    group = rep(labels, 2), row = rep(place, 2), figure = gl(2, nrow(object), labels = titles),
    estimate = c(object$bias, object$preference), conf.low = c(object$bias.low, unbounded),
    conf.high = c(object$bias.high, unbounded),
    status = factor(match(differs, c(TRUE, FALSE, NA)), 1:3, styles$status)
  )
  mapping <- ggplot2::aes(.data$estimate, .data$row, colour = .data$status, shape = .data$status)
  ggplot2::ggplot(rows, mapping) +
    layer_of_zero() +
    layers_of_intervals(nrow(object)) +
    # A departure is in the unit of the bias, and a small one should look small.
    ggplot2::geom_blank(
      ggplot2::aes(.data$extent), inherit.aes = FALSE,
      data = data.frame(
        figure = rows$figure[nrow(rows)], extent = max(abs(object$bias), 0, na.rm = TRUE)
      )
    ) +
    scale_status(styles) +
    ggplot2::facet_wrap("figure", nrow = 1, scales = "free_x", strip.position = "bottom") +
    ggplot2::labs(x = NULL) +
    theme_scores() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(12, "pt")) +
    axis_of_rows(
      paste0(shorten_labels(labels, 24), " (n = ", object$n.subjects, ")"), place,
      paste(by, collapse = "/"), NULL,
      width = 40
    ) +
    caption_of(
      describe_bias(object),
      "The departure is the typical gap to the others that severity leaves unexplained.",
      if (anyNA(rows$estimate)) "A figure that the votes cannot give is left out."
    )
}

#' @rdname plot-quality
#' @export
plot.opinionscores_groups <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}
