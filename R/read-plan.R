# The second step of reading, and the only one that guesses: from cells to a plan.
#
# A `request` has the user's arguments, the `origin`, and the name of the `part` if several files or
# sheets are read. Nothing changes it. A plan is plain data:
#
#   table    the rows that hold votes, with the columns to keep
#   roles    the names of the columns that play each role
#   slots    in a wide table, the columns of scores, each with its position in the file
#   by_slot  further columns, with a value for each slot: the header's labels, or a category
#   counted  whether the cells count votes
#   scale, place, notes, diagnostics   what the file says of its scale, and what to tell the user

plan_votes <- function(cells, request) {
  if (!is.null(cells$tree)) {
    return(plan_dataset(cells$tree, request))
  }
  is_score <- function(options) !is.na(cell_scores(options, request$answers))
  cells <- fold_options(cells, is_score, request$origin)
  ask_if_choices <- function(cause) check_no_choice_form(cells, request)
  withCallingHandlers(
    plan_table(cells, request),
    opinionscores_error_column = ask_if_choices, opinionscores_error_ambiguous = ask_if_choices
  )
}

# A table that gives no votes may have one of the forms of choices.
check_no_choice_form <- function(cells, request) {
  top <- cells$top
  if (length(request$selections) == 0 && NROW(top) > 1) {
    form <- find_choice_form(named_columns(matrix_columns(top, -1), top[1, ]), list())
    if (!is.null(form) && !all(mentions(form$choice, c("score", "rating")))) {
      raise_choices(paste("the answers are in", name_some(form$choice, 3)), request$origin)
    }
  }
}

plan_table <- function(cells, request) {
  shape <- if (is.null(cells$names)) find_shape(cells, request) else list(is_long = TRUE)
  if (shape$is_long) {
    plan_long(grid_table(cells, max(shape$header, 0), request$origin, shape$above), request)
  } else {
    plan_wide(wide_table(cells, shape, request), request)
  }
}

plan_dataset <- function(tree, request) {
  plan <- if ("dis_videos" %in% names(tree)) {
    unfold_sureal(tree, request)
  } else if (all(c("trials", "scores") %in% names(tree))) {
    unfold_sujson(tree, request)
  } else {
    check_some_votes(length(tree) > 0, request$origin)
    raise_foreign("nested JSON", request$origin)
  }
  check_some_votes(length(plan$columns$score) > 0, request$origin)
  table <- list(columns = named_columns(plan$columns), rows = seq_along(plan$columns$score))
  plan$table <- keep_requested_rows(add_part_column(table, request), request$rows, request$origin)
  known <- with_unknown_subjects(plan$table$columns, request)
  selections <- known$selections[!names(known$selections) %in% plan$settled]
  plan$roles <- find_roles(known$columns, selections, request$origin, settled = TRUE)
  plan
}
