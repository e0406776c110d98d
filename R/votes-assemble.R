# Columns with known roles become votes. Nothing is guessed here.

# `roles` names, for each role that is known, the columns that play it, and `request` has the user's
# arguments. `from` is the table, if it may know more than its columns.
# A reading is the `votes`, with what the audit needs to know of how they were made.
assemble_votes <- function(columns, roles, request, origin, from = NULL, scale = scale_of(from)) {
  metadata <- requested_metadata(request, list(scale = scale, anonymous = attr(from, "anonymous")))
  others <- other_columns(columns, roles)
  origin$roles <- roles
  score <- as_scores(columns[[roles$score]], roles$score, request, origin, others)
  check_scores(score, metadata$scale, origin)
  unscored <- anyNA(score)
  check_some_votes(length(score) > 0 && !(unscored && all(is.na(score))), origin)
  votes <- list()
  for (role in names(roles)) {
    votes[[role]] <- switch(role,
      score = score,
      gold = as_scores(columns[[roles$gold]], roles$gold, request, origin),
      is_reference = as_flags(columns[[roles[[role]]]], roles[[role]], origin),
      if (role == "subject" && isTRUE(metadata$anonymous)) {
        as.character(cumsum(!is.na(score)))
      } else {
        combine_labels(columns[roles[[role]]], origin)
      }
    )
  }
  marks <- request$selections$is_reference
  if (is_comparison(marks)) {
    known <- c(columns, votes[!names(votes) %in% names(columns)])
    votes$is_reference <- rows_where(marks, known, "is_reference", origin)
    roles$is_reference <- "is_reference"
  }
  check_labels(votes, origin)
  known <- current_metadata(from, votes, attr(columns[[roles$score]], "direction"))
  known$scale <- scale
  metadata <- requested_metadata(request, known)
  is_reversed <- identical(known$better, "higher") && is.null(request$better)
  changes <- c(diagnose_direction(known, request), diagnose_subtracted(known, votes))
  check_scores(votes$gold, metadata$scale, origin)
  metadata$gold <- if (!is.null(votes$gold)) TRUE
  votes <- new_votes(c(votes, others), metadata)
  if (unscored) {
    votes <- state_metadata(votes[!is.na(score), ])
  }
  list(
    votes = settle_traits(votes, roles, origin), roles = roles, na = request[["na"]],
    anonymous = request$anonymous,
    notes = if (is_reversed) "The scores have been reversed, so higher ones now count as better.",
    selections = request$selections, diagnostics = changes
  )
}

# A bare list of the columns, each under a name of its own.
named_columns <- function(x) {
  names <- names(x)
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

describe_dropped <- function(n) {
  if (n > 0) paste0("Dropped ", count_of(n, "row"), " without a score.")
}

# `metadata` as far as the arguments in `request` leave it.
requested_metadata <- function(request, metadata = list()) {
  if ("scale" %in% names(request)) metadata$scale <- request$scale
  if (!is.null(request$better)) metadata$better <- if (request$better == "lower") "lower"
  if (!is.null(request$anonymous) || !is.null(request$selections$subject)) {
    metadata$anonymous <- if (isTRUE(request$anonymous)) TRUE
  }
  metadata
}
