# A wide grid as a table, with what is known of each cell, row and column.

# The filled rows below the header, with the `kinds` and `values` of their cells. `names` are for
# choosing columns, `tags` are the header cells that best tell columns of scores apart, and `heads`
# are the rows of the header, each under a name by which it can be chosen as if it were a column.
wide_table <- function(grid, shape, request) {
  origin <- request$origin
  table <- table_below(grid, shape$above)
  check_grid_size(length(table$rows), length(table$columns), "laid_cells", origin)
  commas <- rows_like(table$columns, c(",", character(length(table$columns) - 1)))
  blank <- c(rows_like(table$columns, character(length(table$columns))), commas)
  gaps <- list(rows = table$rows[blank], is_comma = blank %in% commas)
  table <- drop_rows(table, blank)
  check_some_votes(length(table$rows) > 0, origin)
  header <- header_cells(grid, shape$header, table)
  table <- drop_repeated_headers(table, grid$top[shape$header, , drop = FALSE], origin)
  check_some_votes(length(table$rows) > 0, origin)
  table <- c(table, classify_cells(table$columns, request))
  scored <- score_columns(table$kinds)
  names <- names(table$columns) <- column_names(header, scored)
  repetition <- find_repetitions(grid, table$rows, gaps)
  c(table, list(
    widths = grid$widths[table$rows], repetition = repetition, scored = scored, header = header,
    header_width = if (nrow(header) > 0) max(grid$widths[shape$header], 0), names = names,
    tags = column_tags(header, scored), heads = name_heads(header, scored, names)
  ))
}

classify_cells <- function(columns, request) {
  is_text <- vapply(columns, is.character, NA)
  size <- c(length(columns[[1]]), length(columns))
  values <- unlist(replace(columns, is_text, list(rep(NA_real_, size[1]))), use.names = FALSE)
  dim(values) <- size
  kinds <- score_cell * !is.na(values)
  text <- index_values(as.character(unlist(columns[is_text], use.names = FALSE)))
  kinds[, is_text] <- cell_kinds(text$values, request)[text$index]
  values[, is_text] <- cell_scores(text$values, request$answers)[text$index]
  if (length(request[["na"]]) > 0 || any(is.infinite(values))) {
    values[values %in% c(na_codes(request), Inf, -Inf)] <- NA
  }
  list(kinds = kinds, values = values)
}

# The rows of the header without titles and lines such as "Date,1 May".
header_cells <- function(grid, header, table) {
  cells <- grid$top[header, , drop = FALSE]
  if (length(header) > 0 && lacks_corner(grid, max(header), table)) {
    cells[nrow(cells), ] <- c("", cells[nrow(cells), -ncol(cells)])
  }
  filled <- rowSums(cells != "")
  is_short <- rowSums(cells[, -(1:2), drop = FALSE] != "") == 0 & cells[, 1] != ""
  is_title <- is_short & (filled < max(filled, 0) | header < max(header, 0) | filled == 1)
  if (all(is_title)) {
    is_title <- is_title & !is_role_name(cells[, 1], vote_roles)
  }
  cells[!is_title, , drop = FALSE]
}

# A header that comes again is passed over. One that comes again changed starts another table.
drop_repeated_headers <- function(table, header, origin) {
  again <- unlist(lapply(asplit(header, 1), rows_like, columns = table$columns))
  corner <- header[nrow(header), 1]
  changed <- if (length(corner) > 0) setdiff(rows_like(table$columns[1], corner), again)
  refuse_if(
    length(changed) > 0 && is_role_name(corner, vote_roles), "parse",
    "Another table starts in row {table$rows[changed[1]]}.",
    i = "Put each table in a file or sheet of its own, and read them together.", call = origin$call
  )
  drop_rows(table, again)
}

# In the ITU format a line with one comma starts the next repetition. A spreadsheet saves that line
# as any other empty row, which then counts only if it cuts the table into equal parts.
find_repetitions <- function(grid, rows, gaps) {
  widths <- grid$widths[gaps$rows] %||% rep(ncol(grid$top), length(gaps$rows))
  is_comma <- widths == 2 | gaps$is_comma
  has_commas <- any(is_comma & gaps$rows > min(rows) & gaps$rows < max(rows))
  is_mark <- if (has_commas) is_comma else widths > 1
  repetition <- number_values(findInterval(rows, sort(gaps$rows[is_mark])))
  sizes <- tabulate(repetition)
  if (has_commas || all(sizes == max(sizes[1], 2))) repetition else rep(1L, length(rows))
}

column_names <- function(header, scored) {
  names <- character(ncol(header))
  n_labels <- rowSums(header[, !scored, drop = FALSE] != "")
  for (row in order(-n_labels, -count_distinct(header))) {
    names[names == ""] <- header[row, names == ""]
  }
  # "Subject" above "File" names its own row, and "File" the column.
  for (row in seq_len(nrow(header))) {
    is_role <- !scored & is_role_name(header[row, ], vote_roles)
    names[is_role] <- header[row, is_role]
  }
  names(named_columns(names, names))
}

column_tags <- function(header, scored) {
  if (nrow(header) == 0) {
    return(character(ncol(header)))
  }
  header[which.max(count_distinct(header[, scored, drop = FALSE])), ]
}

# A row of the header is called by the word beside it, such as "Screen", or else "header_2".
name_heads <- function(header, scored, names) {
  rows <- lapply(seq_len(nrow(header)), function(row) header[row, ])
  marks <- vapply(rows, function(cells) {
    beside <- setdiff(cells[cumsum(scored) == 0], c("", names))
    if (length(beside) == 1 && sum(cells[!scored] != "") == 1) beside else ""
  }, "")
  is_named <- marks != "" & !duplicated(marks) & nchar(marks) < 30 & !startsWith(marks, ".")
  stats::setNames(rows, ifelse(is_named, marks, sprintf("header_%d", seq_along(rows))))
}

# The names of the columns, or of the rows of the header, that the user chose for each role.
choose_in_wide <- function(table, request) {
  is_score <- names(request$selections) == "score"
  columns <- c(add_part_column(table, request)$columns, table$heads)
  c(
    choose_roles(columns, request$selections[!is_score], request$origin),
    choose_roles(table$columns, request$selections[is_score], request$origin, wide = TRUE)
  )
}

# The cells of some columns as a matrix of text, in which a number stands for itself.
wide_text <- function(table, columns) {
  text <- lapply(table$columns[columns], function(x) replace(as_labels(x), !is_filled(x), ""))
  matrix(as.character(unlist(text, use.names = FALSE)), length(table$rows))
}
