# Columns with known roles become votes. Nothing is guessed here.

# `roles` names, for each role that is known, the columns that play it, and `request` has the user's
# arguments. `from` is the table, if it may know more than its columns.
# A reading is the `votes`, with what the audit needs to know of how they were made.
assemble_votes <- function(columns, roles, request, origin, from = NULL, scale = scale_of(from)) {
  if ("scale" %in% names(request)) scale <- request$scale
  anonymous <- request$anonymous %||% (is_anonymous(from) && is.null(request$selections$subject))
  others <- other_columns(columns, roles)
  in_cells <- with_place(c(origin, list(roles = roles)), origin$in_cells %||% origin$place)
  score <- as_scores(columns[[roles$score]], roles$score, request, in_cells, others)
  check_scores(score, scale, origin)
  check_some_votes(!all(is.na(score)), origin)
  convert <- function(names, role) {
    switch(role,
      score = score,
      gold = as_right_answers(columns[[names]], names, scale, request, origin),
      is_reference = as_flags(columns[[names]], names, origin),
      subject = if (anonymous) as.character(cumsum(!is.na(score)))
    ) %||% combine_labels(columns[names], origin)
  }
  votes <- Map(convert, roles, names(roles))
  if (is_comparison(request$selections$is_reference)) {
    known <- c(columns, votes[!names(votes) %in% names(columns)])
    votes$is_reference <- rows_where(request$selections$is_reference, known, "is_reference", origin)
    roles$is_reference <- "is_reference"
  }
  check_labels(votes, origin)
  known <- current_metadata(from, votes, attr(columns[[roles$score]], "direction"))
  is_reversed <- identical(known$better, "higher") && is.null(request$better)
  metadata <- utils::modifyList(known, list(
    scale = scale, better = request$better %||% known$better, anonymous = if (anonymous) TRUE,
    gold = if (!is.null(votes$gold)) TRUE
  ))
  table <- new_table(c(votes, others))
  table <- settle_traits(if (anyNA(score)) table[!is.na(score), ] else table, roles, origin)
  dropped <- length(score) - nrow(table)
  list(
    votes = new_votes(table, metadata), roles = roles, request = request, dropped = dropped,
    notes = c(
      if (dropped > 0) fill_in("Dropped {count_of(dropped, 'row')} without a score."),
      if (is_reversed) "The scores have been reversed, so higher ones now count as better."
    ),
    diagnostics = c(diagnose_direction(known, request), diagnose_subtracted(known, votes))
  )
}

# The column `gold` is read as scores are, but its faults have another remedy.
as_right_answers <- function(x, name, scale, request, origin) {
  refuse_gold <- function(cause) {
    refuse(
      origin, kind_of_error(cause),
      "{.arg gold} must hold the right score of each gold question, and {.code NA} in other rows.",
      "In column {.val {name}}, put {.code NA} in place of a code for no gold question, such as 0 or
       {.code FALSE}. A mere flag does not say which score is right.",
      found = as_bullets(cause$body[names(cause$body) == "x"])
    )
  }
  tryCatch(
    check_scores(as_scores(x, name, request, origin), scale, origin),
    opinionscores_error_score = refuse_gold, opinionscores_error_scale = refuse_gold
  )
}

# A bare list of the columns, each under a name of its own.
named_columns <- function(x, names = base::names(x)) {
  columns <- .subset(x, seq_along(x))
  unnamed <- if (is.null(names)) seq_along(x) else which(is.na(names) | !nzchar(names))
  names[unnamed] <- paste0("V", unnamed)
  names(columns) <- if (anyDuplicated(names)) make.unique(names) else names
  columns
}

# The parts of a combined label stay, since a part such as the lab is of use by itself.
other_columns <- function(columns, roles) {
  others <- columns[!names(columns) %in% unlist(roles[lengths(roles) == 1], use.names = FALSE)]
  # A codec is a factor in its own right, even where it is all of the condition.
  if (length(roles$condition) == 1 && tolower(roles$condition) %in% usual_names$condition[[3]]) {
    others <- c(others, columns[roles$condition])
  }
  reserved <- names(others) %in% c(vote_roles, names(roles))
  if (any(reserved)) {
    renamed <- make.unique(c(names(others), paste0(names(others)[reserved], "_original")))
    names(others)[reserved] <- renamed[-seq_along(others)]
  }
  others
}
