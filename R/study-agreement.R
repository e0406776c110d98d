#' Study whether methods give the same scores
#'
#' Fits each method to the same votes and compares the scores of every pair of methods.
#'
#' @inheritParams study_corruption
#' @param methods A character vector of two or more methods of [fit_scores()].
#' @return A tibble with a row for each pair: `method1` and `method2` (character), the correlations
#'   `pearson` and `spearman`, and the mean and standard deviation of the first's scores less the
#'   second's, `mean.diff` and `sd.diff`. They are taken over the stimuli that both have a score
#'   for, and are `NA` where those are too few, or too alike for a correlation. The attribute
#'   `"scores"` is a matrix of the scores, with a row a stimulus and a column a method.
#' @family studies
#' @export
#' @examples
#' study_agreement(lab_votes, c("mos", "p913", "ap"))
study_agreement <- function(votes, methods = c("mos", "bt500", "p913", "ap", "calibrated"), ...) {
  study <- prepare_study(votes, methods, ...)
  check_argument(methods, length(study$methods) > 1, "two or more different methods")
  fitted <- score_by_methods(study)
  table <- compare_pairs(fitted$scores, c("method1", "method2"))
  new_study(table, "agreement", fitted$log, scores = do.call(cbind, fitted$scores))
}

# A row for every pair in a named list of scores; `columns` take the two names.
compare_pairs <- function(scores, columns) {
  pairs <- utils::combn(length(scores), 2)
  figures <- do.call(rbind, Map(compare_scores, unname(scores[pairs[1, ]]), scores[pairs[2, ]]))
  labels <- stats::setNames(list(names(scores)[pairs[1, ]], names(scores)[pairs[2, ]]), columns)
  tibble::tibble(!!!labels, as.data.frame(figures)[colnames(figures) != "n"])
}

# Both are scores named by stimulus.
compare_scores <- function(first, second) {
  second <- second[match(names(first), names(second))]
  shared <- !is.na(first) & !is.na(second)
  first <- first[shared]
  second <- second[shared]
  correlated <- length(first) > 2 && has_spread(first) && has_spread(second)
  c(
    n = length(first),
    pearson = if (correlated) stats::cor(first, second) else NA,
    spearman = if (correlated) stats::cor(rank_scores(first), rank_scores(second)) else NA,
    mean.diff = mean_of_known(first - second), sd.diff = stats::sd(first - second)
  )
}

# Means of whole scores often tie, and the order of a sum must not decide whether they do.
rounding_error <- function(x) {
  1e-12 * max(abs(x), 0, na.rm = TRUE)
}

rank_scores <- function(x) {
  sorted <- order(x)
  x[sorted] <- cumsum(c(TRUE, diff(x[sorted]) > rounding_error(x)))
  rank(x)
}

has_spread <- function(x) {
  isTRUE(stats::sd(x, na.rm = TRUE) > rounding_error(x))
}
