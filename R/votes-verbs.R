# The classes that votes and the tables made of them keep through base R and dplyr.

# `result` stays votes while it is a tibble with the columns that votes need. Any other table is
# audited afresh when it is fitted, but while it may hold scores it must not forget which direction
# is better, or what was subtracted. Its class only keeps that metadata. Groups stay as they are.
# The `step` chose or joined "rows", changed "columns", made a "summary", or did some "other" thing.
restore_votes <- function(result, from, step = "rows",
                          may_be_votes = inherits(from, "opinionscores_votes")) {
  if (!is.data.frame(result) || !inherits(from, metadata_classes)) {
    return(result)
  }
  metadata <- follow_step(from, result, step)
  kind <- "opinionscores_votes"
  if (!may_be_votes || !inherits(result, "tbl_df") || anyNA(match(required_roles, names(result)))) {
    may_hold_scores <- vapply(result, is.numeric, NA) | vapply(result, is.list, NA)
    metadata <- if (any(may_hold_scores)) metadata[names(metadata) != "scale"]
    kind <- if (length(metadata) > 0) "opinionscores_facts"
  }
  class(result) <- c(kind, class(result)[!class(result) %in% metadata_classes])
  renew_mark(with_metadata(result, metadata), from)
}

# tidyr's separate_wider_*() have no methods, but pack a column just before they build a table anew.
renew_mark <- function(result, from) {
  is_wanted <- (is_marked(from) && is_marked(result)) || any(vapply(result, is.data.frame, NA))
  if (is.null(attr(result, "profile"))) result else mark_scores(result, is_wanted)
}

# A join converts its second table, and then takes only the columns. So converted votes on which
# lower is better say so on their scores too. A further column would break scripts that go by place.
mark_scores <- function(x, is_wanted = TRUE) {
  is_wanted <- is_wanted && better_of(x) == "lower"
  score <- .subset2(x, "score")
  if (!is.numeric(score) || (!is_wanted && !is_marked(x))) {
    return(x)
  }
  attr(score, "direction") <- if (is_wanted) {
    held <- names(attributes(x)) %in% c("better", "profile", "extremes", "unsure")
    structure(attributes(x)[held], class = "opinionscores_direction")
  }
  `oldClass<-`(replace(unclass(x), "score", list(score)), oldClass(x))
}

#' @export
print.opinionscores_direction <- function(x, ...) {
  cat("Lower scores were better in the votes that these came from.\n")
  invisible(x)
}

is_marked <- function(x) {
  !is.null(attr(.subset2(x, "score"), "direction"))
}

follow_step <- function(from, result, step) {
  watched <- c("subject", "score")
  is_untouched <- identical(.subset(from, watched), .subset(result, watched))
  if (all(is_untouched, watched %in% names(from), !is.null(attr(from, "profile")))) {
    return(metadata_of(from, NULL))
  }
  metadata <- current_metadata(from)
  if (is.null(metadata$profile)) {
    return(metadata)
  }
  if (is.character(metadata$panel) && step == "columns") {
    metadata <- follow_subjects(metadata, from, .subset2(result, "subject"))
  }
  if (is.na(metadata$profile[["mean"]])) {
    return(follow_scores(metadata, result))
  }
  follow_scores(metadata, result, from = from, old = switch(step,
    rows = .subset2(result, "score"),
    columns = .subset2(from, "score"),
    summary = mean_scores_for(result, from)
  ))
}

# Subjects may get new labels, one for one, and their column another name.
follow_subjects <- function(metadata, from, subject) {
  if (is.null(subject)) {
    placed <- intersect(names(metadata), c("panel", "differenced", "removed_bias"))
    return(replace(metadata, placed, metadata_of(from, NULL)[placed]))
  }
  old <- as_labels(.subset2(from, "subject"))
  new <- if (identical(number_values(old), number_values(subject))) as_labels(subject) else old
  map_subjects(metadata, function(labels) new[match(labels, old)])
}

