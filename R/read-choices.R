#' Read paired comparisons from files
#'
#' Reads the choices of a paired comparison, as [as_choices()] takes them, from any kind of file
#' that [read_votes()] opens: delimited text, a workbook, JSON records, or one of these compressed.
#' One message says what was read, and what was taken for what.
#'
#' | the file holds | how it is read |
#' |---|---|
#' | a row for each choice | see [as_choices()] for its columns and answers |
#' | a batch, a form, or wins or ranks for each side | see the other forms in [as_choices()] |
#' | a square matrix of wins, with or without labels | the stimulus of a row beat that of a column |
#' | a paired dataset of sureal, in Python | each key of `os` is a subject and a stimulus |
#'
#' A corner such as `loser/winner` turns a matrix the other way.
#'
#' The choices of several files or sheets are stacked. If they have no column for the subject, each
#' is taken to hold one subject's choices. Their matrices of wins are likewise one for each subject.
#'
#' @inheritParams as_choices
#' @param file A character vector: the paths of one or more files.
#' @param rows `NULL`, or a condition on the file's columns, such as `criterion == "overall"`: the
#'   rows to keep.
#' @param sheet `NULL`, or the names or positions of a workbook's sheets.
#' @param header `NULL` to find it, or a whole number: the row of the column names, or 0 for none.
#' @param encoding,sep `NULL` to find it, or a string: the encoding, and the separator.
#' @param ... Nothing: a stray argument is an error.
#' @inherit as_choices return
#' @family paired comparisons
#' @export
#' @examples
#' read_choices(system.file("extdata", "choices.csv", package = "opinionscores"))
read_choices <- function(file, subject, first, second, choice, content, answers = NULL, ...,
                         rows = NULL, sheet = NULL, header = NULL, encoding = NULL, sep = NULL,
                         gold, grade, trial, scale = NULL) {
  call <- rlang::current_env()
  check_no_dots(...)
  check_files(if (!missing(file)) file, call)
  request <- request_choices(answers, scale, call)
  if (!is.null(header)) {
    check_count(header, min = 0, max = 1000)
  }
  request <- c(request, check_file_settings(rlang::enquo(rows), sheet, header, encoding, sep, call))
  input <- if (is.symbol(substitute(file)) || length(file) > 1) substitute(file) else unname(file)
  origin <- new_origin("read_choices", input, call, c(request$selections, request[-1]))
  attempt <- function(request) {
    reading <- read_files(file, c(request, list(origin = origin)), choice_reader)
    audit_choices(reading, request)
  }
  reading <- with_suggestions(attempt, request, origin)
  raise_remarks("read", reading$notes, paste0("Read ", describe_choices(reading$choices), "."))
  release_choices(reading)
}

choice_reader <- list(
  holds = "choices",
  read = function(cells, request) read_choice_cells(cells, request),
  stack = function(readings, origin) {
    columns <- stack_columns(lapply(readings, `[[`, "choices"))
    declared <- declared_of(readings[[1]]$choices)
    roles <- own_roles(columns, c(choice_roles, setdiff(declared, "grade")))
    has_grades <- "grade" %in% declared
    roles$choice <- if (has_grades) "grade" else "choice"
    stacked <- assemble_choices(columns, roles, list(has_grades = has_grades), origin)
    replace(stacked, "diagnostics", list(unique(flat_map(readings, function(x) x$diagnostics))))
  },
  found_none = function(x) {
    inherits(x, paste0("opinionscores_error_", c("column", "no_votes", "no_choices")))
  }
)

read_choice_cells <- function(cells, request) {
  found <- if (!is.null(cells$tree)) {
    unfold_sureal_pairs(cells$tree, request$origin)
  } else {
    unfold_wins(cells, request) %||% unfold_choice_rows(cells, request)
  }
  origin <- with_place(request$origin, found$place %||% request$origin$place)
  columns <- found$columns
  if (!is.null(request$rows) && is.null(found$table)) {
    columns <- lapply(columns, `[`, rows_where(request$rows, columns, "rows", origin))
  }
  lacks_subject <- !is.null(request$part) && is.null(request$selections$subject) &&
    is.null(guess_column(Filter(function(x) !all(is.na(x)), columns), "subject", origin))
  if (lacks_subject) {
    columns$subject <- rep(request$part, length(columns[[1]]))
  }
  # Labels and answers keep their spelling.
  spell <- function(columns, wanted) {
    own <- names(found$table$columns)
    is_read <- length(own) > 0 && identical(columns[own], found$table$columns)
    if (is_read) replace(columns, own, spell_columns(found$table, wanted)$columns) else columns
  }
  retype <- function(columns, roles) type_choice_columns(spell(columns, unlist(roles)), roles)
  reading <- columns_to_choices(columns, request, origin, FALSE, spell(columns, TRUE), retype)
  reading$notes <- unname(c(
    found$notes, reading$notes, if (lacks_subject) "Took each file or sheet for one subject."
  ))
  reading
}

unfold_choice_rows <- function(grid, request) {
  origin <- request$origin
  known <- c(side_words, tie_words, bare_words(as.character(names(request$answers))))
  grid <- fold_options(grid, function(options) bare_words(options) %in% known, origin)
  check_some_choices(is.null(grid$top) || any(grid$top != ""), origin)
  header <- request$header %||% if (!is.null(grid$top)) find_choice_header(grid$top, request)
  table <- grid_table(grid, header %||% 0, origin)
  table <- keep_requested_rows(table, request$rows, origin)
  list(
    columns = table$columns, table = table,
    place = function(rows) name_places(table$rows[rows], if (is.null(grid$top)) "record" else "row")
  )
}

# Titles and details above the table fill fewer cells than its header does.
find_choice_header <- function(top, request) {
  filled <- rowSums(utils::head(top, 100) != "")
  rows <- which(filled > max(filled) / 2 & filled > cummax(c(0, filled))[seq_along(filled)])
  named <- unlist(lapply(request$selections, names_in_code))
  names_columns <- function(row) {
    cells <- top[row, ]
    any(cells %in% named) || nrow(pair_side_names(cells)) > 0 ||
      length(find_answer_columns(cells)) > 0
  }
  Find(names_columns, rows) %||% rows[1]
}

# "NA" is how R writes a missing value, and the others are how spreadsheets and Python do.
type_choice_columns <- function(columns, roles) {
  has_role <- names(columns) %in% unlist(roles)
  columns[!has_role] <- lapply(columns[!has_role], guess_type)
  for (name in intersect(c(roles$choice, roles$gold, roles$subject), names(columns))) {
    codes <- c("NA", if (!name %in% roles$subject) c("#N/A", "N/A", "n/a", "NaN", "nan"))
    columns[[name]][columns[[name]] %in% codes] <- NA
  }
  columns
}
