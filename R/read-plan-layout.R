# Whether a grid is long or wide.

# Whether it `is_long`, the rows of its `header`, and the last row `above` the votes. A batch and a
# table of lists count as long, since each becomes so once it is unfolded.
find_shape <- function(grid, request) {
  top <- grid_top(grid, request)
  check_some_votes(length(top$rows) > 0, request$origin)
  shape <- function(is_long, header, above) {
    list(is_long = is_long, header = top$rows[header], above = max(top$rows[above], 0))
  }
  is_open <- is.null(request$header)
  # Qualtrics has a row of names, one of questions, and one of JSON.
  last <- which(rowSums(test_cells(top$cells, startsWith, "{\"ImportId\"")) > 1)[1]
  if (isTRUE(is_open & last > 1)) {
    is_long <- is_long(top, 1, last, request)
    return(shape(is_long, if (is_long) 1 else seq_len(last - 1), last))
  }
  named <- if (is_open) find_long_header(top, request) else NA
  if (!is.na(named) && is_long(top, named, named, request)) {
    return(shape(TRUE, named, named))
  }
  head <- seq_len(count_head_rows(top, request))
  header <- head[is_open | top$rows[head] %in% request$header]
  main <- main_header_row(top, header)
  # Rows below the header of a long table are its votes, whatever they look like.
  if (is_long(top, main, length(head), request)) {
    return(shape(TRUE, main, if (length(main) > 0) main else head))
  }
  shape(FALSE, header, head)
}

# The fullest row of the header, unless it is a mere title.
main_header_row <- function(top, header) {
  filled <- rowSums(top$cells[header, , drop = FALSE] != "")
  if (max(filled, 0) > 1 || ncol(top$cells) == 1) header[which.max(filled)]
}

# `header` is a row of `top`, if there is one, and `above` counts the rows above the votes.
is_long <- function(top, header, above, request) {
  names <- if (length(header) > 0) top$cells[header, ] else character(ncol(top$cells))
  body <- seq_along(top$rows) > above
  if (request$layout != "auto" || !any(body)) {
    return(request$layout %in% c("auto", "long", "batch"))
  }
  cells <- top$cells[body, , drop = FALSE]
  columns <- named_columns(matrix_columns(cells), names)
  check_not_choices(columns, request)
  is_folded <- length(c(find_batches(columns, request), find_lists(columns, request))) > 0
  if (is_folded || names_both_labels(request)) {
    return(TRUE)
  }
  if (!is.null(request$selections$score)) {
    chosen <- try(tidyselect::eval_select(request$selections$score, columns), silent = TRUE)
    return(is.numeric(chosen) && length(chosen) <= 1)
  }
  scored <- score_columns(top$kinds[body, , drop = FALSE])
  used <- scored | colMeans(cells != "") > 0.1 | is_role_name(names, "score")
  if (length(header) > 0) {
    has_long_names(names[used], cells[, used, drop = FALSE], scored[used], request)
  } else {
    has_long_cells(cells[, used, drop = FALSE], scored[used], request)
  }
}

names_both_labels <- function(request) {
  labels <- request$selections[c("subject", "stimulus")]
  all(lengths(labels) > 0) && !any(grepl("^header_", unlist(lapply(labels, names_in_code))))
}

has_long_names <- function(names, cells, scored, request) {
  roles <- !is.na(rank_names(names))
  ranks <- name_ranks(names, "score")
  is_score <- ranks %in% c(1, 1.5, 2)
  is_subject <- roles[, "subject"]
  is_thing <- rowSums(roles[, c("stimulus", "content", "condition"), drop = FALSE]) > 0 &
    !(scored & is_named_as(names, "reference"))
  # The columns that could hold the votes of a wide table.
  is_open <- scored & rowSums(roles) == 0 & !is_detail_name(names) & !is_summary_name(names) &
    !is_short_summary_name(names)
  repeats <- function(columns, times = 1) {
    any(count_distinct(t(cells[, columns, drop = FALSE]), but = NULL) < nrow(cells) / times)
  }
  signs_of_wide <- c(
    shared_name = anyDuplicated(names[scored & (is_score | is_subject)]) > 0,
    unnamed = sum(scored[-1] & names[-1] == "") > 1,
    numbered = sum(in_numbered_family(names[is_open])) > 2 * all(any(is_subject), any(is_thing))
  )
  signs_of_long <- c(
    both_labels = all(any(is_subject), any(is_thing), sum(is_open) < 3 | any(is_score)),
    crossed_labels = repeats(is_subject) & repeats(is_thing),
    named_score = any(scored & ranks %in% 1) | (sum(is_score) == 1 & sum(is_open) < 2),
    many_rows_each = any(is_score & scored) && repeats(is_subject & !scored, 3),
    one_subject = all(!is.null(request$part), sum(is_score & scored) == 1, sum(is_open) < 4),
    webmushra = any(name_keys(names) %in% webmushra_conditions),
    few_scores = sum(is_open | (scored & (is_score | names %in% c("Min", "Max")))) < 2
  )
  has_all_names <- all(any(is_subject), any(is_thing), sum(ranks %in% 1) == 1)
  any(signs_of_long) && !any(signs_of_wide[c(TRUE, TRUE, !has_all_names)])
}

# Without a header, a bare matrix and a long table with numbers for labels are both just numbers.
has_long_cells <- function(cells, scored, request) {
  if (all(scored)) {
    if (ncol(cells) %in% 3:8 && has_crossed_labels(cells)) {
      raise_unclear_layout(request$origin, "sure", if (nrow(cells) < 12) "sure" else "last")
    }
    return(FALSE)
  }
  if (sum(scored) < 2) {
    return(is.null(request$part) || ncol(cells) > 2)
  }
  comes_again <- function(label) length(unique(label)) <= length(label) / 2 || are_timestamps(label)
  # The file of one subject may have the time that each vote took.
  values <- matrix(cell_scores(cells[, scored]), nrow(cells))
  is_whole <- colSums(values != round(values), na.rm = TRUE) == 0
  has_times <- !is.null(request$part) && sum(is_whole) == 1
  sum(scored) <= 4 && (has_times || all(apply(cells[, !scored, drop = FALSE], 2, comes_again)))
}
