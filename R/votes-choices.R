#' Turn a data frame or a matrix of wins into paired comparisons
#'
#' Checks a table of paired comparisons, in which each row says which of two stimuli a subject
#' preferred, and gives its columns the names that the package uses. [fit_choices()] does this for
#' you, so call `as_choices()` yourself to choose columns or to say what the answers mean.
#'
#' @section Choosing columns:
#' Columns are chosen and found as in [as_votes()]. `first` and `second` are found as two names that
#' differ only in their side, such as `left` and `right`, `system_A` and `system_B`, or `stim1` and
#' `stim2`. Columns `winner` and `loser` need no `choice`. Several columns combine into one label,
#' as in `first = c(codec1, rate1), second = c(codec2, rate2)`.
#'
#' A label names a condition, and a stimulus is a label within a content. If stimuli of different
#' contents were compared, make the content a part of `first` and `second`, with `content = NULL`.
#'
#' @section The answers:
#' | the column `choice` holds | it is read |
#' |---|---|
#' | the label of the better stimulus | as it is |
#' | a side: first, left or A; second, right or B | as it is, also in "model_a" or "A is better" |
#' | a tie: tie, draw, equal, same, both, neither, no preference | as it is, among labels or sides |
#' | 1 and 0, or true and false | only if its name says which way, as `is_A_selected` does |
#' | any other code | by `answers` |
#'
#' Beside `winner` and `loser`, or a flag for one side, a flag `tie` or `draw`, or the other side's
#' flag, marks the ties. A row without an answer is dropped with a message. Several rows for one
#' subject and pair are repetitions.
#'
#' @section Other forms:
#' | a row has | found by names such as | or else give |
#' |---|---|---|
#' | several pairs | `a1`, `b1`, `choice1`, `a2`, ... | as many in `first`, `second` and `choice` |
#' | the wins of each side | `wins_1`, `wins_2`, `ties` | both in `choice`; `answers = "wins"` |
#' | a rank for each side | `rank_1`, `rank_2` | both in `choice`; `answers = "lower"` |
#' | a side for each question | any, with answers such as A and B | the questions in `choice` |
#'
#' In the last form each question is a content, and the sides name the two conditions. So it is
#' right only if each condition was always on its side. There may be 20 million wins in all.
#'
#' @section Graded comparisons:
#' In a comparison category rating (CCR) or CMOS test, give `grade` in place of `choice`. A grade
#' above 0 says that `second` is better, and one below 0 that `first` is. If another grade than 0
#' means no difference, give the `scale`. The ITU's words, from "much worse" over "about the same"
#' to "much better", are read as -3 to 3, and speak of `second`. For other codes, give their grades
#' in `answers`, with `NA` for no answer: `c("99" = NA)`. A gold question is passed if the grade has
#' the sign of the right one.
#'
#' @section The audit:
#' Choices get the warnings `marked`, `lookalike` and `gold` of [as_votes()]. `unused_column` names
#' a column that seems to count choices or to tell several questions apart, and a message names one
#' that may be the content. `grade` warns of grades that all lie on one side of 0. Without a
#' `scale`, `code` warns of grades that may stand for no answer: 9, 99 or 999 with either sign, if
#' over 1.5 times as large as the others, and any few that are over twice as large. A fit lists
#' these warnings until their cause is mended.
#'
#' @param x A data frame with a row for each choice. Or a square numeric matrix of wins, which says
#'   how often the stimulus of each row was preferred to that of each column; a tie is half a win
#'   for both. Named dimensions can turn it the other way, as in `table(loser, winner)`.
#' @param subject One or more columns: who chose. `NULL` says that no one knows.
#' @param first,second One or more columns each: the labels of the two stimuli, as they were shown.
#' @param choice One column: which was better. Several for the other forms below.
#' @param content One or more columns: the source that both stimuli were made from. `NULL` says that
#'   there is none, whatever the columns are called.
#' @param answers `NULL`, or a named character vector that says what the codes in `choice` mean:
#'   `"first"`, `"second"`, `"tie"`, or `NA` for no answer, as in
#'   `c("1" = "first", "0" = "second")`. Or `"label"`, where labels could be taken for codes. Or,
#'   for a number on each side, `"wins"` or which is better, `"lower"` or `"higher"`. With
#'   `grade`, a named numeric vector: the grade of each code.
#' @param gold One column with the right answer of each gold or trap question, written as those in
#'   `choice` are, and `NA` in all other rows; or `NULL` for none. It is never found by its name.
#' @param grade One column, in place of `choice`: how much better `second` was than `first`. It is
#'   never found by its name. Give several if there is one for each question: they are stacked, with
#'   a column `question` for the `by` of [fit_choices()].
#' @param trial One or more columns that the pairs of one ranking share. With one subject, or
#'   unknown ones, the standard errors then take the trials as the sample. Never found by name.
#' @param scale `NULL`, or two numbers: the lowest and the highest grade. A grade beyond them is an
#'   error. Their middle means no difference, and is subtracted from all grades.
#' @return A tibble of class `opinionscores_choices` with a row for each choice and the character
#'   columns `subject` (`NA` if no one knows), `first`, `second`, `choice` (`"first"`, `"second"` or
#'   `"tie"`) and, where known, `content` and `gold` (as `choice`); `grade` (numeric) and `trial`,
#'   if given; then the other columns of `x`.
#' @family paired comparisons
#' @concept pairwise comparison
#' @concept AB test
#' @concept 2AFC
#' @concept CMOS
#' @concept CCR
#' @export
#' @examples
#' test <- data.frame(
#'   listener = c("ann", "ann", "bo", "bo"),
#'   left = c("old", "new", "new", "old"),
#'   right = c("new", "old", "old", "new"),
#'   key = c(2, 1, 0, 2)
#' )
#' as_choices(test, choice = key, answers = c("1" = "first", "2" = "second", "0" = "tie"))
#'
#' as_choices(rbind(old = c(old = 0, new = 1), new = c(3, 0)))
as_choices <- function(x, subject, first, second, choice, content, answers = NULL, gold, grade,
                       trial, scale = NULL) {
  call <- rlang::current_env()
  refuse_if(missing(x), "argument", "{.arg x} is missing: give a data frame of choices.")
  request <- request_choices(answers, scale, call, !is.null(grade_of(x)))
  origin <- new_origin("as_choices", substitute(x), call, c(request$selections, request[-1]))
  convert_to_choices(x, request, origin, "x")
}

