# The classes that votes and the tables made of them keep through base R and dplyr.

fact_classes <- c("opinionscores_votes", "opinionscores_facts")

# `result` stays votes while it is a tibble with the columns that votes need. Any other table is
# audited afresh when it is fitted, but while it may hold scores it must not forget which direction
# is better, or what was subtracted. Its class only keeps those facts. Groups stay as they are.
restore_votes <- function(result, from, may_be_votes = inherits(from, "opinionscores_votes")) {
  if (!is.data.frame(result) || !inherits(from, fact_classes)) {
    return(result)
  }
  facts <- facts_of(from)
  kind <- "opinionscores_votes"
  if (!may_be_votes || !inherits(result, "tbl_df") || anyNA(match(required_roles, names(result)))) {
    facts <- if (any(vapply(result, is.numeric, NA))) facts[names(facts) != "scale"]
    kind <- if (length(facts) > 0) "opinionscores_facts"
  }
  class(result) <- c(kind, class(result)[!class(result) %in% fact_classes])
  with_facts(result, facts)
}

#' @rawNamespace S3method("[", opinionscores_votes, subset_votes)
#' @rawNamespace S3method("[", opinionscores_facts, subset_votes)
subset_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method("[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[<-", opinionscores_facts, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_facts, assign_in_votes)
assign_in_votes <- function(x, ..., value) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method("$<-", opinionscores_votes, assign_column_of_votes)
#' @rawNamespace S3method("$<-", opinionscores_facts, assign_column_of_votes)
assign_column_of_votes <- function(x, name, value) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method("names<-", opinionscores_votes, rename_votes)
#' @rawNamespace S3method("names<-", opinionscores_facts, rename_votes)
rename_votes <- function(x, value) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method(as.data.frame, opinionscores_votes, plain_votes)
plain_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method(transform, opinionscores_votes, transform_votes)
#' @rawNamespace S3method(transform, opinionscores_facts, transform_votes)
transform_votes <- function(`_data`, ...) { # nolint: object_name_linter. The generic's name.
  restore_votes(NextMethod(), `_data`)
}

#' @rawNamespace S3method(merge, opinionscores_votes, merge_votes)
#' @rawNamespace S3method(merge, opinionscores_facts, merge_votes)
merge_votes <- function(x, y, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method(cbind, opinionscores_votes, bind_to_votes)
#' @rawNamespace S3method(cbind, opinionscores_facts, bind_to_votes)
bind_to_votes <- function(..., deparse.level = 1) {
  restore_votes(cbind.data.frame(...), Find(function(x) inherits(x, fact_classes), list(...)))
}

#' @rawNamespace S3method(dplyr::summarise, opinionscores_votes, summarise_votes)
#' @rawNamespace S3method(dplyr::summarise, opinionscores_facts, summarise_votes)
summarise_votes <- function(.data, ...) {
  restore_votes(NextMethod(), .data, may_be_votes = FALSE)
}

#' @rawNamespace S3method(dplyr::dplyr_reconstruct, opinionscores_votes, reconstruct_votes)
#' @rawNamespace S3method(dplyr::dplyr_reconstruct, opinionscores_facts, reconstruct_votes)
reconstruct_votes <- function(data, template) {
  restore_votes(NextMethod(), template)
}

# dplyr builds grouped tables anew in the methods below, which would lose the class.

#' @rawNamespace S3method(dplyr::dplyr_row_slice, opinionscores_votes, slice_votes)
#' @rawNamespace S3method(dplyr::dplyr_row_slice, opinionscores_facts, slice_votes)
slice_votes <- function(data, i, ...) {
  restore_votes(NextMethod(), data)
}

#' @rawNamespace S3method(dplyr::dplyr_col_modify, opinionscores_votes, modify_votes)
#' @rawNamespace S3method(dplyr::dplyr_col_modify, opinionscores_facts, modify_votes)
modify_votes <- function(data, cols) {
  restore_votes(NextMethod(), data)
}

#' @rawNamespace S3method(dplyr::group_by, opinionscores_votes, group_votes)
#' @rawNamespace S3method(dplyr::group_by, opinionscores_facts, group_votes)
group_votes <- function(.data, ...) {
  restore_votes(NextMethod(), .data)
}

#' @rawNamespace S3method(dplyr::rowwise, opinionscores_votes, group_votes_by_row)
#' @rawNamespace S3method(dplyr::rowwise, opinionscores_facts, group_votes_by_row)
group_votes_by_row <- function(data, ...) {
  restore_votes(NextMethod(), data)
}

#' @rawNamespace S3method(dplyr::ungroup, opinionscores_votes, ungroup_votes)
#' @rawNamespace S3method(dplyr::ungroup, opinionscores_facts, ungroup_votes)
ungroup_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}
