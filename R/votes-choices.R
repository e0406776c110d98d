#' Turn a data frame or a matrix of wins into choices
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
#' A warning of class `opinionscores_warning_unused_column` names a column that seems to count
#' choices or to tell several questions apart. A message names one that may be the content.
#'
#' @param x A data frame with a row for each choice. Or a square numeric matrix of wins, which says
#'   how often the stimulus of each row was preferred to that of each column; a tie is half a win
#'   for both. Named dimensions can turn it the other way, as in `table(loser, winner)`.
#' @param subject One or more columns: who chose. `NULL` says that no one knows.
#' @param first,second One or more columns each: the labels of the two stimuli, as they were shown.
#' @param choice One column: which was better.
#' @param content One or more columns: the source that both stimuli were made from. `NULL` says that
#'   there is none, whatever the columns are called.
#' @param answers `NULL`, or a named character vector that says what the codes in `choice` mean:
#'   `"first"`, `"second"`, `"tie"`, or `NA` for no answer, as in
#'   `c("1" = "first", "0" = "second")`. Or `"label"`, where labels could be taken for codes.
#' @param gold One column with the right answer of each gold or trap question, written as those in
#'   `choice` are, and `NA` in all other rows; or `NULL` for none. It is never found by its name.
#' @return A tibble of class `opinionscores_choices` with a row for each choice and the character
#'   columns `subject` (`NA` if no one knows), `first`, `second`, `choice` (`"first"`, `"second"` or
#'   `"tie"`) and, where known, `content` and `gold` (as `choice`); then the other columns of
#'   `x`.
#' @family paired comparisons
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
as_choices <- function(x, subject, first, second, choice, content, answers = NULL, gold) {
  call <- rlang::current_env()
  if (missing(x)) {
    raise_error("argument", "{.arg x} is missing: give a data frame of choices.")
  }
  selections <- given_selections(c("subject", "content", "gold"), rlang::enquos(
    subject = subject, first = first, second = second, choice = choice, content = content,
    gold = gold
  ))
  origin <- new_origin("as_choices", substitute(x), call, selections)
  convert_to_choices(x, selections, check_choice_answers(answers, call), origin, "x")
}

# `as_choices(choices)` for use inside the package: errors name the call that the user made.
coerce_choices <- function(choices, call = rlang::caller_env()) {
  if (missing(choices)) {
    raise_error("argument", "{.arg choices} is missing: give a data frame of choices.", call = call)
  }
  origin <- new_origin("as_choices", quote(choices), call)
  convert_to_choices(choices, list(), NULL, origin, "choices")
}

is_choices <- function(x) {
  inherits(x, "opinionscores_choices")
}

new_choices <- function(columns, has_gold = FALSE) {
  tibble::new_tibble(
    columns,
    gold = if (has_gold) TRUE, nrow = length(columns$choice), class = "opinionscores_choices"
  )
}

#' @export
tbl_sum.opinionscores_choices <- function(x, ...) {
  if (!all(required_choice_roles %in% names(x))) {
    return(NextMethod())
  }
  c(Choices = describe_choices(x), NextMethod()[-1])
}

describe_choices <- function(choices) {
  paste0(
    count_of(nrow(choices), "choice"), " by ", count_choosers(unique(choices$subject)), " among ",
    count_of(length(unique(c(choices$first, choices$second))), "condition"),
    if ("content" %in% names(choices)) {
      paste(" in", count_of(length(unique(choices$content)), "content"))
    }
  )
}

count_choosers <- function(subjects) {
  if (anyNA(subjects)) "unknown subjects" else count_of(length(subjects), "subject")
}

