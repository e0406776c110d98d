# Delimited text as a grid. Its shape is measured first, in one pass. fread() then reads the body of
# a large, regular table. It cannot do the rest, since it passes over titles, stops at a footer and
# mends quotes by guessing, and so loses cells and row numbers.

# The start of a file, in bytes: enough to tell its separator and its header.
start_bytes <- 2^15

# `source` has the `path` of a file with these bytes, and whether it `lasts` beyond this step.
split_delimited <- function(bytes, source, separator, origin) {
  source$separator <- separator %||% find_separator(bytes)
  shape <- core_table_shape(bytes, utf8ToInt(source$separator), read_limits$cells)
  check_widths <- function(widths, limit) {
    check_grid_size(length(widths), max(widths, 0), limit, origin)
  }
  check_widths(shape$widths, "cells")
  is_regular <- length(bytes) > 8 * start_bytes && shape$is_plain && source$separator != " "
  grid <- if (is_regular) read_regular(bytes, shape, source)
  if (!is.null(grid)) {
    return(grid)
  }
  check_widths(shape$widths, "laid_cells")
  fields <- split_fields(bytes_to_text(bytes), source$separator)
  refuse_if(
    !fields$complete, "parse",
    "A quote opens in row {length(fields$widths) + 1L} and never closes.",
    i = "Close or remove the quote. The file may also have been cut short.", call = origin$call
  )
  check_widths(fields$widths, "laid_cells")
  new_grid(lay_out(fields), fields$widths)
}

lay_out <- function(fields) {
  widths <- fields$widths
  cells <- matrix("", length(widths), max(widths, 0))
  cells[cbind(rep(seq_along(widths), widths), sequence(widths))] <- fields$cells
  cells
}

# The cells of all whole rows in order, and how many each row has. A quote counts only at the start
# of a cell, so that 5" is just text.
split_fields <- function(text, separator) {
  if (!endsWith(text, "\n")) {
    text <- paste0(text, "\n")
  }
  pieces <- cut_text(text, field_pattern(separator))
  ends <- which(endsWith(pieces, "\n"))
  unwrap <- function(piece) tidy_cells(unquote(sub("(?s).\\z", "", piece, perl = TRUE)))
  list(
    cells = map_distinct(pieces[seq_len(max(ends, 0))], unwrap),
    widths = diff(c(0L, ends)),
    complete = sum(nchar(pieces, "bytes")) == nchar(text, "bytes")
  )
}

field_pattern <- function(separator) {
  stops <- if (separator == " ") " \t" else paste0("\\", separator)
  pad <- if (separator == "\t") " *+" else "[ \t]*+"
  quoted <- "\"(?:[^\"]++|\"\")*+\""
  plain <- paste0("(?!\"[^\"\n]*+\n)[^", stops, "\n]*+")
  end <- if (separator == " ") "(?:[ \t]*+\n|[ \t])" else paste0(pad, "[", stops, "\n]")
  paste0("\\G", pad, "(?:", quoted, end, "|", plain, end, ")")
}

# The separator that splits most rows and lays bare most numbers. The comma comes late, since it is
# also a decimal mark.
find_separator <- function(bytes) {
  # The question of a survey may fill many lines of one cell, which say nothing of the others.
  of_lines <- "(?<![^,;|\t\n])\"(?:[^\"\n]++|\"\")*+(?:\"(*SKIP)(*FAIL)|\n(?:[^\"]++|\"\")*+\")"
  start <- gsub(of_lines, "text", bytes_to_text(bytes, 32 * start_bytes), perl = TRUE)
  # Nor do the commas of a list, such as "[4, 5]".
  start <- gsub("\\[[^][\n\"]*+\\]", "list", start, perl = TRUE)
  if (grepl("^sep=[,;|\t]\n", start)) {
    return(substr(start, 5, 5))
  }
  has_lines <- grepl("\n.*\n", substr(start, 1, start_bytes))
  start <- substr(start, 1, if (has_lines) start_bytes else 8 * start_bytes)
  separators <- c("\t", ";", "|", ",", " ")
  splits <- lapply(separators, split_fields, text = start)
  rows <- vapply(splits, function(split) sum(split$widths > 1), 0)
  numbers <- vapply(splits, function(split) sum(!is.na(cell_scores(split$cells))), 0)
  is_spaced <- rows[5] > 2 * max(rows[1:4]) & numbers[5] > 2 * max(numbers[1:4])
  # Where both tabs and spaces separate, only both together give all rows as many cells.
  widths <- lapply(splits, function(split) unique(split$widths[split$widths > 1]))
  is_mixed <- all(
    length(widths[[1]]) > 1, length(widths[[5]]) == 1, widths[[5]] > max(widths[[1]], 0),
    rows[2:4] < rows[5] / 2
  )
  if (is_spaced || is_mixed) {
    return(" ")
  }
  likely <- which(rows[1:4] > max(rows[1:4]) / 2)
  # The wrong separator leaves quotes in the middle of cells.
  torn <- vapply(splits[likely], function(split) sum(startsWith(split$cells, "\"")), 0)
  likely <- likely[torn == min(torn, Inf)]
  likely <- likely[numbers[likely] >= 0.4 * max(numbers[likely], 0)]
  if (length(likely) == 0) "," else separators[likely[1]]
}

