# The one constructor of votes. It checks nothing: `columns` is a list or data frame that begins
# with `subject` and `stimulus` (character) and `score` (double).
new_votes <- function(columns, facts = list()) {
  votes <- tibble::new_tibble(
    as.list(columns)[seq_along(columns)],
    nrow = length(columns[["score"]]), class = "opinionscores_votes"
  )
  with_facts(votes, facts)
}

required_roles <- c("subject", "stimulus", "score")
stimulus_traits <- c("content", "condition", "is_reference")
vote_roles <- c(required_roles, stimulus_traits)

# Gives `result` the class and facts of `votes` while it has the columns that votes need, and
# takes them away when it has not. Groups stay as they are.
restore_votes <- function(result, votes) {
  if (!is.data.frame(result) || !inherits(votes, "opinionscores_votes")) {
    return(result)
  }
  are_votes <- inherits(result, "tbl_df") && !anyNA(match(required_roles, names(result)))
  others <- class(result)[class(result) != "opinionscores_votes"]
  class(result) <- c(if (are_votes) "opinionscores_votes", others)
  with_facts(result, if (are_votes) facts_of(votes))
}

#' @export
`[.opinionscores_votes` <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method("[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[<-", opinionscores_facts, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_facts, assign_in_votes)
assign_in_votes <- function(x, ..., value) {
  follow_scores(restore_votes(NextMethod(), x), x)
}

#' @rawNamespace S3method("$<-", opinionscores_votes, assign_column_of_votes)
#' @rawNamespace S3method("$<-", opinionscores_facts, assign_column_of_votes)
assign_column_of_votes <- function(x, name, value) {
  follow_scores(restore_votes(NextMethod(), x), x)
}

#' @rawNamespace S3method("names<-", opinionscores_votes, rename_votes)
rename_votes <- function(x, value) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method(dplyr::dplyr_reconstruct, opinionscores_votes, reconstruct_votes)
reconstruct_votes <- function(data, template) {
  restore_votes(NextMethod(), template)
}

# dplyr builds grouped tables anew in the methods below, which would lose the class.

#' @rawNamespace S3method(dplyr::dplyr_row_slice, opinionscores_votes, slice_votes)
slice_votes <- function(data, i, ...) {
  restore_votes(NextMethod(), data)
}

#' @rawNamespace S3method(dplyr::dplyr_col_modify, opinionscores_votes, modify_votes)
#' @rawNamespace S3method(dplyr::dplyr_col_modify, opinionscores_facts, modify_votes)
modify_votes <- function(data, cols) {
  follow_scores(restore_votes(NextMethod(), data), data)
}

#' @rawNamespace S3method(dplyr::group_by, opinionscores_votes, group_votes)
group_votes <- function(.data, ...) {
  restore_votes(NextMethod(), .data)
}

#' @rawNamespace S3method(dplyr::rowwise, opinionscores_votes, group_votes_by_row)
group_votes_by_row <- function(data, ...) {
  restore_votes(NextMethod(), data)
}

#' @rawNamespace S3method(dplyr::ungroup, opinionscores_votes, ungroup_votes)
ungroup_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @importFrom tibble tbl_sum
#' @export
tbl_sum.opinionscores_votes <- function(x, ...) {
  scale <- scale_of(x)
  c(
    Votes = describe_size(nrow(x), length(unique(x$subject)), length(unique(x$stimulus))),
    Scale = if (!is.null(scale)) paste(scale[1], "to", scale[2]),
    Better = if (better_of(x) == "lower") "lower",
    NextMethod()[-1]
  )
}
