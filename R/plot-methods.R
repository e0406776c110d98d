#' Plot a comparison of methods
#'
#' Draws a row for each method, and a panel each for NBIC, the mean length of the confidence
#' intervals and, where the table has it, the cross-validated prediction error of the quality. Lower
#' is better in all, within the limits that [compare_methods()] states. A method that excluded
#' subjects says how many beside its name.
#'
#' @param object A table from [compare_methods()]. Its rows are drawn in their order.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @family plots and reports
#' @examples
#' autoplot(compare_methods(lab_votes))
#' @name plot-methods
NULL

#' @rdname plot-methods
#' @export
autoplot.opinionscores_methods <- function(object, ...) {
  check_no_dots(...)
  titles <- c(
    nbic = "NBIC", ci.length = "Mean CI length", holdout.rmse = "Held-out RMSE",
    holdout.quality.rmse = "Held-out RMSE of quality"
  )
  shown <- intersect(names(titles), names(object))
  shown <- setdiff(shown, if ("holdout.quality.rmse" %in% shown) "holdout.rmse")
  check_plot_table(object, c("method", if (length(shown) == 0) "nbic"))
  place <- seq_len(nrow(object))
  method <- as_method_factor(object$method)
  rows <- stack_figures(object, titles[shown], method = method, row = place, values_to = "value")
  each <- function(f) unsplit(lapply(split(rows$value, rows$figure), f), rows$figure)
  middle_of <- function(x) if (all(is.na(x))) 0 else mean(range(x, na.rm = TRUE))
  rows$text <- each(label_figures)
  rows$text_at <- each(function(x) replace(x, is.na(x), middle_of(x)))
  excluded <- zero_if_unknown(object[["n.excluded"]] %||% 0)
  names <- paste0(object$method, ifelse(excluded > 0, paste0(" (", excluded, " excluded)"), ""))
  ggplot(rows, aes(.data$value, .data$row)) +
    geom_point(size = 2.5, stroke = 0.8, na.rm = TRUE) +
    ggplot2::geom_text(
      aes(.data$text_at, label = .data$text, vjust = ifelse(is.na(.data$value), 0.5, -1.1)),
      colour = "grey15", size = 2.7
    ) +
    scale_methods(method) + ggplot2::coord_cartesian(clip = "off") +
    scale_x_continuous(n.breaks = 4, expand = c(0.2, 0), guide = sparse_axis()) +
    panel_for_each("figure") + theme_scores() + theme(legend.position = "none") +
    axis_of_rows(names, place)
}
