#' Read votes from files
#'
#' Reads the results of a subjective test as labs save them, and says in one message what it took
#' for what. Most files need no argument. Where a file could be read in two ways, the error shows
#' the call that settles it. `vignette("reading-votes")` shows each layout.
#'
#' @section Forms:
#' The form is told from what is in the file, which may be packed with gzip or alone in a zip.
#'
#' * Tables, as delimited text or as an Excel workbook (.xlsx or .xls, with the package readxl):
#'   * long, a row for each vote, or for each list of votes such as `[4, 5, 3]`;
#'   * wide, a row for each stimulus or a row for each subject, as Qualtrics exports. Details and
#'     summaries are left out. Each row of the header can be chosen as a column, by the word beside
#'     it or else as `header_1`, `header_2` and so on. Names such as `Judge1Round2` also give
#'     `header_start` and `header_end`;
#'   * a batch, as of Mechanical Turk, with several stimuli and their scores in each row;
#'   * counts of each score for each stimulus, or shares and their total: anonymous votes;
#'   * the bare matrix of the ITU reference code, in which a line with one comma starts the next
#'     repetition.
#' * The datasets of sureal, as JSON or as Python, which is parsed and never run. Their `ref_score`
#'   becomes a column.
#' * suJSON, and JSON or JSON Lines with a record for each vote. JSON needs the package jsonlite.
#'
#' Scores are numbers with a decimal point or comma, the words of an ITU scale, or answers such as
#' `4 - Good`. An empty cell, `NA`, `N/A`, `NaN`, `NULL`, `None`, `missing`, `-`, `.` and `?` are no
#' vote. Anything else is an error that names the cell. Labels stay text: `007` is not `7`, and `NA`
#' is a name.
#'
#' @section Several files or sheets:
#' Their votes are stacked, and the column `read_from` names the file or sheet of each. Where they
#' have no column for the subject, each holds the votes of one subject, and its name is that
#' subject's. Subjects known only by their position are not matched between files.
#'
#' @section Limits:
#' | file | may have, once unpacked |
#' |---|---|
#' | delimited text | 500 MB, 100,000 columns and 100 million cells |
#' | the same if wide, split by spaces or with line breaks in cells | 20 million cells |
#' | counts | 10 million votes |
#' | workbook | 250 MB, and 5 million cells in a sheet |
#' | JSON | 100 MB, 10 million values and brackets, and 32 levels of nesting |
#' | Python | 20 MB and 32 levels |
#'
#' An error cell of an .xls workbook, such as `#DIV/0!`, cannot be told from an empty one.
#'
#' @inheritSection as_votes Choosing columns
#' @inheritSection as_votes The audit
#' @inheritParams as_votes
#' @param file A character vector, the paths of one or more files.
#' @param subject,stimulus One or more columns: who voted, and on what. The columns of a table
#'   without a header are called `V1`, `V2` and so on.
#' @param score One column, or all the columns of votes in a wide table, a batch or counts.
#' @param scale Two numbers, the lowest and the highest possible score, or `NULL`. A score outside
#'   them is an error. Only suJSON files state their own.
#' @param ... Must be empty, so that the arguments below are given by name.
#' @param layout A string: `"long"`, `"stimulus_rows"`, `"subject_rows"`, `"batch"` or `"counts"`.
#'   `"wide"` chooses between the second and the third, `"auto"` between all. In a batch the columns
#'   of `stimulus` and of `score` pair up in order. A column of counts stands for the score in its
#'   name, or else for its position.
#' @param sheet A character or numeric vector, the names or positions of the sheets to read from a
#'   workbook. `NULL` finds the one that holds votes.
#' @param na A numeric or character vector of further codes for no vote, such as `c(-1, 99)`.
#' @param header A numeric vector, the rows of a table that name its columns, or `0` for none.
#'   `NULL` finds them.
#' @param encoding A string, the encoding of a text file, such as `"CP1251"`; see [iconvlist()].
#'   `NULL` recognises UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252.
#' @param rows A condition on the columns of the file, such as `question == "quality"`: the rows to
#'   keep. `NULL` keeps all.
#' @param sep A string of one character, the separator of delimited text. `NULL` finds it.
#' @return Votes, as from [as_votes()]: a tibble of class `opinionscores_votes`.
#' @concept CSV
#' @concept Excel
#' @concept webMUSHRA
#' @concept Qualtrics
#' @concept Mechanical Turk
#' @family reading votes
#' @export
#' @examples
#' file <- tempfile(fileext = ".csv")
#'
#' writeLines(c("Observer,Clip,Rating", "007,park,4", "012,park,5", "007,city,2"), file)
#' read_votes(file)
#'
#' writeLines(c("File;Ann;Bo;Cy;MOS", "park.mp4;4;5;-1;4,5", "city.mp4;2;3;1;2"), file)
#' read_votes(file, na = -1, scale = c(1, 5))
#'
#' unlink(file)
read_votes <- function(file, subject, stimulus, score, content, condition, is_reference, scale, ...,
                       layout = "auto", sheet = NULL, na = NULL, header = NULL, encoding = NULL,
                       better = NULL, rows = NULL, answers = NULL, sep = NULL, anonymous = NULL,
                       gold, questions = NULL) {
  call <- rlang::current_env()
  check_no_dots(...)
  check_files(if (!missing(file)) file, call)
  selections <- given_selections(declared_roles, optional_roles, call)
  check_choice(layout, layouts)
  check_setting(na, is.numeric(na) || is.character(na), "numbers or strings", call)
  request <- c(
    check_file_settings(rlang::enquo(rows), sheet, header, encoding, sep, call),
    Filter(length, list(layout = if (layout != "auto") layout, na = na)),
    check_request(selections, answers, anonymous, better, scale, rlang::enquo(questions), call)
  )
  input <- if (is.symbol(substitute(file)) || length(file) > 1) substitute(file) else unname(file)
  origin <- new_origin("read_votes", input, call, c(selections, request), file)
  request$layout <- if (is.null(request$questions)) layout else "long"
  attempt <- function(request) {
    audit_questions(read_files(file, c(request, list(origin = origin)), vote_reader), TRUE, request)
  }
  reading <- with_suggestions(attempt, c(request, list(selections = selections)), origin)
  announce_reading(reading)
  raise_diagnostics(reading$diagnostics)
  record_diagnostics(reading$votes, reading)
}

