# Tables with a row for each stimulus or each subject, the bare matrix of the ITU code, and counts.

plan_wide <- function(table, request) {
  origin <- request$origin
  halves <- halve_names(table$tags, table$scored)
  asked <- unlist(lapply(c(request$selections, request$rows), names_in_code))
  if (any(asked %in% names(halves))) table$heads <- halves
  chosen <- choose_in_wide(table, request)
  found <- find_votes(table, chosen, request)
  left_out <- table$rows[!found$is_vote]
  table <- drop_rows(table, which(!found$is_vote))
  table$is_used <- colSums(table$kinds) > 0
  table$position <- sequence(rle(table$repetition)$lengths)
  check_not_wins(table, found$columns, request)
  counts <- find_counts(table, found, chosen, request)
  layout <- if (is.null(counts)) find_direction(table, found, chosen, request) else "stimulus_rows"
  votes <- counts$columns %||% settle_vote_columns(table, found$columns, layout, request)
  down <- if (layout == "stimulus_rows") "stimulus" else "subject"
  across <- setdiff(c("stimulus", "subject"), down)
  chosen$score <- NULL
  is_across <- check_roles_fit(chosen, down, names(table$heads), origin)
  tops <- label_columns(table, votes, across, chosen, request)

  # `rows` may speak of the rows of the header, and then chooses columns.
  whole <- table
  is_kept <- rep(TRUE, length(votes))
  if (any(names_in_code(request$rows) %in% names(tops$columns))) {
    is_kept <- requested_rows(tops, request$rows, origin)
  } else if (!is.null(request$rows)) {
    table <- keep_rows(table, requested_rows(add_part_column(table, request), request$rows, origin))
  }
  sides <- label_rows(table, votes, down, chosen[!is_across], request)
  check_numbered_rows(whole, identical(sides$roles[[down]], ".row"), origin)
  roles <- c(list(score = ".score"), chosen[is_across], tops$roles, sides$roles)
  roles <- roles[intersect(declared_roles, names(roles))]
  votes <- votes[is_kept]
  diagnose_beside <- if (down == "stimulus") diagnose_questions else diagnose_inputs
  list(
    table = sides$table, roles = roles[lengths(roles) > 0],
    slots = (if (!is.null(counts)) count_shares(table, votes)) %||% table$columns[votes],
    score_column = votes, tags = table$tags, counted = !is.null(counts),
    by_slot = lapply(c(tops$columns, counts[".score"]), `[`, is_kept),
    diagnostics = c(
      diagnose_heads(tops, roles),
      if (identical(roles$subject, names(table$heads))) diagnose_halves(halves, votes),
      diagnose_beside(sides$table$columns, request),
      if (is.null(request$selections$score)) {
        diagnose_long(table, votes, sides$table) %||% if (is.null(counts)) {
          diagnose_figures(table, votes, request) %||%
            if (down == "stimulus") diagnose_panel(table, votes)
        }
      }
    ),
    notes = c(
      describe_layout(table, votes, down, across, counts$.score),
      sides$notes, if (is.null(counts)) tops$notes, describe_heads(tops),
      describe_requested_rows(length(table$rows), length(whole$rows)),
      describe_rest(table, left_out, c(table$names[votes], unlist(roles)))
    )
  )
}

# Which of the roles that the user chose belong to the columns of votes, and not to the rows.
check_roles_fit <- function(chosen, down, heads, origin) {
  of_stimuli <- names(chosen) != "subject"
  is_across <- of_stimuli != (down == "stimulus")
  fits <- vapply(chosen, function(names) length(names) == 0 || any(names %in% heads), NA)
  misfits <- names(chosen)[is_across & !fits]
  refuse_if(
    length(misfits) > 0, "argument", "Each row is a {down}, so no column can be the {misfits}.",
    i = "Leave out {.arg {misfits}}, or give another {.arg layout}.", call = origin$call
  )
  is_across
}

# No stimulus is compared with itself. Without labels, that must be too much for chance.
check_not_wins <- function(table, columns, request) {
  if (!all(length(columns) >= 3, length(columns) == length(table$rows), request$layout == "auto")) {
    return(invisible())
  }
  is_blank <- zero_if_unknown(table$values[, columns]) == 0
  is_labelled <- !1 %in% columns && identical(table$columns[[1]], table$tags[columns])
  is_bare <- 1 %in% columns && !anyNA(table$values[, columns]) &&
    mean(is_blank)^length(columns) < 1e-4
  if (all(diag(is_blank)) && (is_labelled || is_bare)) {
    raise_choices("it is a square matrix of wins, with none on its diagonal", request$origin)
  }
}

# Where only its position says whose a vote is, a row of another length would shift them all.
check_numbered_rows <- function(table, by_position, origin) {
  widths <- table$widths
  named <- seq_len(table$header_width %||% 0)
  odd <- if (is.null(table$header_width)) {
    widths < max(which(table$is_used))
  } else if (sum(table$scored[named]) > 1 && min(widths, Inf) < max(widths, 0)) {
    rowSums(table$kinds[, -named, drop = FALSE]) > 0
  }
  refuse_if(
    any(odd), "parse", "The number of cells is wrong in {name_places(table$rows[odd], 'row')}.",
    i = "Give each row a cell for each column, and put quotes around numbers with a decimal comma.",
    call = origin$call
  )
  sizes <- tabulate(table$repetition)
  refuse_if(
    by_position && any(sizes != sizes[1]), "parse",
    "The repetitions have different numbers of rows: {name_some(sizes)}.",
    i = "Give each a row for each stimulus, with nan where there is no vote.", call = origin$call
  )
}

# `scores` are those that the columns of `votes` count, if they do.
describe_layout <- function(table, votes, down, across, scores) {
  ends <- table$tags[range(votes)]
  ends <- if (all(ends != "")) encodeString(ends, quote = "\"") else range(votes)
  paste0(
    "From row ", table$rows[1], ", each row is a ", down, ". Took ",
    count_of(length(votes), "column"), " (", paste(unique(ends), collapse = " to "), ")",
    if (is.null(scores)) paste(", each for a", across),
    if (!is.null(scores)) paste(" for counts of the scores", name_some(scores, 11)), "."
  )
}

describe_heads <- function(tops) {
  names <- setdiff(names(tops$columns), c(unlist(tops$roles[lengths(tops$roles) == 1]), ".column"))
  if (length(names) > 0) paste0("Kept rows of the header as ", count_and_name(names, "column"), ".")
}

describe_rest <- function(table, rows, taken) {
  others <- setdiff(table$names[table$scored], taken)
  rest <- c(
    if (length(others) > 0) name_places(others, "column", 10),
    if (length(rows) > 0) name_places(rows, "row", 10)
  )
  if (length(rest) > 0) describe_left_out(paste(rest, collapse = "; "))
}
