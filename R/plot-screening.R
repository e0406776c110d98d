#' Plot a screening of subjects
#'
#' Draws a panel for each statistic that the rule judges by, with its threshold as a dashed line and
#' the failing side shaded. The rejected are marked, and a caption says how the panels combine.
#'
#' @param object A table from [screen_subjects()]. Its rows may be filtered and sorted.
#' @param sort `TRUE` or `FALSE`: whether to put the most suspect subjects first, or to keep the
#'   order of the table.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @inheritSection plot-fit Size and labels
#' @family plots and reports
#' @examples
#' autoplot(screen_subjects(lab_votes, "kurtosis"))
#' autoplot(screen_subjects(lab_votes, "pearson"))
#' @name plot-screening
NULL

# For each rule: the `titles` of the statistics to draw, whether they fail `above` the threshold,
# and the `verdict` where more than one decides.
screening_panels <- list(
  kurtosis = list(
    titles = c(share = "Share of outlying votes", imbalance = "Imbalance of outlying votes"),
    above = "share", verdict = "A subject must fail both to be rejected."
  ),
  attention = list(
    titles = c(
      correlation = "Correlation with the others", probability = "Probability of following them"
    )
  ),
  zscore = list(titles = c(zscore = "Mean absolute z-score"), above = "zscore"),
  gold = list(titles = c(share = "Share of gold questions failed"), above = "share"),
  correlation = list(titles = c(correlation = "Correlation with the mean scores")),
  pearson = list(
    titles = c(pearson = "Correlation by stimulus", pearson.condition = "Correlation by condition"),
    verdict = "A subject must fail both to be rejected."
  ),
  mushra = list(
    titles = c(
      reference.share = "Share of references scored low",
      anchor.share = "Share of anchors scored high"
    ),
    above = c("reference.share", "anchor.share"), verdict = "Failing either rejects a subject."
  )
)

#' @rdname plot-screening
#' @export
autoplot.opinionscores_screening <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  rule <- screening_panels[[plot_setting(object, "rule")]]
  thresholds <- plot_setting(object, "thresholds")
  check_plot_table(object, c("subject", names(rule$titles), "rejected"))
  titles <- known_titles(rule$titles, object)
  if (length(titles) == 0) {
    titles <- rule$titles[1]
  }
  key <- names(titles)[1]
  rows <- stack_subjects(
    object, titles, key, sort, sign = if (key %in% rule$above) 1 else -1,
    status = factor(object$rejected, c(FALSE, TRUE), c("Kept", "Rejected")),
    names_to = "statistic", values_to = "value"
  )
  judged <- intersect(names(titles), names(thresholds)[!is.na(thresholds)])
  limits <- tibble::tibble(
    statistic = factor(titles[judged], titles), threshold = unname(thresholds[judged]),
    end = c(-Inf, Inf)[1 + judged %in% rule$above]
  )
  unknown <- length(unique(rows$subject[is.na(rows$value)]))
  ggplot(rows, aes(.data$value, .data$row)) +
    ggplot2::geom_rect(
      aes(xmin = .data$threshold, xmax = .data$end, ymin = -Inf, ymax = Inf), limits,
      fill = plot_colours[["vermilion"]], alpha = 0.08, inherit.aes = FALSE
    ) +
    geom_vline(aes(xintercept = .data$threshold), limits, linetype = "dashed", linewidth = 0.4) +
    layer_of_points(nrow(object)) + panel_for_each("statistic") + theme_scores() +
    style_of_subjects(rows, sort) +
    caption_of(
      "Shaded: beyond the threshold.", if (length(judged) > 1) rule$verdict,
      if (unknown > 0) paste0("A statistic is undefined for ", count_of(unknown, "subject"), ".")
    )
}
