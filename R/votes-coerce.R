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
#' @section The audit:
#' New votes are searched for signs that they are not what they were taken for. Each is a warning of
#' the class `opinionscores_warning_<kind>`. It stays with the votes, and every fit of them lists it
#' until its cause is mended. A warning or an error shows a call only if that call was run and
#' passed the audit. Where the call chooses columns, subjects must also agree on the stimuli.
#'
#' | kind | the sign |
#' |---|---|
#' | `pooled` | another column, such as a question, splits the votes on a stimulus or the panel |
#' | `marked` | a column marks rows as previews, practice, unfinished or rejected |
#' | `reused` | separate panels seem to use the same labels for their subjects |
#' | `disagree` | subjects hardly agree on the stimuli, and do on another column |
#' | `not_votes` | some scores are on another scale, or a stimulus is an instruction |
#' | `counts` | the scores of every stimulus have the same sum |
#' | `slots` | subjects called `vote_1`, `vote_2` and so on do not differ as people do |
#' | `sides` | two columns such as `system_a` and `system_b` swap their labels between votes |
#' | `lookalike` | two conditions differ only in letter case, spaces or punctuation |
#' | `gold` | a column called `gold` seems to hold right answers, and was not declared |
#' | `direction`, `subtracted` | after a step, the direction or what was subtracted is not known |
#' | `ambiguous` | in a file: a second column could be the score |
#' | `header` | in a file: the same subjects come again in several rounds or on several screens |
#' | `code`, `mean` | in a file: a value may stand for no vote, or the scores look like means |
#'
#' @section What votes are:
#' A row without a score is not a vote, and is dropped with a message; so is one with a code that
#' SPSS declares missing. Several rows for one subject and stimulus are repetitions. A stimulus has
#' at most one content and one condition; where only some of its rows state them, they hold for the
#' others too.
#'
#' Votes stay votes through `[`, [subset()], [rbind()] and the verbs of dplyr, for as long as
#' they have the columns `subject`, `stimulus` and `score`. [as.data.frame()], [transform()],
#' [cbind()], [merge()] with the votes first, and `summarise()` give plain tables. These lose the
#' `scale`, but still know what was subtracted. No attribute holds a vote or a subject's label.
#'
#' @section Which scores are better:
#' Higher ones, unless you give `better = "lower"`. Every ranking names the direction that it took.
#' Binding votes of opposite directions is an error.
#'
#' | a step that | such as | does this to `better = "lower"` |
#' |---|---|---|
#' | keeps the order of each subject's scores | `20 * score`, z-scores, a filter | keeps it |
#' | reverses that order | `6 - score` | turns it, with a message |
#' | does neither, or is not seen | mending a score | warns, and keeps the best stimuli the best |
#' | builds a table of bare numbers | saving as CSV, [aggregate()] | forgets it |
#'
#' After the last two, give `better` again. When you join or bind tables, put the votes first.
#' As the second table of a join in dplyr they keep the direction only until the scores are computed
#' anew, as in a summary, or base R picks rows. As the second in [merge()] they lose it, and warn.
#'
#' @param x A data frame with a row for each vote, or a numeric matrix with a row for each
#'   stimulus, a column for each subject and `NA` where there is no vote.
#' @param subject,stimulus One or more columns: who voted, and on what.
#' @param score One column of numbers, or of answers in words.
#' @param content,condition One or more columns: the source that the stimulus was made from, and
#'   how it was processed. `NULL` says that there is none, whatever the columns are called.
#' @param is_reference One column of `TRUE` and `FALSE` (or 1 and 0, or yes and no) that marks the
#'   unprocessed stimulus of each content; a condition that does, such as `hrc == 0`; or `NULL`.
#' @param scale Two numbers, the lowest and the highest possible score. A score outside them is an
#'   error. Votes keep the scale that they have, unless you give another or `NULL`.
#' @param better A string, `"higher"` or `"lower"`: which scores are the good ones. Rankings, plots
#'   and the report follow it. `NULL` keeps what the votes say, which at first is `"higher"`.
#' @param answers A named numeric vector, from answers to their scores, such as
#'   `c(no = 0, yes = 1)`, or `NULL`. Letter case does not matter, and `NA` stands for no vote. The
#'   words of the ITU scales of quality, impairment, comparison and listening effort are known.
#' @param anonymous `TRUE` if no one knows whose a vote is. Each vote then counts as a subject of
#'   its own, and [fit_scores()] takes plain means. `FALSE` confirms that labels such as `vote_1`
#'   are people. `NULL` leaves it open.
#' @param gold One column with the right score of each gold or trap question, and `NA` in all other
#'   rows; or `NULL` for none. It is never found by its name.
#' @param questions In place of `score`, two or more columns that each hold the answers to one
#'   question. The votes get a column `question` with their names: see [several-questions].
#' @return A tibble of class `opinionscores_votes` with a row for each vote: `subject` and
#'   `stimulus` (character), `score` (double), then `content`, `condition` (character),
#'   `is_reference` (logical) and `gold` (double) where known, then the other columns of `x`.
#'   Another column that has the name of one of these gets the suffix `_original`.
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
                     better = NULL, answers = NULL, anonymous = NULL, gold, questions = NULL) {
  call <- rlang::current_env()
  refuse_if(missing(x), "argument", "{.arg x} is missing: give a data frame or a matrix of votes.")
  selections <- given_selections(declared_roles, optional_roles, call)
  questions <- rlang::enquo(questions)
  request <- check_request(selections, answers, anonymous, better, scale, questions, call)
  origin <- new_origin("as_votes", substitute(x), call, c(selections, request))
  convert_to_votes(x, c(request, list(selections = selections)), origin, "x")
}

