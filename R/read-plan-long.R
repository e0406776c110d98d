# Tables with a row for each vote.

plan_long <- function(table, request) {
  origin <- request$origin
  n_rows <- length(table$rows)
  in_file <- names(table$columns)
  table <- keep_requested_rows(add_part_column(table, request), request$rows, origin)
  notes <- describe_requested_rows(length(table$rows), n_rows)
  if (!is.null(table$names)) {
    check_not_choices(table$columns, request)
  }
  selections <- request$selections
  has_questions <- !is.null(request$questions)
  batch <- if (!has_questions) choose_batch(table$columns, request)
  lists <- if (is.null(batch) && !has_questions) find_lists(table$columns, request)
  form <- "Each row is a vote."
  if (has_questions) {
    form <- "Each row has a vote for each question."
    chosen <- choose_questions(table$columns, request, origin)
    table <- spell_columns(table, TRUE)
    table$columns <- stack_questions(table$columns, chosen)
    table$rows <- rep(table$rows, each = length(chosen))
    selections$score <- "score"
  } else if (!is.null(batch)) {
    form <- fill_in("Each row has {length(batch$score)} votes. The first has its stimulus and its
                     score in {name_some(names(table$columns)[c(batch[[1]][1], batch$score[1])])}.")
    others <- selections[!names(selections) %in% names(batch)]
    selections <- choose_roles(table$columns, others, origin)
    selections[names(batch)] <- names(batch)
    selections$content <- selections$content %||% attr(batch, "content")
    selections <- lapply(selections, function(names) rlang::quo(c(!!!names)))
    table <- unfold_batch(table, batch)
  } else if (length(lists) > 0) {
    form <- "Each row has a list of votes."
    table <- unfold_lists(table, lists, request)
  }
  check_some_votes(length(table$rows) > 0, origin)
  known <- with_unknown_subjects(table$columns, request, selections)
  table$columns <- known$columns
  roles <- find_long_roles(table, known$selections, request)
  labelled <- setdiff(names(roles), c("score", "gold", if (isTRUE(request$anonymous)) "subject"))
  table <- spell_columns(table, as.character(unlist(roles[labelled])))
  extra <- find_extra_rows(table, roles, intersect(in_file, names(table$columns)), request)
  said <- table$rows[extra]
  table <- drop_rows(table, extra)
  check_settings_agree(table$columns, roles, request)
  is_spacer <- function(name) grepl("^V[0-9]+$", name) && !any(is_filled(table$columns[[name]]))
  table$columns[Filter(is_spacer, setdiff(in_file, unlist(roles)))] <- NULL
  list(
    table = table, roles = roles, score_column = match(roles$score, in_file),
    notes = c(
      paste(c(form, describe_roles(roles)), collapse = " "), notes,
      if (length(said) > 0) describe_left_out(name_places(said, "row"))
    )
  )
}

# The same clip at two bit rates is two stimuli, unless the user says otherwise.
check_settings_agree <- function(columns, roles, request) {
  settings <- setdiff(names(columns)[is_made_of(names(columns), setting_words)], unlist(roles))
  is_told <- !is.null(request$selections$stimulus) || identical(roles$stimulus, "stimulus")
  if (length(settings) > 0 && !is_told) {
    columns <- columns[c(roles$stimulus, settings)]
    is_known <- Reduce(`&`, lapply(columns, is_filled))
    check_rows_differ(lapply(columns, `[`, is_known), roles$stimulus, "stimulus", request$origin)
  }
}

find_long_roles <- function(table, selections, request) {
  columns <- table$columns
  if (is.null(table$header) && !all(required_roles %in% names(selections))) {
    selections <- c(selections, infer_selections(columns, selections, request))
  }
  names_subject <- any(name_ranks(names(columns), "subject") < 3, na.rm = TRUE)
  if (!is.null(request$part) && is.null(selections$subject) && !names_subject) {
    selections$subject <- "read_from"
  }
  rlang::try_fetch(
    find_roles(columns, selections, request$origin),
    opinionscores_error_column = function(cause) {
      if (length(table$nested) > 0 && length(cause$lacking) > 0) {
        raise_foreign("nested JSON", request$origin)
      }
      cause$body <- c(cause$body, i = "If the table is wide, give `layout`.")
      cause$holds_no_votes <- length(cause$lacking) > 1 ||
        !any(name_ranks(names(columns), "score") < 3, na.rm = TRUE)
      stop(cause)
    }
  )
}

# Without a header, the roles that the cells leave no doubt about: one column of file names, one of
# scores, and one more that varies within a stimulus.
infer_selections <- function(columns, selections, request) {
  chosen <- given <- choose_roles(columns, selections, request$origin)
  sample <- lapply(columns[names(columns) != "read_from"], function(x) {
    replace(as_labels(utils::head(x, 1e5)), !is_filled(utils::head(x, 1e5)), "")
  })
  free <- function() setdiff(names(sample), unlist(chosen))
  having <- function(is) Filter(function(name) is(sample[[name]]), free())
  varies <- function(x) length(unique(x)) > 1
  all_look <- function(like) having(function(x) mean(like(unique(x))) > 0.9)
  chosen$stimulus <- chosen$stimulus %||%
    Find(length, list(all_look(is_media_name), all_look(look_like_stimuli)), nomatch = character())
  numbered <- having(function(x) score_columns(cell_kinds(matrix(x), request)) && varies(x))
  if (length(chosen$stimulus) == 1 && length(numbered) == 2 && setequal(numbered, free())) {
    # Only the numbers of subjects come exactly once with each stimulus.
    is_subject <- function(name) are_fully_crossed(sample[[name]], sample[[chosen$stimulus]])
    numbered <- Filter(Negate(is_subject), numbered)
  }
  chosen$score <- chosen$score %||% numbered
  if (length(chosen$stimulus) == 1) {
    first <- match(sample[[chosen$stimulus]], sample[[chosen$stimulus]])
    chosen$subject <- chosen$subject %||% having(function(x) any(x != x[first]))
  }
  if (!is.null(request$part) && length(chosen$subject) == 0) {
    chosen$subject <- "read_from"
  }
  lacking <- setdiff(required_roles, names(selections))
  is_clear <- lengths(chosen[lacking]) == 1
  if (!all(is_clear)) {
    starts <- vapply(utils::head(sample, 8), function(x) name_some(unique(x), 3), "")
    raise_ambiguous(
      "The table has no header, so say which column is the {lacking}.",
      c(
        as_bullets(paste0(names(starts), " has ", starts, ".")),
        if (length(chosen$score) > 1) "If the table is wide, give {.arg layout}."
      ),
      request$origin, suggest_missing_roles(columns, c(given, chosen[lacking][is_clear])),
      holds_no_votes = length(sample) < 3 || length(chosen$score) == 0
    )
  }
  chosen[lacking]
}

# The positions of the rows that are no votes: summaries, units and footers. `in_file` names the
# columns that the file has itself.
find_extra_rows <- function(table, roles, in_file, request) {
  labels <- c(utils::tail(roles$subject, 1), roles$stimulus[1])
  is_unwritten <- identical(roles$subject, "read_from") || isTRUE(request$anonymous)
  suspects <- lapply(labels[c(!is_unwritten, TRUE)], suspect_rows, table, request$origin)
  rows <- sort(unique(c(1L, unlist(suspects))))
  cells_of <- function(name) tidy_cells(as_labels(table$columns[[name]][rows]))
  cells <- do.call(cbind, lapply(union(in_file, roles$score), cells_of))
  subject <- if (is_unwritten) character(length(rows)) else cells_of(labels[1])
  stimulus <- cells_of(labels[2])
  score <- cells_of(roles$score)
  n_lacking <- (subject == "") + (stimulus == "")
  names_summary <- rowSums(test_cells(cells, is_summary_name)) > 0
  is_summary <- is_summary_name(subject) | (names_summary & n_lacking > 0)
  is_units <- rows == 1 & cell_kinds(score, request["answers"]) == text_cell &
    (stimulus == "" | grepl("^[[(].*[])]$", score))
  is_last <- rows - seq_along(rows) == length(table$rows) - length(rows)
  is_footer <- is_last & rows > 1 & (n_lacking == 2 | (n_lacking == 1 & score == ""))
  rows[is_summary | is_units | is_footer]
}

# The few rows of many whose label is empty, or names a summary.
suspect_rows <- function(name, table, origin) {
  distinct <- index_values(table$columns[[name]])
  labels <- distinct$values
  # Two stray quotes, such as ditto marks, make one cell of all that lies between them.
  swallowed <- grep("(?s)^(?!.*<).*?(?-s)[,;\t].*\n.*[,;\t]", labels, perl = TRUE)
  refuse_if(
    length(swallowed) > 0, "parse",
    "A quote in row {table$rows[match(swallowed[1], distinct$index)]} runs over the rows below it.",
    i = "Close or remove the quote.", call = origin$call
  )
  is_odd <- labels == "" | is_summary_name(labels)
  if (any(is_odd)) which(is_odd[distinct$index])
}
