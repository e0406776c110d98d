#' Read votes from files
#'
#' Reads the results of a subjective test as labs save them, and says in one message what it took
#' for what. Most files need no argument. Where a file could be read in two ways, the error shows
#' the call that settles it. `vignette("reading-votes")` shows each layout.
#'
#' @section Forms:
#' The form is told from what is in the file, which may be compressed with gzip.
#'
#' * Tables, as delimited text or as an Excel workbook (.xlsx or .xls, with the package readxl):
#'   * long, a row for each vote;
#'   * wide, a row for each stimulus or a row for each subject. Columns and rows that describe or
#'     summarise the votes are left out;
#'   * the bare matrix of the ITU reference code, in which a line with one comma starts the next
#'     repetition.
#' * The datasets of sureal, as JSON or as Python, which is parsed and never run. Their `ref_score`
#'   becomes a column.
#' * suJSON, and JSON lists with a record for each vote. JSON needs the package jsonlite.
#'
#' Scores are numbers with a decimal point or comma, the words Bad, Poor, Fair, Good and Excellent
#' for 1 to 5, or answers such as `4 - Good`. An empty cell, `NA`, `N/A`, `NaN`, `NULL`, `None`,
#' `missing`, `-`, `.` and `?` are no vote. Anything else is an error that names the cell. Labels
#' stay text: `007` is not `7`, and `NA` is a name.
#'
#' @section Several files or sheets:
#' Their votes are stacked, and the column `read_from` names the file or sheet of each. Where they
#' have no column for the subject, each holds the votes of one subject, and its name is that
#' subject's. Subjects known only by their position are not matched between files.
#'
#' @section Limits:
#' A file may take 1 GB once unpacked, or 200 MB if it is JSON and 50 MB if it is Python. A table
#' may have 100,000 columns and 200 million cells, a sheet 20 million cells. JSON and Python may
#' nest 32 levels deep. A large file with line breaks inside cells, or in another encoding than
#' UTF-8, reads several times more slowly than others.
#'
#' An error cell of an .xls workbook, such as `#DIV/0!`, cannot be told from an empty one.
#'
#' @inheritSection as_votes Choosing columns
#' @inheritParams as_votes
#' @param file A character vector, the paths of one or more files.
#' @param subject,stimulus One or more columns: who voted, and on what. The columns of a table
#'   without a header are called `V1`, `V2` and so on.
#' @param score One column, or in a wide table all the columns that hold votes.
#' @param scale Two numbers, the lowest and the highest possible score, or `NULL`. A score outside
#'   them is an error. Only suJSON files state their own.
#' @param ... Must be empty, so that the arguments below are given by name.
#' @param layout A string: `"long"`, `"stimulus_rows"` or `"subject_rows"`. `"wide"` chooses between
#'   the last two, `"auto"` between all three.
#' @param sheet A character or numeric vector, the names or positions of the sheets to read from a
#'   workbook. `NULL` finds the one that holds votes.
#' @param na A numeric or character vector of further codes for no vote, such as `c(-1, 99)`.
#' @param header A numeric vector, the rows of a table that name its columns, or `0` for none.
#'   `NULL` finds them.
#' @param encoding A string, the encoding of a text file, such as `"CP1251"`; see [iconvlist()].
#'   `NULL` recognises UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252.
#' @return Votes, as from [as_votes()]: a tibble of class `opinionscores_votes`.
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
                       better = NULL) {
  call <- rlang::current_env()
  check_no_dots(...)
  check_files(if (!missing(file)) file, call)
  choices <- given_choices(rlang::enquos(
    subject = subject, stimulus = stimulus, score = score,
    content = content, condition = condition, is_reference = is_reference
  ))
  request <- list(layout = layout, sheet = sheet, na = na, header = header, encoding = encoding)
  check_request(request, call)
  if (!missing(scale)) {
    request["scale"] <- list(check_scale(scale, call))
  }
  origin <- new_origin("read_votes", substitute(file), call)
  origin <- with_choices(with_choices(origin, choices), given_settings(request))
  request <- c(request, list(choices = choices, origin = origin))

  reading <- read_parts(file, label_files(file), request, read_file)
  review_votes(reading, request)
  with_facts(reading$votes, with_better(facts_of(reading$votes), better, call))
}

check_files <- function(file, call) {
  if (!is.character(file) || length(file) == 0 || anyNA(file)) {
    raise_bad_argument(file, "the paths of one or more files", "file", call)
  }
  absent <- file[!utils::file_test("-f", file)]
  if (length(absent) > 0) {
    raise_error(
      "file",
      c(
        "Can't find the file {name_some(absent)}.",
        i = if (dir.exists(absent[1])) {
          "That is a folder. Give its files with {.code list.files(folder, full.names = TRUE)}."
        } else {
          "Give the path of a file on this computer. The working directory is {.val {getwd()}}."
        }
      ),
      call = call
    )
  }
  twice <- file[duplicated(normalizePath(file))]
  if (length(twice) > 0) {
    raise_error("file", "{.arg file} names {name_some(twice)} twice: give it once.", call = call)
  }
}