#' @rawNamespace S3method("[", opinionscores_votes, subset_votes)
#' @rawNamespace S3method("[", opinionscores_facts, subset_votes)
#' @rawNamespace S3method(merge, opinionscores_votes, subset_votes)
#' @rawNamespace S3method(merge, opinionscores_facts, subset_votes)
#' @rawNamespace S3method(dplyr::ungroup, opinionscores_votes, subset_votes)
#' @rawNamespace S3method(dplyr::ungroup, opinionscores_facts, subset_votes)
subset_votes <- function(x, ...) {
  restore_votes(NextMethod(), x)
}

#' @rawNamespace S3method("[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[<-", opinionscores_facts, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("[[<-", opinionscores_facts, assign_in_votes)
#' @rawNamespace S3method("$<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("$<-", opinionscores_facts, assign_in_votes)
#' @rawNamespace S3method("names<-", opinionscores_votes, assign_in_votes)
#' @rawNamespace S3method("names<-", opinionscores_facts, assign_in_votes)
assign_in_votes <- function(x, ..., value) {
  restore_votes(NextMethod(), x, "columns")
}

#' @rawNamespace S3method(as.data.frame, opinionscores_votes, plain_votes)
#' @rawNamespace S3method(as.data.frame, opinionscores_facts, plain_votes)
plain_votes <- function(x, ...) {
  plain <- mark_scores(restore_votes(NextMethod(), x))
  # With a plain table first, merge() has no method for votes, and it keeps no attribute.
  is_second <- identical(sys.function(sys.parent()), merge.data.frame) &&
    identical(substitute(x), quote(y)) && !inherits(parent.frame()$x, metadata_classes)
  warn_if(
    is_second && better_of(plain) == "lower" && "score" %in% names(plain), "direction",
    "With the votes second, {.fn merge} forgets that lower scores are better.",
    i = "Put the votes first, or give {.arg better} again in {.fn as_votes}."
  )
  plain
}

#' @rawNamespace S3method(tibble::as_tibble, opinionscores_votes, plain_tibble)
#' @rawNamespace S3method(tibble::as_tibble, opinionscores_facts, plain_tibble)
plain_tibble <- function(x, ...) {
  mark_scores(keep_direction(NextMethod(), x, "rows"))
}

# For verbs that build a plain table, which needs a class only if something is known of its scores.
keep_direction <- function(result, from, step) {
  is_watched <- any(metadata_of_scores %in% names(attributes(from)))
  if (is_watched) restore_votes(result, from, step, may_be_votes = FALSE) else result
}

#' @rawNamespace S3method(tidyr::separate, opinionscores_votes, split_votes)
#' @rawNamespace S3method(tidyr::separate, opinionscores_facts, split_votes)
#' @rawNamespace S3method(tidyr::extract, opinionscores_votes, split_votes)
#' @rawNamespace S3method(tidyr::extract, opinionscores_facts, split_votes)
#' @rawNamespace S3method(tidyr::unite, opinionscores_votes, split_votes)
#' @rawNamespace S3method(tidyr::unite, opinionscores_facts, split_votes)
split_votes <- function(data, ...) {
  keep_direction(NextMethod(), data, "columns")
}

#' @rawNamespace S3method(tidyr::pivot_wider, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_wider, opinionscores_facts, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_longer, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::pivot_longer, opinionscores_facts, pivot_votes)
#' @rawNamespace S3method(tidyr::spread, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::spread, opinionscores_facts, pivot_votes)
#' @rawNamespace S3method(tidyr::gather, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::gather, opinionscores_facts, pivot_votes)
#' @rawNamespace S3method(tidyr::unnest, opinionscores_votes, pivot_votes)
#' @rawNamespace S3method(tidyr::unnest, opinionscores_facts, pivot_votes)
pivot_votes <- function(data, ...) {
  keep_direction(NextMethod(), data, "other")
}