layouts <- c("auto", "long", "wide", "stimulus_rows", "subject_rows", "batch", "counts")

vote_reader <- list(
  holds = "votes",
  read = function(cells, request) follow_plan(plan_votes(cells, request), request),
  stack = function(readings, origin) stack_votes(readings, origin),
  found_none = function(x) inherits(x, "opinionscores_error_no_votes") || isTRUE(x$holds_no_votes)
)

stack_votes <- function(readings, origin) {
  distinct <- function(field) unique(lapply(readings, `[[`, field))
  votes <- lapply(readings, `[[`, "votes")
  check_one_direction(vapply(votes, better_of, ""), origin)
  request <- list(
    scale = if (length(unique(lapply(votes, scale_of))) == 1) scale_of(votes[[1]]),
    anonymous = if (any(vapply(votes, is_anonymous, NA))) TRUE, better = better_of(votes[[1]])
  )
  columns <- stack_columns(votes)
  roles <- own_roles(columns, c(vote_roles, if (!is.null(gold_of(votes[[1]]))) "gold"))
  reading <- assemble_votes(columns, roles, request, origin)
  kept <- c("request", if (length(distinct("roles")) == 1) "roles")
  reading[kept] <- readings[[1]][kept]
  replace(reading, "diagnostics", list(unique(unlist(distinct("diagnostics"), recursive = FALSE))))
}
