#' Turn a data frame or a matrix into votes
#'
#' Checks a table of votes and gives its columns the names that the package uses. Every function
#' that takes votes does this for you, so call `as_votes()` yourself to choose columns or to
#' declare the scale.
#'
#' @section Choosing columns:
#' Column arguments use [tidyselect][tidyselect::language]: bare names, strings or positions.
#' Several columns, as in `subject = c(lab, id)`, combine into one label, joined by `/`.
#'
#' A column that you leave out is found by its usual names, in any letter case and with additions
#' such as `_id` or `Name`. One message says what was taken for what. Two columns that could
#' both be meant are an error, unless they say the same.
#'
#' | column | usual names |
#' |---|---|
#' | `subject` | user, observer, listener, rater, judge, worker, tester, participant, viewer |
#' | `stimulus` | PVS, file, video, clip, wav, image, audio, sample, utterance |
#' | `score` | rating, vote, opinion score, grade |
#' | `content` | SRC, source, scene, sentence, item |
#' | `condition` | HRC, system, codec, algorithm |
#' | `is_reference` | is ref, reference, hidden reference |
#'
#' Without a column for it, the stimulus is the content and the condition together. Where most
#' samples or files come in several conditions, it is the sample and the condition together.
#'
#' @section What votes are:
#' A row without a score is not a vote, and is dropped with a message. Several rows for one
#' subject and stimulus are repetitions. A stimulus has at most one content and one condition;
#' where only some of its rows state them, they hold for the others too.
#'
#' Votes stay votes through `[`, [subset()], [rbind()] and the verbs of dplyr, for as long as
#' they have the columns `subject`, `stimulus` and `score`.
#'
#' @param x A data frame with a row for each vote, or a numeric matrix with a row for each
#'   stimulus, a column for each subject and `NA` where there is no vote.
#' @param subject,stimulus One or more columns: who voted, and on what.
#' @param score One column of numbers.
#' @param content,condition One or more columns: the source that the stimulus was made from, and
#'   how it was processed. `NULL` says that there is none, whatever the columns are called.
#' @param is_reference One column of `TRUE` and `FALSE` (or 1 and 0, or yes and no) that marks the
#'   unprocessed stimulus of each content, or `NULL`.
#' @param scale Two numbers, the lowest and the highest possible score. A score outside them is an
#'   error. Votes keep the scale that they have, unless you give another or `NULL`.
#' @param better A string, `"higher"` or `"lower"`: which scores are the good ones. Rankings, plots
#'   and the report follow it. `NULL` keeps what the votes say, which at first is `"higher"`.
#' @return A tibble of class `opinionscores_votes` with a row for each vote: `subject` and
#'   `stimulus` (character), `score` (double), then `content`, `condition` (character) and
#'   `is_reference` (logical) where known, then the other columns of `x`. Another column that has
#'   one of these six names gets the suffix `_original`.
#' @family reading votes
#' @export
#' @examples
#' ratings <- data.frame(
#'   listener = rep(c("ann", "bo"), each = 4),
#'   sentence = c("s1", "s2"),
#'   system = rep(c("natural", "vocoder"), each = 2),
#'   rating = c(5, 4, 3, 3, 5, 5, 2, 4)
#' )
#' as_votes(ratings)
#' as_votes(ratings, subject = listener, stimulus = c(system, sentence), scale = c(1, 5))
#'
#' as_votes(rbind(clip1 = c(ann = 4, bo = 5), clip2 = c(2, NA)))
as_votes <- function(x, subject, stimulus, score, content, condition, is_reference, scale,
                     better = NULL) {
  call <- rlang::current_env()
  if (missing(x)) {
    raise_error("argument", "{.arg x} is missing: give a data frame or a matrix of votes.")
  }
  origin <- new_origin("as_votes", substitute(x), call)
  if (nargs() == 1) {
    return(convert_to_votes(x, list(), facts_of(x), origin, "x"))
  }
  choices <- given_choices(rlang::enquos(
    subject = subject, stimulus = stimulus, score = score,
    content = content, condition = condition, is_reference = is_reference
  ))
  facts <- with_better(facts_of(x), better, call)
  if (!missing(scale)) {
    facts$scale <- check_scale(scale, call)
  }
  convert_to_votes(x, choices, facts, with_choices(origin, choices), "x")
}

