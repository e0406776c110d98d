# What the rows of a wide table, and its columns of votes, are called.

# The `table` of the columns beside the votes, with the `roles` that they play for the rows.
label_rows <- function(table, votes, role, chosen, request) {
  is_summary <- named_summaries(table) | (table$scored & is_short_summary_name(table$names))
  is_side <- (table$is_used & !is_summary & !seq_along(is_summary) %in% votes) |
    table$names %in% unlist(chosen)
  columns <- spell_columns(table, is_side)$columns[is_side]
  wanted <- if (role == "stimulus") c("is_reference", "condition", "content", "stimulus") else role
  roles <- guess_roles(columns, chosen, request$origin, wanted)
  roles <- roles[lengths(roles) > 0]
  if (is.null(chosen$subject) && names_nobody(columns[roles$subject])) {
    roles$subject <- NULL
  }
  roles[[role]] <- roles[[role]] %||% find_row_key(columns, roles, role)
  notes <- describe_roles(roles[intersect(vote_roles, names(roles))])
  if (is.null(roles[[role]])) {
    columns$.row <- number_labels(table$position, role, request)
    roles[[role]] <- ".row"
    notes <- c(notes, describe_numbering(role, request, max(table$repetition)))
  } else {
    # A content that is written once for several rows, as merged cells are saved.
    outer <- utils::head(intersect(roles[[role]], names(columns)), -1)
    columns[outer] <- lapply(columns[outer], fill_onward)
    if (is.null(chosen[[role]])) {
      check_rows_differ(columns, roles[[role]], role, request$origin, suggest_long())
    }
  }
  table <- add_part_column(list(columns = columns, rows = table$rows), request)
  list(table = table, roles = roles, notes = notes)
}

# Forms that keep no addresses write one word, such as "anonymous", for everybody.
names_nobody <- function(column) {
  length(column) == 1 && name_ranks(names(column), "subject") == 3 && anyDuplicated(column[[1]]) > 0
}

# Without a usual name: the columns that tell the rows apart.
find_row_key <- function(columns, roles, role) {
  names <- names(columns)
  is_text <- vapply(columns, function(x) mean(is.na(cell_scores(utils::head(x, 1000)))) > 0.5, NA)
  is_id <- is_named_as(names, "row_id")
  is_aside <- is_detail_name(names) | grepl("date|time|^ipaddress$", name_keys(names))
  is_usable <- (is_id | (is_text & !is_aside)) &
    vapply(columns, function(x) mean(x != "") > 0.5, NA)
  is_usable <- is_usable | names %in% c(roles$content, roles$condition)
  is_unique <- vapply(columns, anyDuplicated, 0) == 0
  if (role == "subject") {
    # The title of a form names nobody, and answers to its other questions may differ by chance.
    is_phrase <- vapply(columns, function(x) grepl(" .* ", x[1]) && length(x) > 2, NA)
    is_title <- is_phrase & lengths(lapply(columns, unique)) == 1
    is_usable <- is_usable & !is_title
    is_first <- cumsum(!is_title) == 1
    is_usable <- is_usable & (is_id | is_first | (is_unique & cumsum(is_usable) == 1))
  } else {
    is_usable <- is_usable & !vapply(columns, are_timestamps, NA)
  }
  key <- Find(any, list(is_usable & is_unique & is_text, is_usable & is_unique))
  if (!is.null(key)) names[which(key)[1]] else if (any(is_usable)) names[is_usable]
}

fill_onward <- function(cells) {
  c("", cells)[cummax(seq_along(cells) * (cells != "")) + 1]
}