#' @rawNamespace S3method(tidyr::complete, opinionscores_votes, change_rows)
#' @rawNamespace S3method(tidyr::complete, opinionscores_facts, change_rows)
#' @rawNamespace S3method(tidyr::separate_rows, opinionscores_votes, change_rows)
#' @rawNamespace S3method(tidyr::separate_rows, opinionscores_facts, change_rows)
#' @rawNamespace S3method(tidyr::uncount, opinionscores_votes, change_rows)
#' @rawNamespace S3method(tidyr::uncount, opinionscores_facts, change_rows)
#' @rawNamespace S3method(tidyr::drop_na, opinionscores_votes, change_rows)
#' @rawNamespace S3method(tidyr::drop_na, opinionscores_facts, change_rows)
change_rows <- function(data, ...) {
  keep_direction(NextMethod(), data, "rows")
}

#' @rawNamespace S3method(tidyr::nest, opinionscores_votes, regroup_votes)
#' @rawNamespace S3method(tidyr::nest, opinionscores_facts, regroup_votes)
#' @rawNamespace S3method(dplyr::group_modify, opinionscores_votes, regroup_votes)
#' @rawNamespace S3method(dplyr::group_modify, opinionscores_facts, regroup_votes)
regroup_votes <- function(.data, ...) {
  keep_direction(NextMethod(), .data, "other")
}

#' @rawNamespace S3method(transform, opinionscores_votes, transform_votes)
#' @rawNamespace S3method(transform, opinionscores_facts, transform_votes)
transform_votes <- function(`_data`, ...) { # nolint: object_name_linter. The generic's name.
  restore_votes(NextMethod(), `_data`, "columns")
}

#' @rawNamespace S3method(cbind, opinionscores_votes, bind_to_votes)
#' @rawNamespace S3method(cbind, opinionscores_facts, bind_to_votes)
bind_to_votes <- function(..., deparse.level = 1) {
  restore_votes(cbind.data.frame(...), Find(function(x) inherits(x, metadata_classes), list(...)))
}

#' @rawNamespace S3method(rbind, opinionscores_votes, bind_votes)
#' @rawNamespace S3method(rbind, opinionscores_facts, bind_votes)
bind_votes <- function(..., deparse.level = 1) {
  known <- Filter(function(x) inherits(x, metadata_classes), list(...))
  check_one_direction(vapply(known, function(x) current_metadata(x)$better %||% "higher", ""))
  bound <- restore_votes(rbind.data.frame(...), known[[1]])
  attr(bound, "unsure") <- unlist(lapply(known, attr, "unsure", exact = TRUE))[1]
  # What the audit found in any part holds for the whole.
  records <- lapply(known, attr, "diagnostics", exact = TRUE)
  all_of <- function(field) unique(unlist(lapply(records, `[[`, field)))
  record <- list(kinds = all_of("kinds"), lasting = all_of("lasting"))
  `attr<-`(bound, "diagnostics", if (length(record$kinds) > 0) record)
}

# dplyr and vctrs ask this of the tables that they bind.
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_votes.opinionscores_votes, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_votes.opinionscores_facts, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_facts.opinionscores_votes, common_votes)
#' @rawNamespace S3method(vctrs::vec_ptype2, opinionscores_facts.opinionscores_facts, common_votes)
common_votes <- function(x, y, ...) {
  check_one_direction(c(better_of(x), better_of(y)))
  restore_votes(vctrs::tib_ptype2(x, y, ...), x)
}

# vctrs builds grouped tables anew, and would then bind them without asking.
#' @rawNamespace S3method(vctrs::vec_restore, opinionscores_votes, rebuild_votes)
#' @rawNamespace S3method(vctrs::vec_restore, opinionscores_facts, rebuild_votes)
rebuild_votes <- function(x, to, ...) {
  result <- NextMethod()
  if (!inherits(result, metadata_classes)) {
    class(result) <- c(intersect(class(to), metadata_classes), class(result))
    result <- with_metadata(result, metadata_of(to, NULL))
  }
  result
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
#' @rawNamespace S3method(dplyr::rowwise, opinionscores_votes, slice_votes)
#' @rawNamespace S3method(dplyr::rowwise, opinionscores_facts, slice_votes)
slice_votes <- function(data, ...) {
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
