# The classes that votes and the tables made of them keep through base R and dplyr.

# `result` stays votes while it is a tibble with the columns that votes need. Any other table is
# audited afresh when it is fitted, but while it may hold scores it must not forget which direction
# is better, or what was subtracted. Its class only keeps those facts. Groups stay as they are.
# The `step` chose or joined "rows", changed "columns", made a "summary", or did some "other" thing.
restore_votes <- function(result, from, step = "rows",
                          may_be_votes = inherits(from, "opinionscores_votes")) {
  if (!is.data.frame(result) || !inherits(from, fact_classes)) {
    return(result)
  }
  facts <- follow_step(from, result, step)
  kind <- "opinionscores_votes"
  if (!may_be_votes || !inherits(result, "tbl_df") || anyNA(match(required_roles, names(result)))) {
    facts <- if (any(vapply(result, is.numeric, NA))) facts[names(facts) != "scale"]
    kind <- if (length(facts) > 0) "opinionscores_facts"
  }
  class(result) <- c(kind, class(result)[!class(result) %in% fact_classes])
  with_facts(renew_mark(result, from, facts), facts)
}

# A column that the step has changed, or filled from other votes, is left to say so.
renew_mark <- function(result, from, facts) {
  if (!".better" %in% names(result) || identical(facts, facts_of(from, NULL))) {
    return(result)
  }
  marks <- unique(.subset2(result, ".better"))
  is_untouched <- length(marks) == 1 && identical(marks, unique(.subset2(from, ".better")))
  if (is_untouched && length(facts$better) == 1) mark_direction(result, facts) else result
}

follow_step <- function(from, result, step) {
  watched <- c("subject", "score", ".better")
  is_untouched <- identical(.subset(from, watched), .subset(result, watched))
  if (all(is_untouched, c("subject", "score") %in% names(from), !is.null(attr(from, "profile")))) {
    return(facts_of(from, NULL))
  }
  facts <- current_facts(from)
  if (is.null(facts$profile)) {
    return(facts)
  }
  subject <- .subset2(result, "subject")
  if (is.character(facts$panel) && step == "columns") {
    facts <- follow_subjects(facts, from, subject)
  }
  old <- .subset2(from, "score")
  new <- .subset2(result, "score")
  if (!are_facts_current(facts, old)) {
    return(recognise_scores(facts, new))
  }
  old <- switch(step, rows = new, columns = old, summary = mean_scores_for(result, from))
  if (is.null(new)) out_of_sight(facts) else follow_scores(facts, old, new, subject)
}

# Subjects may get new labels, one for one, and their column another name.
follow_subjects <- function(facts, from, subject) {
  if (is.null(subject)) {
    placed <- intersect(names(facts), c("panel", "differenced", "removed_bias"))
    return(replace(facts, placed, facts_of(from, NULL)[placed]))
  }
  old <- as_labels(.subset2(from, "subject"))
  new <- if (identical(number_values(old), number_values(subject))) as_labels(subject) else old
  map_subjects(facts, function(labels) new[match(labels, old)])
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
  restore_votes(NextMethod(), x, "columns")
}

#' @rawNamespace S3method("$<-", opinionscores_votes, assign_column_of_votes)
#' @rawNamespace S3method("$<-", opinionscores_facts, assign_column_of_votes)
assign_column_of_votes <- function(x, name, value) {
  restore_votes(NextMethod(), x, "columns")
}

#' @rawNamespace S3method("names<-", opinionscores_votes, rename_votes)
#' @rawNamespace S3method("names<-", opinionscores_facts, rename_votes)
rename_votes <- function(x, value) {
  restore_votes(NextMethod(), x, "columns")
}

#' @rawNamespace S3method(as.data.frame, opinionscores_votes, plain_votes)
plain_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method(tibble::as_tibble, opinionscores_votes, plain_tibble)
#' @rawNamespace S3method(tibble::as_tibble, opinionscores_facts, plain_tibble)
plain_tibble <- function(x, ...) {
  keep_direction(NextMethod(), x, "rows")
}