convert_to_choices <- function(x, selections, answers, origin, arg) {
  if (is_matrix_of_wins(x) && length(selections) == 0) {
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
  columns <- named_columns(x)
  check_some_choices(all(dim(x) > 0), origin)
  selections <- keep_gold(selections, x)
  roles <- find_choice_roles(columns, selections, origin, settled = is_choices(x))
  made <- assemble_choices(columns, roles, answers, origin)
  notes <- c(describe_roles(roles[!names(roles) %in% names(selections)]), made$notes)
  raise_remarks(if (nrow(x) > nrow(made$choices)) "dropped" else "columns", notes)
  if (!is_choices(x)) {
    audit_choices(made$choices, selections)
  }
  made$choices
}

raise_not_choices <- function(x, arg, origin) {
  are_votes <- inherits(x, "opinionscores_votes")
  raise_error(
    "argument",
    c(
      "{.arg {arg}} must be a data frame of choices, or a square matrix of wins.",
      x = if (are_votes) "It holds votes." else "It is {.obj_type_friendly {x}}.",
      i = if (are_votes) "To fit votes, use {.fn fit_scores}.",
      i = if (is.character(x)) "To read a file, use {.fn read_choices}."
    ),
    call = origin$call
  )
}

# The `choices`, and `notes` for the message. `roles` names the columns that play each known role.
assemble_choices <- function(columns, roles, answers, origin) {
  labelled <- setdiff(names(roles), c("choice", "gold"))
  made <- lapply(roles[labelled], function(names) combine_labels(columns[names], origin))
  read <- read_tie_flags(read_answers(columns, roles, made, answers, origin), columns, roles)
  answered <- if (anyNA(read$choice)) !is.na(read$choice) else TRUE
  check_some_choices(any(answered), origin)
  if (is.null(made$subject) || (anyNA(made$subject) && all(is.na(made$subject)))) {
    made$subject <- rep(NA_character_, length(read$choice))
    labelled <- setdiff(labelled, "subject")
  }
  made$gold <- read_gold_answers(columns, roles, made, answers, origin)
  for (role in labelled) {
    # A gold question need not belong to a content of the test.
    is_needed <- if (role == "content") answered & is.na(made$gold %||% NA) else answered
    check_choice_labels(made[[role]], is_needed, role, origin)
  }
  made$choice <- read$choice
  others <- columns[!names(columns) %in% unlist(roles[lengths(roles) == 1])]
  reserved <- names(others) %in% c(choice_roles, names(roles))
  names(others) <- make.unique(paste0(names(others), ifelse(reserved, "_original", "")))
  made <- made[intersect(c(choice_roles, "gold"), names(made))]
  choices <- new_choices(c(made, others), !is.null(made$gold))
  if (all(answered)) {
    return(list(choices = choices, notes = read$note))
  }
  dropped <- paste0("Dropped ", count_of(sum(!answered), "row"), " without an answer.")
  list(choices = choices[answered, ], notes = c(read$note, dropped))
}

check_choice_labels <- function(labels, answered, role, origin) {
  rows <- if (anyNA(labels)) which(is.na(labels) & answered)
  if (length(rows) > 0) {
    raise_error(
      "label",
      c(
        "Every choice needs a label in {.field {role}}.",
        x = "It is missing in {origin$place(rows)}.",
        i = "Fill in the label, or remove the choice."
      ),
      call = origin$call
    )
  }
}

# The choices as the core takes them. `subject`, `first`, `second` and `outcome` number each
# choice's from 1, in order of first appearance. `subjects` and `stimuli` hold the labels, and
# `traits` each stimulus's content and condition. `content` numbers each choice's, if it has one.
index_choices <- function(choices) {
  content <- .subset2(choices, "content")
  index <- core_number_choices(
    choices$subject, as.character(content), choices$first, choices$second
  )
  traits <- list(
    content = if (!is.null(content)) rep(index$contents, lengths(index$conditions)),
    condition = unlist(index$conditions)
  )
  traits <- traits[lengths(traits) > 0]
  c(
    index[c("subject", "first", "second", if (!is.null(content)) "content", "subjects")],
    list(
      outcome = data.table::chmatch(choices$choice, choice_outcomes),
      stimuli = join_labels(traits), traits = traits
    )
  )
}
