# The arguments that read_votes() and read_choices() share.

check_files <- function(file, call) {
  if (!is.character(file) || length(file) == 0 || anyNA(file)) {
    raise_bad_argument(file, "the paths of one or more files", "file", call)
  }
  absent <- file[!utils::file_test("-f", file)]
  if (length(absent) > 0) {
    remedy <- if (dir.exists(absent[1])) {
      "That is a folder. Give its files with {.code list.files(folder, full.names = TRUE)}."
    } else {
      "Give the path of a file on this computer. The working directory is {.val {getwd()}}."
    }
    refuse(call, "file", "Can't find the file {name_some(absent)}.", remedy)
  }
  twice <- file[duplicated(normalizePath(file))]
  refuse_if(length(twice) > 0, "file", "Give {name_some(twice)} once, not twice.", call = call)
}

# Those that are not left at `NULL`. `rows` is a quosure.
check_file_settings <- function(rows, sheet, header, encoding, sep, call) {
  are_counts <- function(x) is.numeric(x) && length(x) > 0 && all(x %in% 0:1000)
  are_names <- is.character(sheet) && length(sheet) > 0 && !anyNA(sheet)
  is_mark <- rlang::is_string(sep) && has_bytes(sep, "^(?![\"[:alnum:]])[\t -~]$")
  check_setting(sheet, are_counts(sheet) || are_names, "names or positions of sheets", call)
  check_setting(header, are_counts(header), "row numbers up to 1000, or 0 for no header", call)
  check_setting(encoding, is_encoding(encoding), "an encoding, such as \"CP1251\"", call)
  check_setting(sep, is_mark, "a space, a tab or one mark, such as \";\"", call)
  settings <- list(sheet = sheet, header = header, encoding = encoding, sep = sep)
  c(Filter(length, settings), if (!rlang::quo_is_null(rows)) list(rows = rows))
}
