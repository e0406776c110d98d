# A grid is a table as it stands in its file, with the row numbers that a spreadsheet shows. `top`
# is a character matrix of its cells, "" where empty, and `widths` counts those on each line of
# text. For a large file `top` has only the first rows; `columns` has all below row `source$skip`,
# and those of plain numbers are left as numbers. Records have no `top`, but `columns` and `names`.
new_grid <- function(top, widths = NULL, ...) {
  list(top = top, widths = widths, ...)
}

unquote <- function(cells) {
  quoted <- grepl("^\\s*+\"(?:[^\"]++|\"\")*+\"\\s*+$", cells, perl = TRUE)
  inner <- sub("(?s)^\\s*\"(.*)\"\\s*$", "\\1", cells[quoted], perl = TRUE)
  replace(cells, quoted, gsub("\"\"", "\"", inner, fixed = TRUE))
}

# The columns of the body that `source` describes, with fread()'s guessing turned off.
fread_cells <- function(source, as_text, select = NULL) {
  # Leaving fread() from a warning would skip its clean-up.
  has_warned <- FALSE
  columns <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = source$path, sep = source$separator, quote = source$quote, skip = source$skip,
        header = FALSE, dec = ".", blank.lines.skip = FALSE, select = select,
        colClasses = list(character = as_text), na.strings = NULL, fill = TRUE,
        keepLeadingZeros = TRUE, integer64 = "character", logical01 = FALSE, encoding = "UTF-8",
        showProgress = FALSE, verbose = FALSE, data.table = FALSE
      ),
      error = function(cause) NULL
    ),
    warning = function(cause) {
      has_warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  unwrap <- function(text) {
    tidy_cells(if (source$quote == "") unquote(text) else gsub("\"\"", "\"", text, fixed = TRUE))
  }
  if (!has_warned && !is.null(columns)) change_texts(unname(as.list(columns)), unwrap)
}

# change_text() on each column of text. Short columns may be thousands, and are changed as one.
change_texts <- function(columns, change) {
  is_text <- vapply(columns, is.character, NA)
  if (sum(is_text) <= 20) {
    return(replace(columns, is_text, lapply(columns[is_text], change_text, change)))
  }
  cells <- matrix(change_text(unlist(columns[is_text]), change), ncol = sum(is_text))
  replace(columns, is_text, matrix_columns(cells))
}

matrix_columns <- function(cells, rows = TRUE) {
  lapply(seq_len(ncol(cells)), function(column) cells[rows, column])
}

# What `test` says of each cell, in the shape of `cells`.
test_cells <- function(cells, test, ...) {
  array(test(as.vector(cells), ...), dim(cells))
}

# A table is the rows of a grid below row `above`: its `columns`, and the number of each of its
# `rows` in the file.
table_below <- function(grid, above) {
  source <- grid$source
  if (is.null(source)) {
    rows <- which(seq_len(nrow(grid$top)) > above)
    return(list(columns = matrix_columns(grid$top, rows), rows = rows))
  }
  rows <- (source$skip + 1L):length(grid$widths)
  spare <- matrix_columns(matrix("", length(rows), ncol(grid$top) - length(grid$columns)))
  table <- list(columns = c(grid$columns, spare), rows = rows, source = source)
  if (above >= source$skip) {
    return(drop_rows(table, seq_len(above - source$skip)))
  }
  early <- matrix_columns(grid$top, (above + 1):source$skip)
  list(columns = Map(c, early, spell_columns(table, TRUE)$columns), rows = (above + 1L):max(rows))
}

# Wide tables know more of each row, and of each cell: see wide_table().
keep_rows <- function(table, keep) {
  by_row <- names(table) %in% c("rows", "widths", "repetition", "position", "kinds", "values")
  by_row <- by_row & !vapply(table, is.null, NA)
  table[by_row] <- lapply(table[by_row], vctrs::vec_slice, keep)
  table$columns <- lapply(table$columns, `[`, keep)
  table
}

# A label must keep its spelling: "1.10" is not "1.1". So a column of numbers is read again, unless
# they can have only one.
spell_columns <- function(table, wanted) {
  is_wanted <- if (is.character(wanted)) names(table$columns) %in% wanted else wanted
  numbered <- which(is_wanted & vapply(table$columns, is.numeric, NA, USE.NAMES = FALSE))
  if (length(numbered) == 0 || is.null(table$source)) {
    return(table)
  }
  text <- spell_counts(table$columns[numbered], table$source$path)
  if (is.null(text)) {
    text <- fread_cells(table$source, numbered, select = numbered)
    stopifnot(length(text) == length(numbered))
    if (length(table$rows) < length(text[[1]])) {
      text <- lapply(text, `[`, table$rows - table$source$skip)
    }
  }
  table$columns[numbered] <- text
  table
}