# `as_votes(votes)` for use inside the package: errors name the call that the user made.
coerce_votes <- function(votes, call = rlang::caller_env()) {
  if (missing(votes)) {
    raise_error("argument", "{.arg votes} is missing: give a data frame of votes.", call = call)
  }
  origin <- new_origin("as_votes", quote(votes), call)
  convert_to_votes(votes, list(), facts_of(votes), origin, "votes")
}

convert_to_votes <- function(x, choices, facts, origin, arg) {
  if (is.matrix(x) && length(choices) == 0 && !all(required_roles %in% colnames(x))) {
    return(matrix_to_votes(x, facts, origin))
  }
  if (is.matrix(x)) {
    x <- as.data.frame(x)
  }
  if (!is.data.frame(x)) {
    raise_not_a_table(x, arg, origin)
  }
  columns <- named_columns(x)
  check_some_votes(length(columns) > 0 && nrow(x) > 0, origin)
  settled <- inherits(x, "opinionscores_votes")
  roles <- find_roles(columns, choices, origin, settled)
  votes <- assemble_votes(columns, roles, facts, origin)
  found <- roles[!names(roles) %in% names(choices)]
  notes <- c(
    i = if (any(unlist(found) != rep(names(found), lengths(found)))) describe_roles(found),
    i = describe_dropped(nrow(x) - nrow(votes))
  )
  if (length(notes) > 0) {
    raise_message(if (nrow(x) > nrow(votes)) "dropped" else "columns", as_bullets(notes))
  }
  votes
}

raise_not_a_table <- function(x, arg, origin) {
  raise_error(
    "argument",
    c(
      "{.arg {arg}} must be a data frame, or a matrix of stimuli by subjects.",
      x = "It is {.obj_type_friendly {x}}.",
      i = if (is.character(x)) "To read a file, use {.fn read_votes}.",
      i = if (inherits(x, "opinionscores_fit")) "Give the votes that it was fitted to."
    ),
    call = origin$call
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

matrix_to_votes <- function(x, facts, origin) {
  label <- function(names, n) if (is.null(names)) seq_len(n) else names
  by_row <- as.vector(t(x))
  cells <- which(!is.na(by_row))
  row <- (cells - 1L) %/% ncol(x) + 1L
  column <- (cells - 1L) %% ncol(x) + 1L
  origin$place <- function(votes) name_places(paste0("[", row[votes], ", ", column[votes], "]"))
  columns <- list(
    subject = label(colnames(x), ncol(x))[column],
    stimulus = label(rownames(x), nrow(x))[row],
    score = by_row[cells]
  )
  assemble_votes(columns, own_roles(columns), facts, origin)
}

# `roles` names, for each role that is known, the columns that play it.
assemble_votes <- function(columns, roles, facts, origin) {
  score <- as_scores(columns[[roles$score]], roles$score, origin)
  check_scores(score, facts$scale, origin)
  unscored <- anyNA(score)
  check_some_votes(length(score) > 0 && !(unscored && all(is.na(score))), origin)
  votes <- list()
  for (role in names(roles)) {
    votes[[role]] <- switch(role,
      score = score,
      is_reference = as_flags(columns[[roles[[role]]]], roles[[role]], origin),
      combine_labels(columns[roles[[role]]], origin)
    )
  }
  check_labels(votes, origin)
  votes <- new_votes(c(votes, other_columns(columns, roles)), facts)
  if (unscored) {
    votes <- votes[!is.na(score), ]
  }
  settle_traits(votes, roles, origin)
}

# The parts of a combined label stay, since a part such as the lab is of use by itself.
other_columns <- function(columns, roles) {
  others <- columns[!names(columns) %in% unlist(roles[lengths(roles) == 1], use.names = FALSE)]
  reserved <- names(others) %in% vote_roles
  if (any(reserved)) {
    renamed <- make.unique(c(names(others), paste0(names(others)[reserved], "_original")))
    names(others)[reserved] <- renamed[-seq_along(others)]
  }
  others
}

describe_dropped <- function(n) {
  if (n > 0) paste0("Dropped ", count_of(n, "row"), " without a score.")
}
