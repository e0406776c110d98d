#' Study whether labs get the same scores
#'
#' Fits the votes of each lab alone and compares the scores of every pair of labs. A method that
#' copes better with bias and noise makes the labs agree better. Any grouping of the votes can stand
#' in for labs: sessions, devices, countries. To test whether they differ in severity or in
#' what they prefer, use `subjects(fit, by = lab)`.
#'
#' @inheritParams study_corruption
#' @param by One or more columns of `votes`, as bare names or strings: the lab of each vote.
#' @return A tibble with a row for each method and pair of labs: `method`, `lab1` and `lab2`
#'   (character), the correlations `pearson` and `spearman`, and the mean and standard deviation of
#'   the first lab's scores less the second's, `mean.diff` and `sd.diff`. They are taken over the
#'   stimuli that both labs have a score for. Where those are too few, or too alike for a
#'   correlation, the figure is `NA` and a warning says so.
#' @family studies
#' @export
#' @examples
#' votes <- lab_votes
#' votes$lab <- ifelse(votes$subject <= "s12", "north", "south")
#' study_labs(votes, by = lab, methods = c("mos", "bt500", "ap"))
study_labs <- function(votes, by = "lab", methods = c("mos", "bt500", "p913", "ap", "calibrated"),
                       ...) {
  by <- rlang::enquo(by)
  votes <- take_scored(coerce_votes(votes))
  study <- prepare_study(votes, methods, ...)
  lab <- find_labs(votes, by, rlang::current_env())

  fitted <- lapply(split(seq_along(lab), factor(lab, unique(lab))), function(rows) {
    score_by_methods(study, study$votes[rows, ])
  })
  table <- stack_tables(lapply(seq_along(study$methods), function(index) {
    scores <- pluck_each(pluck_each(fitted, index), "scores")
    tibble::tibble(method = study$methods[index], compare_pairs(scores, c("lab1", "lab2")))
  }))
  warn_of_uncorrelated(table[is.na(table$pearson), ])
  new_study(table, "labs", pluck_each(unlist(unname(fitted), recursive = FALSE), "log"))
}

find_labs <- function(votes, by, call) {
  origin <- new_origin("study_labs", quote(votes), call)
  columns <- as.list(votes)
  chosen <- choose_columns(columns, by, "by", origin)
  lab <- if (length(chosen) > 0) combine_labels(columns[chosen], origin)
  if (anyNA(lab)) {
    raise_error(
      "label",
      c(
        "Every vote needs a lab.",
        x = "The lab is missing in {origin$place(which(is.na(lab)))}.",
        i = "Fill in the label, or remove the vote."
      ),
      call = call
    )
  }
  if (length(unique(lab)) < 2) {
    raise_error(
      "column",
      c(
        "{.arg by} must split the votes into two or more labs, not {length(unique(lab))}.",
        i = "The columns are {name_some(names(columns), 20)}."
      ),
      call = call
    )
  }
  lab
}

warn_of_uncorrelated <- function(table) {
  if (nrow(table) > 0) {
    raise_warning("no_overlap", c(
      "Some pairs of labs have no correlation.",
      x = "It is {.code NA} for {name_some(unique(paste(table$lab1, 'with', table$lab2)))}.",
      i = "A pair needs three stimuli in common, under the same labels, whose scores differ."
    ))
  }
}
