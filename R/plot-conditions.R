#' Plot the ranking of conditions, and which pairs differ significantly
#'
#' A table from [conditions()] is drawn as a ranking with confidence intervals, the best at the top.
#' Two conditions can differ significantly although their intervals overlap: the plot of
#' [compare_quality()] says which do. The letters of `conditions(rank = TRUE)` stand at the right,
#' or beyond a dozen conditions the ranks that the tests leave possible. The axis spans the rating
#' scale, if that was declared. With `along`, a table from `conditions(by = )` is drawn as curves,
#' like [the scores of stimuli][plot-quality].
#'
#' A pair is significantly different where its adjusted p-value is under `1 - conf.level`, with the
#' level given to [compare_quality()]. There are two pictures:
#'
#' * `"matrix"` has a row and a column for each label, and says whether the row's score is higher or
#'   lower than the column's. Beyond 200 labels, neighbours share a cell, which shows their most
#'   common verdict.
#' * `"differences"` has a row for each pair, with the difference and its confidence interval. The
#'   intervals are not adjusted, so one can exclude 0 although its pair is not significantly
#'   different.
#'
#' @param object A table from [conditions()] or [compare_quality()]. Its rows may be filtered and
#'   sorted.
#' @param type A string, `"matrix"` or `"differences"`. `NULL` takes the matrix for all or most
#'   pairs of four labels or more, and the differences for a baseline or a few chosen pairs.
#' @param sort `TRUE` or `FALSE`: whether to put the best first, or to keep the order of the table.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @inheritSection plot-fit Size and labels
#' @family plots and reports
#' @examples
#' fit <- fit_scores(crowd_votes)
#' autoplot(conditions(fit))
#' autoplot(compare_quality(fit, by = "condition"))
#' autoplot(compare_quality(fit, by = "condition", baseline = "natural"))
#' @name plot-conditions
NULL

#' @rdname plot-conditions
#' @export
autoplot.opinionscores_conditions <- function(object, sort = TRUE, ..., along = NULL, by = NULL) {
  check_no_dots(...)
  check_flag(sort)
  named_by <- attr(object, "by", exact = TRUE) %||% "condition"
  check_plot_table(object, c(named_by, "estimate", "conf.low", "conf.high"))
  curves <- rlang::enquos(along = along, by = by)
  if (choose_picture(NULL, c("ranking", "curves"), curves) == "curves") {
    return(plot_curves(object, curves))
  }
  rows <- new_table(as.list(object))
  labels <- name_combinations(rows[named_by])
  rows$row <- place_rows(merit(rows$estimate, object), labels, sort)
  marks <- if (nrow(rows) <= most_named_rows) rank_marks(rows[setdiff(names(rows), named_by)])
  title <- capitalise(paste(named_by, collapse = "/"))
  many <- title_of_order("Conditions", "by quality", sort)
  plot_intervals(rows, title_of_intervals(object)) + whole_scale(object) +
    axis_of_rows(labels, rows$row, title, many, opposite = marks$text) +
    caption_of(marks$meaning, describe_gaps(rows, labels, "condition"))
}

# More conditions than this have more letters than a reader can match.
most_legible_letters <- 12

# What stands beside each condition of a ranking: its `text`, its `meaning`, and the titles of its
# `columns`.
rank_marks <- function(table) {
  has_range <- all(c("rank.low", "rank.high") %in% names(table))
  has_letters <- !all(is.na(table[["group"]]))
  if (has_range && (nrow(table) > most_legible_letters || !has_letters)) {
    text <- paste0(table$rank.low, "-", table$rank.high)
    list(
      text = ifelse(table$rank.low == table$rank.high, table$rank.low, text),
      columns = c(rank.low = "Possible ranks from", rank.high = "to"),
      meaning = "At the right are the ranks that the tests leave possible."
    )
  } else if (has_letters) {
    list(
      text = table$group, columns = c(group = "Letters"),
      meaning = "Conditions that share a letter are not significantly different."
    )
  }
}