# The rows of the header as `columns` with a value for each column of votes, and their `roles`.
label_columns <- function(table, votes, role, chosen, request) {
  beside <- table$header[, -votes, drop = FALSE]
  marks <- function(role) rowSums(test_cells(beside, is_role_name, role)) > 0
  own <- lapply(table$heads, `[`, votes)
  columns <- lapply(table$heads, function(cells) {
    fill_onward(replace(cells, seq_len(min(votes) - 1), ""))[votes]
  })
  is_free <- !names(own) %in% unlist(chosen[!names(chosen) %in% stimulus_traits])
  key <- chosen[[role]] %||% choose_heads(own[is_free], columns[is_free], marks(role)[is_free])
  notes <- if (is.null(key)) describe_numbering(role, request)
  if (is.null(key)) {
    key <- ".column"
    columns$.column <- number_labels(seq_along(votes), role, request)
  } else if (length(own) == 1) {
    columns <- own
  }
  if (length(key) == 1) {
    columns[[key]] <- strip_question(columns[[key]])
  }
  parts <- columns[intersect(key, names(own))]
  unnamed <- which(Reduce(`|`, lapply(parts, `==`, ""), FALSE))
  if (length(unnamed) > 0) {
    columns$.column <- replace(join_labels(parts), unnamed, paste("column", votes[unnamed]))
    key <- ".column"
  }
  roles <- stats::setNames(list(key), role)
  if (role == "stimulus" && length(own) > 1) {
    for (trait in setdiff(c("content", "condition"), names(request$selections))) {
      roles[[trait]] <- utils::head(names(own)[marks(trait)], 1)
    }
  }
  varies <- vapply(columns, function(cells) length(unique(cells)) > 1, NA)
  is_kept <- names(columns) %in% unlist(c(roles, chosen)) | (varies & length(own) > 1)
  list(
    columns = columns[is_kept], roles = roles[lengths(roles) > 0], notes = notes,
    splits = if (is.null(chosen[[role]]) && role == "subject") find_splitting_head(columns[key])
  )
}

# The names of the header's rows that label the columns, or `NULL`. `own` has their cells, `spanned`
# the same with merged cells written out, and `is_marked` those that a cell beside them calls
# "Subject" or the like.
choose_heads <- function(own, spanned, is_marked) {
  each <- function(test) vapply(own, test, NA)
  is_worth <- each(function(cells) tells_columns_apart(cells, length(own)))
  is_full <- each(function(cells) all(cells != ""))
  is_key <- is_worth & is_full & each(function(cells) !anyDuplicated(cells))
  is_media <- each(function(cells) all(is_media_name(cells)))
  # A subject may have several columns, but two labs may also number their subjects alike.
  names_labs <- any(names_panels(unlist(own)))
  best <- Find(any, list(
    is_key & is_marked, is_key & is_media, is_key, is_worth & is_full & is_marked & !names_labs
  ))
  if (!is.null(best)) {
    return(names(own)[which(best)[1]])
  }
  if (length(own) == 1) {
    return(if (is_worth && mean(own[[1]] != "") > 0.5) names(own))
  }
  # Names that each span many columns without a row below are those of labs.
  if (any(is_worth) && (any(is_full) || !anyDuplicated(join_labels(spanned[is_worth])))) {
    names(own)[is_worth]
  }
}

names_panels <- function(cells) {
  grepl("(?i)^(lab|site|group|panel)", cells, perl = TRUE)
}

# Where the same labels come again under each value of another row, that row may name labs, and
# stands above their subjects then, or it may name screens on which the same people voted.
find_splitting_head <- function(heads) {
  sizes <- lengths(lapply(heads, unique))
  if (length(heads) == 2 && prod(sizes) == length(heads[[1]])) {
    has_words <- vapply(heads, is_worded, NA)
    is_sorted <- !vapply(heads, function(cells) is.unsorted(number_values(cells)), NA)
    is_setting <- vapply(heads, function(cells) any(look_like_stimuli(cells)), NA) |
      is_question_name(names(heads)) | is_role_name(names(heads), "condition")
    is_panel <- is_named_as(names(heads), "panel") |
      vapply(heads, function(x) all(names_panels(x)), NA)
    is_inner <- c(FALSE, has_words[2] && (is_sorted[2] || !has_words[1] || sizes[2] < sizes[1]))
    utils::head(names(heads)[(is_setting | is_inner) & !is_panel], 1)
  }
}

tells_columns_apart <- function(cells, n_rows) {
  names <- setdiff(cells, "")
  if (length(cells) == 1) {
    return(length(names) == 1 && !is_role_name(names, "score"))
  }
  length(names) > 1 && (n_rows == 1 || !all(is_named_as(names, "repetition")))
}

# Forms repeat their question in each column: "How good is it? [clip 1]".
strip_question <- function(labels) {
  pattern <- "(?s)^(.+?) *\\[([^][]+)\\]$"
  is_shared <- all(grepl(pattern, labels, perl = TRUE)) &&
    length(unique(sub(pattern, "\\1", labels, perl = TRUE))) == 1
  if (is_shared) sub(pattern, "\\2", labels, perl = TRUE) else labels
}