# Columns of whole numbers from 0 as text, or `NULL` if the file may have "+1" or "-0" for them.
# fread() has left "01" as text.
spell_counts <- function(columns, path) {
  lowest <- vapply(columns, function(x) if (is.integer(x)) min(x, 1L) else NA_integer_, 0L)
  if (anyNA(lowest) || any(lowest < 0)) {
    return(NULL)
  }
  bytes <- read_bytes(path)
  signs <- lapply(c("+", if (any(lowest == 0)) "-0"), grepRaw, bytes, fixed = TRUE)
  spell <- function(x) {
    # Looking up is quicker than hashing, where the table is no longer than the column.
    top <- max(x, 0L)
    if (top < length(x)) sprintf("%d", 0:top)[x + 1L] else map_distinct(x, numbers_to_text)
  }
  if (all(lengths(signs) == 0)) lapply(columns, spell)
}

# The rows whose cells are those of `cells`, one for each column.
rows_like <- function(columns, cells) {
  has <- function(x, cell) {
    if (is.character(x)) {
      return(data.table::`%chin%`(x, cell))
    }
    if (cell == "") is.na(x) else x %in% text_to_numbers(cell)[!is.na(text_to_numbers(cell))]
  }
  rows <- which(has(columns[[1]], cells[1]))
  for (column in seq_along(columns)[-1]) {
    if (length(rows) == 0) break
    rows <- rows[has(columns[[column]][rows], cells[column])]
  }
  rows
}

drop_rows <- function(table, rows) {
  if (length(rows) > 0) keep_rows(table, -rows) else table
}

# The table below a header of one row, or of none (0), with named columns and no empty row.
grid_table <- function(grid, header_row, origin, above = header_row) {
  if (!is.null(grid$names)) {
    return(c(grid, list(header = grid$names, rows = seq_along(grid$columns[[1]]))))
  }
  table <- table_below(grid, above)
  header <- if (header_row > 0) grid$top[header_row, ]
  # The header comes again in files that were joined end to end.
  again <- if (header_row > 0) rows_like(table$columns, header)
  table <- drop_rows(table, c(rows_like(table$columns, character(ncol(grid$top))), again))
  check_some_votes(length(table$rows) > 0, origin)
  if (lacks_corner(grid, header_row, table)) {
    header <- c("", header[-length(header)])
  } else if (header_row > 0 && !is.null(grid$widths)) {
    is_long <- Reduce(`|`, lapply(table$columns[-seq_len(grid$widths[header_row])], is_filled))
    refuse_if(
      any(is_long), "parse",
      "There are more cells in {name_places(table$rows[is_long], 'row')} than in the header.",
      i = "Put quotes around a label that holds the separator, or a number with a decimal comma.",
      call = origin$call
    )
  }
  # A title may be wider than the table.
  is_wider <- !is.null(grid$widths) && !identical(grid$widths[header_row], ncol(grid$top))
  width <- if (is_wider) max(grid$widths[c(header_row, table$rows)]) else ncol(grid$top)
  table$columns <- named_columns(table$columns[seq_len(width)], header[seq_len(width)])
  c(table, list(header = header))
}

# write.table() leaves out the name of the column of row names.
lacks_corner <- function(grid, header_row, table) {
  width <- ncol(grid$top)
  identical(grid$widths[header_row], width - 1L) && all(grid$widths[table$rows] == width) &&
    any(is_filled(table$columns[[width]])) && !anyDuplicated(table$columns[[1]])
}

# `names` are those of the `columns`.
name_cells <- function(rows, columns, names) {
  shown <- seq_len(min(length(rows), 5))
  names <- rep_len(names, length(shown))
  called <- paste0(" (", encodeString(names, quote = "\""), ")")
  called[grepl("^(V[0-9]+)?$", names)] <- ""
  places <- character(length(rows))
  places[shown] <- paste0("row ", rows[shown], ", column ", rep_len(columns, length(shown)), called)
  name_places(places)
}

# A column without a role becomes numbers or flags only where that loses nothing.
guess_type <- function(cells) {
  if (!is.character(cells)) {
    return(as.double(cells))
  }
  map_distinct(cells, function(text) {
    known <- !text %in% c("", "NA")
    if (any(known) && all(tolower(text[known]) %in% c("true", "false"))) {
      return(text_to_flags(text))
    }
    numbers <- text_to_numbers(sub(",", ".", text, fixed = TRUE))
    lossy <- grepl("^0[0-9]|^[0-9]{16}|^[1-9][0-9]{0,2},[0-9]{3}$", text, perl = TRUE)
    if (any(known) && !anyNA(numbers[known]) && !any(lossy)) numbers else as_labels(text)
  })
}

# The rows of a table for which the user's comparison holds.
requested_rows <- function(table, comparison, origin) {
  columns <- table$columns
  used <- names(columns) %in% names_in_code(comparison)
  columns[used] <- lapply(columns[used], guess_type)
  rows_where(comparison, columns, "rows", origin)
}

keep_requested_rows <- function(table, comparison, origin) {
  if (is.null(comparison)) table else keep_rows(table, requested_rows(table, comparison, origin))
}
