#' Plot a comparison of methods
#'
#' Draws a row for each method, and a panel each for NBIC, the mean length of the confidence
#' intervals and, where the table has it, the cross-validated prediction error of the quality. Lower
#' is better in all, within the limits that [compare_methods()] states. A method that excluded
#' subjects says how many beside its name.
#'
#' @param object,x A table from [compare_methods()]. Its rows are drawn in their order.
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
  if ("holdout.quality.rmse" %in% shown) {
    shown <- setdiff(shown, "holdout.rmse")
  }
  check_plot_table(object, c("method", if (length(shown) == 0) "nbic"))
  titles <- titles[shown]
  place <- seq_len(nrow(object))
  rows <- do.call(rbind, lapply(shown, function(name) {
    value <- as.double(object[[name]])
    tibble::tibble(
      method = as_method_factor(object$method), figure = factor(titles[[name]], titles),
      row = place, value = value, text = label_figures(value),
      text_at = ifelse(is.na(value), middle_of(value), value),
      lift = ifelse(is.na(value), 0.5, -1.1)
    )
  }))
  excluded <- zero_if_unknown(object[["n.excluded"]] %||% 0)
  names <- paste0(object$method, ifelse(excluded > 0, paste0(" (", excluded, " excluded)"), ""))
  mapping <- ggplot2::aes(.data$value, .data$row, colour = .data$method, shape = .data$method)
  ggplot2::ggplot(rows, mapping) +
    ggplot2::geom_point(size = 2.5, stroke = 0.8, na.rm = TRUE) +
    ggplot2::geom_text(
      ggplot2::aes(.data$text_at, label = .data$text, vjust = .data$lift),
      colour = "grey15", size = 2.7
    ) +
    scale_methods(object$method) +
    ggplot2::coord_cartesian(clip = "off") +
    ggplot2::scale_x_continuous(
      n.breaks = 4, expand = ggplot2::expansion(mult = 0.2),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::facet_wrap("figure", nrow = 1, scales = "free_x", strip.position = "bottom") +
    ggplot2::labs(x = NULL) +
    theme_scores() +
    ggplot2::theme(legend.position = "none", panel.spacing.x = ggplot2::unit(12, "pt")) +
    axis_of_rows(names, place, NULL, NULL)
}

#' @rdname plot-methods
#' @export
plot.opinionscores_methods <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

middle_of <- function(x) {
  if (all(is.na(x))) 0 else mean(range(x, na.rm = TRUE))
}
