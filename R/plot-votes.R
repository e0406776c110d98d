#' Plot the votes as a heat map
#'
#' Draws a row for each stimulus and a column for each subject. A subject who votes at random shows
#' as a speckled column, and one who always votes the same as a plain one. A missing vote is white,
#' and repeated votes show as their mean.
#'
#' Beyond 300 stimuli or 160 subjects, neighbours share a cell, which shows the mean of their votes.
#' The plot then says so. Take a subset of the votes to see them singly.
#'
#' @param object Votes from [as_votes()] or [read_votes()].
#' @param sort `TRUE` or `FALSE`. `TRUE` puts the stimuli with the best mean score on top, and the
#'   subjects from severe to lenient. `FALSE` keeps the order of first appearance, which shows the
#'   design.
#' @param ... For `plot()`, the arguments of `autoplot()`. Elsewhere nothing.
#' @inherit plot-fit return
#' @inheritSection plot-fit Size and labels
#' @family plots and reports
#' @examples
#' autoplot(lab_votes)
#' @name plot-votes
NULL

#' @rdname plot-votes
#' @export
autoplot.opinionscores_votes <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  votes <- take_scored(coerce_votes(object))
  worth <- merit(votes$score, votes)
  stimulus <- number_values(votes$stimulus)
  # Set beside 1 in units of the spread, equal severities tie whatever the order of the sums.
  severity <- 1 + zero_if_unknown((mean_by(worth, stimulus)[stimulus] - worth) / diff(range(worth)))
  by_score <- title_of_order("Stimuli", "by mean score", sort)
  by_severity <- title_of_order("Subjects", "from severe to lenient", sort)
  sides <- list(
    stimulus = grid_side(votes$stimulus, worth, sort, "Stimulus", by_score, most = 300),
    subject = grid_side(votes$subject, severity, sort, "Subject", by_severity, most = 160)
  )
  plot <- plot_cells(sides, function(cell) list(score = mean_by(votes$score, cell)), tiled = FALSE)
  caption <- if (sides$stimulus$size * sides$subject$size > 1) {
    paste0(
      "A cell is the mean of the votes of ", count_of(sides$subject$size, "subject"), " on ",
      count_of(sides$stimulus$size, "stimulus", "stimuli"), "."
    )
  } else if (nrow(plot$data) < nrow(votes)) {
    "Repeated votes are shown as their mean."
  }
  plot + scale_merit(votes, limits = range(scale_of(votes), votes$score)) +
    labs(fill = title_of_score(votes, "Score"), caption = caption)
}