check_request <- function(request, call) {
  layouts <- c("auto", "long", "wide", "stimulus_rows", "subject_rows")
  check_choice(request$layout, layouts, arg = "layout", call = call)
  check <- function(arg, is_right, wanted) {
    x <- request[[arg]]
    if (!is.null(x) && !is_right(x)) raise_bad_argument(x, wanted, arg, call)
  }
  are_counts <- function(x) is.numeric(x) && length(x) > 0 && all(x %in% 0:1000)
  are_names <- function(x) is.character(x) && length(x) > 0 && !anyNA(x)
  check("sheet", function(x) are_counts(x) || are_names(x), "names or positions of sheets")
  check("na", function(x) is.numeric(x) || is.character(x), "numbers or strings")
  check("header", are_counts, "row numbers up to 1000, or 0 for no header")
  check("encoding", is_encoding, "the name of an encoding, such as \"CP1251\"")
}

given_settings <- function(request) {
  Filter(function(value) !is.null(value) && !identical(value, "auto"), request)
}

# The shortest of name, name with extension, and path that tells the files apart.
label_files <- function(paths) {
  names <- basename(paths)
  stems <- tools::file_path_sans_ext(names, compression = TRUE)
  enc2utf8(Find(function(labels) !anyDuplicated(labels), list(stems, names, paths)))
}

# Every reader returns a reading: the votes, the roles of their columns, and sentences for the
# message. It may add `indexed`, the labels as from index_values(), to spare the review that work.
new_reading <- function(columns, roles, request, notes) {
  votes <- assemble_votes(columns, roles, list(scale = request[["scale"]]), request$origin)
  list(votes = votes, roles = roles, notes = notes)
}

read_file <- function(file, request) {
  origin <- request$origin
  path <- check_readable(file, origin)
  if (starts_with_bytes(readBin(path, "raw", 2), 0x1f, 0x8b)) {
    packed <- path
    path <- tempfile()
    on.exit(unlink(path))
    unpack_gzip(packed, path, origin)
  }
  format <- workbook_format(readBin(path, "raw", 4))
  if (!is.null(format)) {
    return(read_workbook(path, format, request))
  }
  if (!is.null(request$sheet)) {
    raise_error(
      "argument", "{.arg sheet} is for workbooks, and {.val {file}} is not one: leave it out.",
      call = origin$call
    )
  }
  read_large_table(path, request) %||% read_text(read_bytes(path), request)
}

read_text <- function(bytes, request) {
  decoded <- decode_text(bytes, request)
  reading <- switch(text_form(decoded$text),
    json = read_json(decoded$text, request),
    python = read_sureal(parse_python(decoded$text, request$origin), request),
    table = read_grid(split_text(decoded$text, request$origin), request)
  )
  reading$notes <- c(decoded$note, reading$notes)
  reading
}

text_form <- function(text) {
  has <- function(pattern) grepl(pattern, text, perl = TRUE, useBytes = TRUE)
  if (has("\\A(?:\\s|//.*|```json)*+(\\{\\s*+[\"'}/]|\\[\\s*+[]\\[{])")) {
    "json"
  } else if (has("(?m)^(?:(?:dis|ref)_videos|dataset_name) *+=")) {
    "python"
  } else {
    "table"
  }
}

# Reads files or sheets with `read_one(part, request)` and stacks their votes.
read_parts <- function(parts, labels, request, read_one) {
  if (length(parts) == 1) {
    return(read_one(parts, request))
  }
  readings <- Map(function(part, label) {
    request$part <- paste(c(request$part, label), collapse = "/")
    in_part(part, read_one(part, request), request$origin)
  }, parts, labels)
  stack_readings(unname(readings), request)
}

# Names the file or sheet in an error from `code`, which keeps its class.
in_part <- function(part, code, origin) {
  rlang::try_fetch(code, opinionscores_error = function(cause) {
    kind <- sub("opinionscores_error_", "", class(cause)[1], fixed = TRUE)
    cause$call <- NULL
    raise_error(kind, "Can't read {.val {part}}.", parent = cause, call = origin$call)
  })
}

stack_readings <- function(readings, request) {
  votes <- lapply(readings, `[[`, "votes")
  scales <- unique(lapply(votes, scale_of))
  columns <- as.list(data.table::rbindlist(votes, use.names = TRUE, fill = TRUE))
  request["scale"] <- list(if (length(scales) == 1) scales[[1]])
  notes <- unique(unlist(lapply(readings, `[[`, "notes")))
  if (length(notes) > 6) {
    notes <- c(notes[1:5], paste("Read one at a time to see", length(notes) - 5, "more remarks."))
  }
  new_reading(named_columns(columns), own_roles(columns), request, notes)
}
