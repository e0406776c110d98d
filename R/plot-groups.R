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
  bias <- title_with_interval("Bias", conf.level)
  titles <- c(bias = bias, preference = "Departure in preference")
  rows <- stack_figures(object, titles, group = labels, row = place)
  differs <- c(object$bias.p.value, object$preference.p.value) < 1 - conf.level
  verdicts <- c("Differs from the others", "Not significant", "Not testable")
  rows$status <- factor(match(differs, c(TRUE, FALSE, NA)), 1:3, verdicts)
  # A departure is in the unit of the bias, and a small one should look small.
  extent <- replace(rows[nrow(rows), ], "estimate", max(abs(object$bias), 0, na.rm = TRUE))
  names <- paste0(shorten_labels(labels, 24), " (n = ", object$n.subjects, ")")
  plot_intervals(rows, NULL, zero = 0) + ggplot2::geom_blank(data = extent) +
    scale_status(rows$status, plot_colours[c("vermilion", "grey", "black")], c(16, 1, 4)) +
    panel_for_each("figure") +
    axis_of_rows(names, place, paste(by, collapse = "/"), width = 40) +
    caption_of(
      describe_bias(object),
      "The departure is the typical difference from the others that bias leaves unexplained.",
      if (anyNA(rows$estimate)) "A figure that the votes cannot give is left out."
    )
}