# The grid of a regular table, or `NULL` unless fread() surely gave what split_fields() would.
read_regular <- function(bytes, shape, source) {
  widths <- shape$widths
  least_rows <- 12
  size <- start_bytes + least_rows * length(bytes) / length(widths)
  top <- lay_out(split_fields(sub("[^\n]*$", "", bytes_to_text(bytes, size)), source$separator))
  # The body starts below the last early row that is unlike those after it.
  late <- seq_len(nrow(top)) > min(nrow(top) / 2, 50)
  is_number <- test_cells(top, has_bytes, "^(-?(0|[1-9][0-9]{0,14})([.][0-9]+)?)?$")
  has_numbers <- colSums(!is_number[late, , drop = FALSE]) == 0
  width <- max(widths[which(late)], 0)
  has_words <- rowSums(!is_number[, has_numbers, drop = FALSE]) > 0
  source$skip <- max(which(!late & (has_words | widths[seq_along(late)] != width)), 0L)
  early <- widths[seq_len(source$skip)]
  is_ragged <- widths[source$skip + 1] != width || sum(widths > width) > sum(early > width)
  if (any(nrow(top) < 4, width < 2, is_ragged)) {
    return(NULL)
  }
  # fread() mends odd quotes by guessing, and in some versions crashes on them. Most files have no
  # separator inside quotes, so that it need not know of them at all.
  source$quote <- if (shape$quotes_separator) "\"" else ""
  columns <- fread_exactly(source, which(!has_numbers[seq_len(width)] | !source$lasts), bytes)
  # Every line must have become a row, but for empty ones at the end.
  ending <- bytes[length(bytes) - 0:999]
  n_blank <- max(sum(ending[cumsum(!ending %in% charToRaw("\r\n")) == 0] == 0x0a) - 1, 0)
  last <- source$skip + unique(lengths(columns))
  if (length(columns) == width && identical(last %in% (length(widths) - 0:n_blank), TRUE)) {
    widths <- if (last < length(widths)) widths[seq_len(last)] else widths
    new_grid(top, widths, columns = columns, source = source)
  }
}

# A row of "NA" is not an empty row, which the first column must be able to tell.
fread_exactly <- function(source, as_text, bytes) {
  columns <- fread_cells(source, as_text)
  has_gaps <- is.numeric(columns[[1]]) && anyNA(columns[[1]])
  again <- union(which(has_gaps), which(!vapply(columns, is_read_exactly, NA, bytes)))
  if (length(again) > 0) {
    columns[again] <- fread_cells(source, again, select = again) %||% list(NULL)
  }
  columns
}

# fread() also reads dates, logicals, "Inf", "1d99" and a spreadsheet's "#DIV/0!" unasked.
is_read_exactly <- function(x, bytes) {
  if (!is.double(x) || is.object(x)) {
    return(is.character(x) || (is.integer(x) && !is.object(x)))
  }
  start <- max(abs(utils::head(x, 100)), 1, na.rm = TRUE)
  max(-min(x, 0, na.rm = TRUE), max(x, 0, na.rm = TRUE)) < 10 * start &&
    !(anyNA(x) && (any(is.nan(x)) || length(grepRaw("#", bytes, fixed = TRUE)) > 0))
}