# `as_choices(choices)` for use inside the package: errors name the call that the user made.
coerce_choices <- function(choices, call = rlang::caller_env()) {
  if (missing(choices)) {
    refuse(call, "argument", "{.arg choices} is missing: give a data frame of choices.")
  }
  origin <- new_origin("as_choices", quote(choices), call)
  convert_to_choices(choices, list(selections = list()), origin, "choices")
}

# Choices were audited when they were made.
convert_to_choices <- function(x, request, origin, arg) {
  if (is_matrix_of_wins(x) && length(request$selections) == 0) {
    choices <- new_choices(wins_to_columns(x, origin))
    raise_message("columns", c(i = describe_wins(x)))
    return(choices)
  }
  if (is.matrix(x)) {
    x <- as.data.frame(x)
  }
  if (!is.data.frame(x) || inherits(x, "opinionscores_votes")) {
    raise_not_choices(x, arg, origin)
  }
  check_some_choices(all(dim(x) > 0), origin)
  attempt <- function(arguments) {
    reading <- table_to_choices(x, arguments, origin)
    is_settled <- is_choices(x) && identical(arguments, request) &&
      is.null(request$selections$grade)
    if (is_settled) reading else audit_choices(reading, arguments)
  }
  reading <- with_suggestions(attempt, request, origin)
  raise_remarks(if (reading$dropped) "dropped" else "columns", reading$notes)
  release_choices(reading, if (is_choices(x)) attr(x, "diagnostics", exact = TRUE), request)
}

# What the audit found in choices, and what still holds of it.
standing_choice_diagnostics <- function(choices) {
  origin <- new_origin("as_choices", quote(choices), NULL)
  audit <- function(arguments) {
    audit_choices(table_to_choices(choices, arguments, origin), arguments)
  }
  recall_diagnostics(choices, audit, origin)
}

table_to_choices <- function(x, request, origin) {
  columns <- named_columns(x)
  if (!is.null(request$rows)) {
    columns <- lapply(columns, vctrs::vec_slice, rows_where(request$rows, columns, "rows", origin))
  }
  request$selections <- keep_gold(request$selections, x)
  if (!is.null(grade_of(x)) && !any(c("choice", "grade") %in% names(request$selections))) {
    request$selections$grade <- "grade"
    request$is_grade_known <- TRUE
  }
  if ("trial" %in% declared_of(x)) {
    request$selections$trial <- request$selections$trial %||% "trial"
  }
  columns_to_choices(columns, request, origin, settled = is_choices(x))
}

# `retype(columns, roles)` lets a reader give the columns their types, once their roles are known.
# `spelt` has all of them as text, and is only worked out for a table that must be unfolded.
columns_to_choices <- function(columns, request, origin, settled = FALSE, spelt = columns,
                               retype = function(columns, roles) columns) {
  selections <- request$selections
  request$has_grades <- !is.null(selections$grade)
  if (request$has_grades) {
    selections <- grade_as_choice(columns, selections, origin)
  }
  chosen <- choose_choice_roles(columns, selections, origin)
  form <- find_choice_form(columns, chosen, request$answers, request$has_grades)
  if (!is.null(form)) {
    form <- unfold_choice_form(spelt, form, request$answers, origin)
    columns <- form$columns
    request$answers <- form$answers
    known <- setdiff(form$known, if (!is.null(chosen$subject)) "subject")
    chosen[known] <- known
    selections <- lapply(chosen, function(names) if (length(names) > 0) rlang::quo(c(!!!names)))
    place <- origin$place
    origin$place <- function(rows) place(unique(form$rows[rows]))
  }
  roles <- find_choice_roles(columns, selections, origin, settled)
  reading <- assemble_choices(retype(columns, roles), roles, request, origin)
  grading <- if (request$has_grades && is.null(request$is_grade_known)) {
    describe_grading(roles, request$scale)
  }
  guessed <- describe_roles(roles[!names(roles) %in% names(selections)])
  replace(reading, "notes", list(c(form$note, guessed, grading, reading$notes)))
}

raise_not_choices <- function(x, arg, origin) {
  are_votes <- inherits(x, "opinionscores_votes")
  refuse(
    origin, "argument", "{.arg {arg}} must be a data frame of choices, or a square matrix of wins.",
    found = if (are_votes) "It holds votes." else "It is {.obj_type_friendly {x}}.", remedy = c(
      if (are_votes) "To fit votes, use {.fn fit_scores}.",
      if (is.character(x)) "To read a file, use {.fn read_choices}."
    )
  )
}
