#' Plot BD-rates and rate-quality curves
#'
#' * `"rate"` has a row for each content and one overall, with the change in rate and its confidence
#'   interval. Its axis is logarithmic, so half and twice the rate lie equally far from no change.
#' * `"quality"` shows the change in quality in the same way.
#' * `"curves"` has a panel for each content, with the scores and the curves that were compared.
#'
#' @param object A table from [compare_rates()]. Its rows may be filtered.
#' @param type A string: `"rate"`, `"quality"` or `"curves"`.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @family plots and reports
#' @examples
#' rates <- compare_rates(fit_scores(lab_votes), bitrate, codec, "h264", data = lab_rates)
#' autoplot(rates)
#' autoplot(rates, type = "curves")
#' @name plot-rates
NULL

#' @rdname plot-rates
#' @export
autoplot.opinionscores_rates <- function(object, type = "rate", ...) {
  check_no_dots(...)
  check_choice(type, c("rate", "quality", "curves"))
  roles <- plot_setting(object, "roles")
  baseline <- plot_setting(object, "baseline")
  keys <- rate_keys(object)
  check_plot_table(object, c(keys, "content", "overall"))
  if (type == "curves") {
    points <- plot_setting(object, "points")
    return(plot_rate_curves(object, points, plot_setting(object, "curves"), roles, baseline))
  }
  check_plot_table(object, paste0(type, c(".change", ".low", ".high")))
  plot_rate_changes(object, type, keys, baseline)
}

# A factor for panels, from the columns that tell them apart.
label_panels <- function(columns) {
  labels <- lapply(unname(columns), function(x) shorten_labels(as_labels(x)))
  labels <- name_combinations(labels)
  factor(labels, unique(labels[do.call(order, unname(as.list(columns)))]))
}

plot_rate_changes <- function(table, type, keys, baseline) {
  contents <- sort(unique(table$content[!table$overall]))
  names <- c(contents, if (any(table$overall)) "Overall")
  figure <- function(suffix) {
    value <- table[[paste0(type, suffix)]]
    if (type == "rate") 1 + value / 100 else value
  }
  rows <- tibble::tibble(
    content = table$content, overall = table$overall, panel = label_panels(as.list(table)[keys]),
    row = ifelse(table$overall, length(names), match(table$content, contents)),
    estimate = figure(".change"), conf.low = figure(".low"), conf.high = figure(".high")
  )
  extended <- type == "rate" & (table[["n.extrapolated"]] %||% 0) > 0
  rows$status <- factor(rows$overall + 2 * extended, 0:3)
  title <- paste("Change in", if (type == "rate") "rate" else "score", "from")
  title <- paste(title, shorten_labels(baseline))
  title <- if (type == "rate") title else title_of_score(table, title)
  title <- title_with_interval(title, attr(table, "conf.level", exact = TRUE))
  plot_intervals(rows, title, length(names), zero = as.double(type == "rate")) +
    scale_status(rows$status, rep(plot_colours[c("black", "blue")], 2), c(16, 15, 1, 0)) +
    (if (type == "rate") scale_per_cent()) + facet_wrap("panel") + theme(legend.position = "none") +
    axis_of_rows(names, seq_along(names), NULL, "Contents, and last the overall figure") +
    caption_of(
      if (any(extended)) "Open marks rest on extending a curve.",
      describe_gaps(rows, seq_len(nrow(rows)), "row")
    )
}

# Ratios on a logarithmic axis, named as changes in per cent.
scale_per_cent <- function() {
  ggplot2::scale_x_log10(
    breaks = function(limits) {
      wide <- c(0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 4, 10, 30, 100)
      if (limits[2] / limits[1] > 5) wide else pretty(limits)
    },
    labels = function(ratio) {
      change <- round(100 * (ratio - 1), 6)
      paste0(ifelse(change > 0, "+", ""), change, "%")
    },
    guide = sparse_axis()
  )
}

plot_rate_curves <- function(table, points, curves, roles, baseline) {
  key <- roles[["by"]]
  is_split <- "within" %in% names(roles)
  rows <- vctrs::vec_rbind(point = points[names(curves)], curve = curves, .names_to = "drawn")
  shown <- as_labels(rows$by) %in% c(baseline, as_labels(table[[key]])) &
    (rows$content %in% table$content | all(table$overall))
  rows <- rows[shown & (if (is_split) rows$within %in% table[[roles[["within"]]]] else TRUE), ]
  rows$by <- factor(as_labels(rows$by), levels(as_key(points$by)))
  rows$panel <- label_panels(rows[c("content", if (is_split) "within")])
  mapping <- aes(.data$rate, .data$score, colour = .data$by, shape = .data$by)
  ggplot(rows[rows$drawn == "point", ], mapping) +
    geom_line(data = rows[rows$drawn == "curve", ], linewidth = 0.5) + geom_point(size = 1.3) +
    scale_keys(rows$by) + scale_along(rows$rate) + facet_wrap("panel") + theme_scores() +
    labs(x = roles[["rate"]], y = title_of_score(table), colour = key, shape = key)
}
