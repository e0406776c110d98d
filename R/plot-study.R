#' Plot a study
#'
#' `autoplot()` makes a ggplot of the result of a `study_*()` function, and `plot()` draws it. Each
#' method has the same colour and shape in all plots. Filter the rows first to show fewer.
#'
#' | study | plot |
#' |---|---|
#' | [study_corruption()] | RMSE against the number of corrupted subjects, or the probability |
#' | [study_recovery()] | estimates and their confidence intervals against the truth |
#' | [study_coverage()] | coverage against the confidence level |
#' | [study_subsample()] | the agreement with all votes against the share of the votes |
#' | [study_agreement()] | for each pair of methods, the difference of scores against their mean |
#' | [study_labs()] | the agreement of each pair of labs, and how far apart they lie |
#'
#' Bands and bars around an RMSE or a coverage are 95% confidence intervals for the Monte Carlo
#' error.
#'
#' @param object The tibble that a study returned.
#' @param statistic A character vector: one or more of `"pearson"`, `"spearman"`, `"mean.diff"` and
#'   `"sd.diff"`, each in a panel of its own.
#' @param ... For `plot()`, the arguments of `autoplot()`. Elsewhere nothing.
#' @return A ggplot object, from `plot()` invisibly.
#' @family plots and reports
#' @name plot-study
#' @examples
#' set.seed(1)
#' autoplot(study_recovery(lab_votes, "ap"))
#' @examplesIf rlang::is_installed(c("future.apply", "progressr"))
#' plot(study_corruption(lab_votes, c("mos", "bt500", "ap"), n_subjects = c(0, 4, 8), runs = 5))
NULL

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_corruption <- function(object, ...) {
  check_no_dots(...)
  table <- study_table(object, c("type", "n.corrupted", "probability", "rmse", "std.error"))
  by_chance <- length(unique(table$probability)) > length(unique(table$n.corrupted))
  table$x <- if (by_chance) table$probability else table$n.corrupted
  table$panel <- in_order_of_rows(paste0(
    capitalise(table$type), " votes",
    if (by_chance) {
      paste(" of", vapply(table$n.corrupted, count_of, "", "subject"))
    } else if (any(table$probability < 1)) {
      paste(", probability", signif(table$probability, 3))
    }
  ))
  table <- with_sampling_interval(table, table$rmse)
  rmse_label <- "RMSE, in standard deviations of the scores"
  if (length(unique(table$x)) == 1) {
    table$panel <- in_order_of_rows(paste0(table$panel, ": ", count_of(table$x[1], "subject")))
    return(plot_each_method(table, "rmse", rmse_label) + expand_limits(x = 0))
  }
  x_label <- if (by_chance) "Probability that a vote is corrupted" else "Corrupted subjects"
  plot_along(table, "rmse", x_label, rmse_label) +
    ggplot2::geom_ribbon(
      aes(ymin = .data$low, ymax = .data$high, fill = .data$method),
      colour = NA, alpha = 0.15, na.rm = TRUE, show.legend = FALSE
    ) +
    (if (!by_chance) scale_x_continuous(breaks = function(x) unique(round(pretty(x))))) +
    expand_limits(y = 0) +
    facet_wrap("panel")
}

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_subsample <- function(object, statistic = c("pearson", "sd.diff"),
                                                   ...) {
  check_no_dots(...)
  table <- stack_statistics(object, statistic, "share")
  table$x <- 100 * table$share
  if (length(unique(table$x)) == 1) {
    label <- paste0("Scores from ", signif(table$x[1], 3), "% of the votes against those from all")
    return(plot_each_method(table, "value", label, scales = "free_x"))
  }
  plot_along(table, "value", "Share of the votes (%)", "Against the scores from all votes") +
    facet_wrap("panel", scales = "free_y")
}

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_labs <- function(object,
                                              statistic = c("pearson", "mean.diff", "sd.diff"),
                                              ...) {
  check_no_dots(...)
  table <- stack_statistics(object, statistic, c("lab1", "lab2"))
  pair <- name_pairs(table$lab1, "and", table$lab2, 20)
  table$pair <- factor(pair, rev(unique(pair)))
  # Dodging counts upwards, and the legend reads from the first method on.
  mapping <- aes(.data$value, .data$pair, group = -as.integer(.data$method))
  gaps <- unique(table[table$panel == statistic_titles[["mean.diff"]], "panel", drop = FALSE])
  plot_by_method(table, mapping) +
    geom_vline(aes(xintercept = 0), gaps, colour = "grey50", linewidth = 0.3) +
    geom_point(position = ggplot2::position_dodge(0.6), size = 1.8, na.rm = TRUE) +
    geom_hline(yintercept = seq_len(nlevels(table$pair) - 1) + 0.5, colour = "grey85") +
    facet_wrap("panel", nrow = 1, scales = "free_x") +
    scale_x_continuous(n.breaks = 4, guide = sparse_axis()) +
    labs(x = NULL, y = "Labs") +
    caption_of(if (nrow(gaps) > 0) {
      "The mean difference is the first lab's scores less the second's: their relative bias."
    }) +
    theme(panel.grid.major.y = element_blank())
}

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_agreement <- function(object, ...) {
  check_no_dots(...)
  check_plot_table(object, c("method1", "method2", "pearson", "mean.diff", "sd.diff"))
  scores <- attr(object, "scores", exact = TRUE)
  refuse_if(
    !all(c(object$method1, object$method2) %in% colnames(scores)), "plot",
    "The table no longer carries the scores of its methods.",
    i = "Plot the result of {.fn study_agreement} as it is, or with fewer rows."
  )
  panel <- sprintf("%s - %s\nPearson %.4f", object$method1, object$method2, object$pearson)
  panel <- in_order_of_rows(panel)
  first <- c(scores[, object$method1])
  second <- c(scores[, object$method2])
  points <- data.frame(
    panel = rep(panel, each = nrow(scores)), mean = (first + second) / 2, change = first - second
  )
  limits <- data.frame(
    panel = panel, change = object$mean.diff + c(outer(object$sd.diff, c(-1.96, 1.96)))
  )
  ggplot(points, aes(.data$mean, .data$change)) +
    geom_hline(yintercept = 0, colour = "grey50", linewidth = 0.3) +
    geom_point(size = 1, stroke = 0, alpha = point_alpha(nrow(scores)), na.rm = TRUE) +
    geom_hline(
      aes(yintercept = .data$change), limits,
      linetype = "dashed", linewidth = 0.3, na.rm = TRUE
    ) +
    facet_wrap("panel") +
    labs(
      x = "Mean of the two scores", y = "Difference of the two scores",
      caption = "A point is a stimulus. Dashed: mean difference \u00b1 1.96 standard deviations."
    ) +
    theme_scores()
}
