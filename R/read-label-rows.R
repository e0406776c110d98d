# What the rows of a wide table are called.

# The columns beside the votes, with the roles that they play for the rows.
label_rows <- function(table, votes, role, request) {
  side <- setdiff(which(colSums(table$cells != "") > 0), votes)
  is_summary <- named_summaries(table) | (table$scored & is_short_summary_name(table$names))
  chosen <- choose_in_wide(table, request)
  chosen$score <- NULL
  side <- union(side[!is_summary[side]], which(table$names %in% unlist(chosen)))
  columns <- table_columns(table, side)
  check_choices_fit(chosen, role, request)
  wanted <- if (role == "stimulus") c("is_reference", "condition", "content", "stimulus") else role
  roles <- guess_roles(columns, chosen, request$origin, wanted)
  roles <- roles[lengths(roles) > 0]
  if (is.null(chosen$subject) && names_nobody(columns[roles$subject])) {
    roles$subject <- NULL
  }
  roles[[role]] <- roles[[role]] %||% find_row_key(columns, roles, role, request)
  columns <- add_part_column(columns, length(table$rows), request)
  notes <- if (length(roles) > 0) describe_roles(roles[intersect(vote_roles, names(roles))])
  by_position <- is.null(roles[[role]])
  if (by_position) {
    position <- sequence(rle(table$repetition)$lengths)
    columns$.row <- number_labels(position, role, request)
    roles[[role]] <- ".row"
    notes <- c(notes, describe_numbering(role, request, max(table$repetition)))
  } else {
    columns <- fill_merged_cells(columns, roles[[role]])
    if (is.null(chosen[[role]])) check_rows_differ(columns, roles[[role]], role, request)
  }
  list(
    columns = type_other_columns(columns, roles), roles = roles, notes = notes,
    by_position = by_position
  )
}

# Forms that keep no addresses write one word, such as "anonymous", for everybody.
names_nobody <- function(column) {
  length(column) == 1 && name_ranks(names(column), "subject") == 3 && anyDuplicated(column[[1]]) > 0
}

check_choices_fit <- function(chosen, role, request) {
  allowed <- if (role == "stimulus") c("stimulus", stimulus_traits) else "subject"
  misfits <- setdiff(names(chosen)[lengths(chosen) > 0], allowed)
  if (length(misfits) > 0) {
    raise_error(
      "argument",
      c(
        "Each row of this table is a {role}, so no column can be the {misfits}.",
        i = "Leave out {.arg {misfits}}, or give another {.arg layout}."
      ),
      call = request$origin$call
    )
  }
}

# Without a usual name: the columns that tell the rows apart.
find_row_key <- function(columns, roles, role, request) {
  keys <- name_keys(names(columns))
  is_text <- vapply(columns, function(x) mean(is.na(cell_scores(x))) > 0.5, NA)
  is_id <- grepl("^((response|submission)?id|no|nr|index|name|fullname|v1|)$", keys)
  is_usable <- (is_id | (is_text & !is_detail_name(names(columns)) & !grepl("date|time", keys))) &
    vapply(columns, function(x) mean(x != "") > 0.5, NA)
  is_usable <- is_usable | names(columns) %in% c(roles$content, roles$condition)
  is_unique <- vapply(columns, anyDuplicated, 0) == 0
  is_first <- seq_along(columns) == 1
  if (role == "subject") {
    # Answers to other questions of a form may differ from row to row by chance.
    is_usable <- is_usable & (is_id | is_first | (is_unique & cumsum(is_usable) == 1))
  }
  key <- Find(any, list(is_usable & is_unique & is_text, is_usable & is_unique))
  if (!is.null(key)) {
    names(columns)[which(key)[1]]
  } else if (any(is_usable)) {
    names(columns)[is_usable]
  }
}

# A content that is written once for several rows, as merged cells are saved.
fill_merged_cells <- function(columns, key) {
  outer <- utils::head(key, -1)
  columns[outer] <- lapply(columns[outer], fill_onward)
  columns
}

fill_onward <- function(cells) {
  c("", cells)[cummax(seq_along(cells) * (cells != "")) + 1]
}

# Rows with one label are repetitions, unless another column shows them to be different things.
check_rows_differ <- function(columns, key, role, request, is_wide = TRUE) {
  label <- group_ids(columns[key])
  if (!anyDuplicated(label)) {
    return(invisible())
  }
  first <- match(label, label)
  others <- columns[setdiff(names(columns), key)]
  differs <- vapply(others, function(x) any(x != x[first]) && anyDuplicated(x) > 0, NA)
  parts <- names(others)[differs & !is_repetition_name(names(others))]
  if (length(parts) > 0) {
    origin <- request$origin
    raise_error(
      "ambiguous",
      c(
        "Rows with the same {name_some(key)} differ in {name_some(parts)}.",
        i = offer_columns(paste("If each is another", role), origin, role, c(key, parts)),
        i = offer_columns("If they are repetitions", origin, role, key),
        i = if (is_wide) offer_call("If each row is one vote", origin, layout = deparse1("long"))
      ),
      candidates = parts, call = origin$call
    )
  }
}

describe_numbering <- function(role, request, repetitions = 1) {
  if (role == "subject" && !is.null(request$part)) {
    return("Named the subjects after their file or sheet.")
  }
  paste0(
    "Numbered the ", if (role == "subject") "subjects" else "stimuli", " by their position",
    if (repetitions > 1) paste(" in each of", repetitions, "repetitions"), "."
  )
}