# `as_votes(votes)` for use inside the package: errors name the call that the user made.
coerce_votes <- function(votes, call = rlang::caller_env()) {
  refuse_if(missing(votes), "argument", "{.arg votes} is missing: give a data frame.", call = call)
  convert_to_votes(votes, list(), new_origin("as_votes", quote(votes), call), "votes")
}

# The arguments that as_votes() and read_votes() share, without those left at their defaults.
check_request <- function(selections, answers, anonymous, better, scale, questions, call) {
  check_answers(answers, call)
  if (!is.null(better)) check_choice(better, c("higher", "lower"), call = call)
  if (!is.null(anonymous)) check_flag(anonymous, call = call)
  if (isTRUE(anonymous) && !is.null(selections$subject)) {
    refuse(call, "argument", "Anonymous votes have no {.arg subject}: leave it out.")
  }
  request <- Filter(length, list(answers = answers, anonymous = anonymous, better = better))
  request$questions <- given_questions(questions)
  c(request, if (!missing(scale)) list(scale = check_scale(scale, call)))
}

# Votes were audited when they were made, unless their roles change now.
convert_to_votes <- function(x, request, origin, arg) {
  is_settled <- inherits(x, "opinionscores_votes") && length(request$selections) == 0
  origin$value <- x
  attempt <- function(arguments) {
    reading <- table_to_votes(x, arguments, origin, arg)
    reading$lasting <- kinds_of(reading$diagnostics)
    is_audited <- is_settled && identical(arguments, request)
    if (is_audited) reading else audit_questions(reading, FALSE, arguments)
  }
  reading <- with_suggestions(attempt, request, origin)
  raise_remarks(if (reading$dropped > 0) "dropped" else "columns", reading$notes)
  raise_diagnostics(reading$diagnostics)
  record_diagnostics(reading$votes, reading, metadata_of(x, NULL)$diagnostics, request)
}

# What the audit found in votes, and what still holds of it.
standing_diagnostics <- function(votes) {
  origin <- new_origin("as_votes", quote(votes), NULL, value = votes)
  audit <- function(request) audit_reading(table_to_votes(votes, request, origin, "votes"), TRUE)
  recall_diagnostics(votes, audit, origin)
}

table_to_votes <- function(x, request, origin, arg) {
  check_is_table(x, request, origin, arg)
  if (is.matrix(x) && length(request$selections) == 0 && !all(required_roles %in% colnames(x))) {
    return(matrix_to_votes(x, request, origin))
  }
  if (is.matrix(x)) x <- as.data.frame(x)
  check_some_votes(all(dim(x) > 0), origin)
  if (!is.null(request$rows)) {
    x <- x[rows_where(request$rows, named_columns(x), "rows", origin), , drop = FALSE]
  }
  if (!is.null(request$questions)) {
    chosen <- choose_questions(named_columns(x), request, origin)
    x <- new_table(stack_questions(named_columns(x), chosen))
    place <- origin$place
    origin$place <- function(rows) place(unique((rows - 1) %/% length(chosen) + 1))
  }
  table <- with_unknown_subjects(named_columns(x), request)
  selections <- keep_gold(table$selections, x)
  roles <- find_roles(table$columns, selections, origin, inherits(x, "opinionscores_votes"))
  reading <- assemble_votes(table$columns, roles, request, origin, x)
  reading$notes <- c(describe_roles(roles[!names(roles) %in% names(selections)]), reading$notes)
  reading
}

check_is_table <- function(x, request, origin, arg) {
  if (inherits(x, "opinionscores_choices") && length(request$selections) == 0) {
    refuse(origin, "choices", "These are paired comparisons, not votes.", "Use {.fn fit_choices}.")
  }
  if (!is.data.frame(x) && !is.matrix(x)) {
    refuse(
      origin, "argument", "{.arg {arg}} must be a data frame, or a matrix of stimuli by subjects.",
      found = "It is {.obj_type_friendly {x}}.", remedy = c(
        if (is.character(x)) "To read a file, use {.fn read_votes}.",
        if (inherits(x, "opinionscores_fit")) "Give the votes that it was fitted to."
      )
    )
  }
}

matrix_to_votes <- function(x, request, origin) {
  if (!is.null(request$rows)) {
    raise_bad_argument(x, "a data frame, to choose its rows", "x", origin$call)
  }
  cells <- which(!is.na(t(x)), arr.ind = TRUE, useNames = FALSE)[, 2:1, drop = FALSE]
  origin$place <- function(at) name_places(sprintf("[%d, %d]", cells[at, 1], cells[at, 2]))
  label <- function(side) dimnames(x)[[side]][cells[, side]] %||% cells[, side]
  columns <- list(subject = label(2), stimulus = label(1), score = x[cells])
  assemble_votes(columns, own_roles(columns), request, origin)
}
