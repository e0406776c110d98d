# Tables with a column for each question. Their votes have a column `question`, to fit by.

# The names of the columns that the quosure `questions` selects.
choose_questions <- function(columns, request, origin) {
  chosen <- choose_columns(columns, request$questions, "questions", origin)
  taken <- intersect(c("question", "score"), setdiff(names(columns), chosen))
  refuse_if(
    length(chosen) < 2 || !is.null(request$selections$score) || length(taken) > 0, "column",
    "{.arg questions} must select two columns of scores or more, in place of {.arg score}.",
    x = if (length(taken) > 0) "The table has a column {.field {taken}} already.",
    i = "Where a column names the question, read as usual, and give it to the fit as {.arg by}.",
    call = origin$call
  )
  chosen
}

# A row for each answer, in the order of the table.
stack_questions <- function(columns, chosen) {
  scores <- columns[chosen]
  if (!all(vapply(scores, is.numeric, NA))) {
    scores <- lapply(scores, as_labels)
  }
  rows <- rep(seq_along(scores[[1]]), each = length(chosen))
  c(
    lapply(columns[!names(columns) %in% chosen], vctrs::vec_slice, rows),
    list(question = rep_len(chosen, length(rows)), score = as.vector(do.call(rbind, scores)))
  )
}

# Each question is audited alone.
audit_questions <- function(reading, from_file, request) {
  if (is.null(request$questions)) {
    return(audit_reading(reading, from_file))
  }
  votes <- reading$votes
  refuse_if(
    is.null(votes[["question"]]), "argument", "{.arg questions} does not apply to this format.",
    i = "Leave it out: it is for tables with a column for each question.", call = NULL
  )
  parts <- lapply(unique(votes$question), function(question) {
    audit_reading(replace(reading, "votes", list(votes[votes$question == question, ])), from_file)
  })
  found <- flat_map(parts, function(part) part$diagnostics)
  replace(parts[[1]], c("votes", "diagnostics", "notes"), list(
    votes, found[!duplicated(lapply(found, `[[`, "text"))],
    c(reading$notes, paste0(
      "Took ", name_some(unique(votes$question)), " for questions: fit them with `by = question`."
    ))
  ))
}

# Whether subjects answered several values of the column `question` about one stimulus. A column
# that only numbers the trials has far more values than any stimulus meets.
asks_several <- function(votes) {
  question <- .subset2(votes, "question")
  if (is.null(question) || !is_plain_column(question) || anyNA(question)) {
    return(FALSE)
  }
  rating <- group_ids(list(votes$subject, votes$stimulus))
  asked <- stats::median(tabulate(rating[!duplicated(cross_groups(rating, question))]))
  asked > 1 && vctrs::vec_unique_count(question) <= 2 * asked
}

was_found_pooled <- function(votes) {
  "pooled" %in% attr(votes, "diagnostics", exact = TRUE)$kinds
}

# For questions that were read as such, of which the audit has therefore said nothing.
diagnose_pooled_questions <- function(votes) {
  diagnose_if(
    !was_found_pooled(votes) && asks_several(votes), "pooled",
    "The answers to {name_some(unique(votes$question))} are pooled.", advise_by("question")
  )
}

given_questions <- function(questions) {
  if (!rlang::quo_is_null(questions)) questions
}

# Evaluates `code`, and begins its errors and warnings with `prefix`.
prefix_conditions <- function(prefix, code) {
  relabel <- function(condition) {
    condition$message[1] <- paste0(prefix, condition$message[1])
    condition
  }
  withCallingHandlers(
    code,
    opinionscores_error = function(error) stop(relabel(error)),
    opinionscores_warning = function(condition) {
      warning(relabel(condition))
      invokeRestart("muffleWarning")
    }
  )
}
