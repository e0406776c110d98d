#' Plot the votes as a heat map
#'
#' Draws a row for each stimulus and a column for each subject. A subject who votes at random shows
#' as a speckled column, and one who always votes the same as a plain one. A missing vote is white,
#' and repeated votes show as their mean.
#'
#' Beyond 300 stimuli or 160 subjects, neighbours share a cell, which shows the mean of their votes.
#' The plot then says so. Take a subset of the votes to see them singly.
#'
#' @param object,x Votes from [as_votes()] or [read_votes()].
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
  stimuli <- unique(votes$stimulus)
  panel <- unique(votes$subject)
  stimulus <- match(votes$stimulus, stimuli)
  subject <- match(votes$subject, panel)
  means <- mean_by(votes$score, stimulus)
  # Rounded against the spread, so that equally severe subjects tie whatever the order of the sums.
  severity <- mean_by(merit(means[stimulus] - votes$score, votes), subject)
  severity <- round(zero_if_unknown(severity / diff(range(votes$score))), 10)
  rows <- place_rows(merit(means, votes), stimuli, sort)
  columns <- place_rows(severity, panel, sort)
  down <- pool_places(rows[stimulus], most_vote_cells[["stimuli"]])
  across <- pool_places(columns[subject], most_vote_cells[["subjects"]])

  key <- down$pool * most_vote_cells[["subjects"]] + across$pool
  first <- !duplicated(key)
  cells <- tibble::tibble(
    stimulus = if (down$size == 1) votes$stimulus[first] else NA_character_,
    subject = if (across$size == 1) votes$subject[first] else NA_character_,
    row = down$middle[first], column = across$middle[first],
    score = mean_by(votes$score, match(key, key[first]))
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$score)) +
    ggplot2::geom_raster() +
    scale_merit(votes, limits = range(scale_of(votes), votes$score)) +
    ggplot2::labs(fill = title_of_score(votes, "Score")) +
    theme_scores() +
    theme_cells() +
    axis_of_rows(
      stimuli, rows, "Stimulus", title_of_order("Stimuli", "by mean score", sort),
      padding = 0
    ) +
    axis_of_rows(
      panel, columns, "Subject", title_of_order("Subjects", "from severe to lenient", sort),
      axis = "x", padding = 0, width = 20
    ) +
    caption_of(describe_cells(down$size, across$size, nrow(cells) < nrow(votes)))
}

#' @rdname plot-votes
#' @export
plot.opinionscores_votes <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

# The heat map is taller than it is wide.
most_vote_cells <- c(stimuli = 300, subjects = 160)

describe_cells <- function(stimuli, subjects, shared) {
  if (stimuli * subjects > 1) {
    paste0(
      "A cell is the mean of the votes of ", count_of(subjects, "subject"), " on ",
      count_of(stimuli, "stimulus", "stimuli"), "."
    )
  } else if (shared) {
    "Repeated votes are shown as their mean."
  }
}