# For verbs that build a plain table, which needs a class only if something is known of its scores.
keep_direction <- function(result, from, step) {
  is_watched <- any(facts_of_scores %in% names(attributes(from)))
  if (is_watched) restore_votes(result, from, step, may_be_votes = FALSE) else result
}

#' @rawNamespace S3method(tidyr::separate, opinionscores_votes, split_votes)
#' @rawNamespace S3method(tidyr::separate, opinionscores_facts, split_votes)
#' @rawNamespace S3method(tidyr::extract, opinionscores_votes, split_votes)
#' @rawNamespace S3method(tidyr::extract, opinionscores_facts, split_votes)
split_votes <- function(data, ...) {
  keep_direction(NextMethod(), data, "columns")
}

#' @rawNamespace S3method(tidyr::pivot_wider, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_wider, opinionscores_facts, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_longer, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_longer, opinionscores_facts, pivot_votes)
pivot_votes <- function(data, ...) {
  keep_direction(NextMethod(), data, "other")
}

#' @rawNamespace S3method(dplyr::group_modify, opinionscores_votes, modify_groups)
#' @rawNamespace S3method(dplyr::group_modify, opinionscores_facts, modify_groups)
modify_groups <- function(.data, ...) {
  keep_direction(NextMethod(), .data, "other")
}

#' @rawNamespace S3method(transform, opinionscores_votes, transform_votes)
#' @rawNamespace S3method(transform, opinionscores_facts, transform_votes)
transform_votes <- function(`_data`, ...) { # nolint: object_name_linter. The generic's name.
  restore_votes(NextMethod(), `_data`, "columns")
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

#' @rawNamespace S3method(rbind, opinionscores_votes, bind_votes)
#' @rawNamespace S3method(rbind, opinionscores_facts, bind_votes)
bind_votes <- function(..., deparse.level = 1) {
  parts <- list(...)
  is_known <- vapply(parts, inherits, NA, fact_classes)
  check_one_direction(vapply(parts[is_known], direction_of, ""), call = NULL)
  if (any(vapply(parts, function(part) ".better" %in% names(part), NA))) {
    parts <- lapply(parts, function(part) {
      lacks_mark <- is.data.frame(part) && length(part) > 0 && !".better" %in% names(part)
      better <- if (inherits(part, fact_classes)) direction_of(part) else NA_character_
      if (lacks_mark) mark_direction(part, list(better = better)) else part
    })
  }
  bound <- restore_votes(do.call(rbind.data.frame, parts), parts[is_known][[1]])
  join_records(bound, lapply(parts[is_known], attr, "diagnostics", exact = TRUE))
}

direction_of <- function(x) {
  (current_facts(x)$better %||% "higher")[1]
}

# dplyr and vctrs ask this of the tables that they bind.
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_votes.opinionscores_votes, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_votes.opinionscores_facts, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_facts.opinionscores_votes, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_facts.opinionscores_facts, common_votes)
common_votes <- function(x, y, ...) {
  check_one_direction(c(better_of(x), better_of(y)), call = NULL)
  restore_votes(vctrs::tib_ptype2(x, y, ...), x)
}

#' @rawNamespace S3method(dplyr::summarise, opinionscores_votes, summarise_votes)
#' @rawNamespace S3method(dplyr::summarise, opinionscores_facts, summarise_votes)
summarise_votes <- function(.data, ...) {
  restore_votes(NextMethod(), .data, "summary", may_be_votes = FALSE)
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
  restore_votes(NextMethod(), data, "columns")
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

# What the audit found in any part holds for the whole.
join_records <- function(bound, records) {
  all_of <- function(field) unique(unlist(lapply(records, `[[`, field)))
  record <- list(kinds = all_of("kinds"), lasting = all_of("lasting"))
  `attr<-`(bound, "diagnostics", if (length(record$kinds) > 0) record)
}
