# The one constructor of votes. It checks nothing: `columns` is a list or data frame that begins
# with `subject` and `stimulus` (character) and `score` (double).
new_votes <- function(columns, metadata = list()) {
  votes <- tibble::new_tibble(
    as.list(columns)[seq_along(columns)],
    nrow = length(columns[["score"]]), class = "opinionscores_votes"
  )
  state_metadata(votes, metadata)
}

#' @importFrom tibble tbl_sum
#' @export
tbl_sum.opinionscores_votes <- function(x, ...) {
  scale <- scale_of(x)
  c(
    Votes = describe_size(nrow(x), length(unique(x$subject)), length(unique(x$stimulus))),
    Scale = if (!is.null(scale)) paste(scale[1], "to", scale[2]),
    Better = current_metadata(x)$better,
    NextMethod()[-1]
  )
}
