# A ranking says which direction it took, since nothing in its numbers does.
#' @export
tbl_sum.opinionscores_conditions <- function(x, ...) {
  better <- attr(x, "better", exact = TRUE)
  is_ranked <- "rank" %in% names(x) && !is.null(better)
  c(NextMethod(), Ranking = if (is_ranked) paste(better, "scores are better"))
}
