# JSON and JSON Lines, and the records that they and Python describe.

# A list of records is a grid, whose `nested` fields are left out. All else stays a tree.
json_cells <- function(bytes, origin) {
  data <- parse_json(bytes, origin)
  if (!are_records(data) || length(data) == 0) {
    return(list(tree = data))
  }
  is_flat <- function(x) is.list(x) && is.null(names(x)) && all(lengths(x) <= 1)
  fields <- do.call(c, data)
  has_list <- unique(rep(seq_along(data), lengths(data))[vapply(fields, is.list, NA)])
  data[has_list] <- lapply(data[has_list], lapply, function(x) {
    if (is_flat(x)) paste0("[", paste(values_to_cells(x), collapse = ", "), "]") else x
  })
  columns <- named_columns(records_to_columns(data, origin))
  nested <- setdiff(names(fields)[vapply(fields, is.list, NA)], names(columns))
  if (length(columns) == 0) {
    return(list(tree = data))
  }
  new_grid(NULL, columns = columns, names = names(columns), nested = nested)
}

parse_json <- function(bytes, origin) {
  check_package("jsonlite", "read JSON", call = origin$call)
  check_limit(length(bytes), "json_bytes", "bytes of JSON", origin)
  text <- bytes_to_text(bytes)
  outside_strings <- function(pattern, by) {
    pattern <- paste0("(?s)\"(?:[^\"\\\\]++|\\\\.)*+\"", pattern)
    suppressWarnings(gsub(pattern, by, text, perl = TRUE, useBytes = TRUE))
  }
  rewrite <- function(pattern, by) outside_strings(paste0("(*SKIP)(*FAIL)|", pattern), by)
  marks <- charToRaw(outside_strings("|[^][{},\"]++|\"", ""))
  steps <- as.integer(utils::head(marks, 2 * read_limits$json_values))
  depth <- cumsum(steps %in% utf8ToInt("[{") - steps %in% utf8ToInt("]}"))
  check_limit(max(depth, 0), "depth", "levels of nesting", origin)
  check_limit(length(marks), "json_values", "values and brackets of JSON", origin)
  # Python writes NaN, which JSON does not have. A number of 16 digits is a label, and no double.
  text <- rewrite("\\bNaN\\b", "null")
  text <- rewrite("(?<![\\w.+-])(-?[0-9]{16,}+)(?![\\w.])", "\"\\1\"")
  if (sum(depth == 0) > 1 && marks[1] == charToRaw("{")) {
    text <- paste0("[", rewrite("\\}(?=\\s*\n\\s*+\\{)", "},"), "]")
  }
  Encoding(text) <- "UTF-8"
  tryCatch(suppressWarnings(jsonlite::parse_json(text)), error = function(cause) {
    said <- iconv(conditionMessage(cause), "UTF-8", "UTF-8", sub = "")
    said <- trimws(gsub("\\s+", " ", sub("\\(right here\\).*", "", said)))
    remedy <- "Correct it there, or check whether the file was cut short."
    refuse(origin, "parse", "The file is not valid JSON: {said}", remedy)
  })
}

are_records <- function(x) {
  is_record <- function(item) is.list(item) && !is.null(names(item))
  is.list(x) && is.null(names(x)) && all(vapply(x, is_record, NA))
}

# The records under `name`, or none if it is absent.
records_in <- function(data, name, origin) {
  records <- data[[name]] %||% list()
  refuse_if(
    !are_records(records), "parse", "`{name}` is not a list of records.",
    i = "Give it one record for each item.", call = origin$call
  )
  records
}

list_cell <- "[...]"

# Single values as cells: "" where there is none, and `list_cell` where there is a list.
values_to_cells <- function(values, spell = spell_exactly) {
  cells <- character(length(values))
  is_number <- vapply(values, is.numeric, NA)
  is_list <- vapply(values, is.list, NA)
  is_other <- !is_number & !is_list & lengths(values) > 0
  cells[is_number] <- map_distinct(as.double(unlist(values[is_number])), spell)
  cells[is_other] <- vapply(values[is_other], as.character, "")
  cells[is_list] <- list_cell
  map_distinct(cells, tidy_text)
}

spell_exactly <- function(numbers) {
  text <- numbers_to_text(numbers)
  is_rounded <- which(is.finite(numbers) & text_to_numbers(text) != numbers)
  replace(text, is_rounded, sprintf("%.17g", numbers[is_rounded]))
}

# An escape in JSON can spell half a character.
tidy_text <- function(text) {
  tidy_cells(iconv(text, "UTF-8", "UTF-8", sub = "byte"))
}

field_cells <- function(records, name) {
  values_to_cells(lapply(records, `[[`, name))
}

# A column for each field that holds single values.
records_to_columns <- function(records, origin, but = NULL) {
  keys <- unlist(lapply(records, names))
  fields <- setdiff(keys, c(but, ""))
  check_grid_size(length(records), length(fields), "cells", origin)
  cells <- matrix("", length(records), length(fields))
  at <- cbind(rep(seq_along(records), lengths(records)), match(keys, fields))
  wanted <- !is.na(at[, 2])
  cells[at[wanted, , drop = FALSE]] <- values_to_cells(do.call(c, records)[wanted])
  columns <- stats::setNames(matrix_columns(cells), tidy_text(fields))
  Filter(function(cells) !all(cells %in% c("", list_cell)), columns)
}

# Where in `ids` each of `wanted` is.
look_up <- function(wanted, ids, field, table, origin) {
  found <- match(wanted, ids, incomparables = c("", list_cell))
  odd <- unique(if (anyDuplicated(ids)) ids[duplicated(ids)] else wanted[is.na(found)])
  refuse_if(
    length(odd) > 0, "parse", "`{table}` has {if (anyDuplicated(ids)) 'more than one' else 'no'}
                               record for the {field} {name_some(odd)}.",
    i = "Give each {field} one record there.", call = origin$call
  )
  found
}

# For each record the first of its `candidates` that is filled. Where records share a label, their
# `ids` tell them apart.
label_records <- function(candidates, ids) {
  labels <- Reduce(function(a, b) ifelse(a == "", b, a), c(candidates, list(ids)))
  is_shared <- labels %in% labels[duplicated(labels)]
  labels[is_shared] <- paste0(labels[is_shared], "#", ids[is_shared])
  labels
}

# File names, with their folders only if these are needed to tell them apart.
shorten_paths <- function(paths) {
  names <- sub("^.*[/\\\\](?=.)", "", paths, perl = TRUE)
  if (length(unique(names)) == length(unique(paths))) names else paths
}
