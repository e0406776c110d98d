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
  origin <- new_origin("study_labs", quote(votes), environment())
  chosen <- choose_columns(as.list(votes), by, "by", origin)
  lab <- if (length(chosen) > 0) combine_labels(as.list(votes)[chosen], origin)
  refuse_if(
    anyNA(lab), "label", "Every vote needs a lab.",
    x = "The lab is missing in {origin$place(which(is.na(lab)))}.",
    i = "Fill in the label, or remove the vote."
  )
  refuse_if(
    length(unique(lab)) < 2, "column",
    "{.arg by} must split the votes into two or more labs, not {length(unique(lab))}.",
    i = "The columns are {name_some(names(votes), 20)}."
  )

  fitted <- lapply(split(seq_along(lab), factor(lab, unique(lab))), function(rows) {
    score_by_methods(study, study$votes[rows, ])
  })
  table <- do.call(rbind, lapply(study$methods, function(method) {
    scores <- lapply(fitted, function(own) own$scores[[method]])
    tibble::tibble(method = method, compare_pairs(scores, c("lab1", "lab2")))
  }))
  uncorrelated <- unique(paste(table$lab1, "with", table$lab2)[is.na(table$pearson)])
  warn_if(
    length(uncorrelated) > 0, "no_overlap", "Some pairs of labs have no correlation.",
    x = "It is {.code NA} for {name_some(uncorrelated)}.",
    i = "A pair needs three stimuli in common, under the same labels, whose scores differ."
  )
  new_study(table, "labs", join_logs(fitted))
}
