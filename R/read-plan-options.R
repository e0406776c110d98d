# Mechanical Turk saves a question of radio buttons as a column for each option, each true or false:
# "Answer.q.1" to "Answer.q.5", or "Answer.1.on" to "Answer.5.on".

# The grid with the chosen option of each such question in its first column, and the others empty,
# so that all columns keep their places. `is_answer` tells which options are wanted.
fold_options <- function(grid, is_answer, origin) {
  questions <- if (NROW(grid$top) > 1) find_options(utils::head(grid$top, 100), is_answer)
  if (length(questions) == 0) {
    return(grid)
  }
  check_grid_size(max(length(grid$widths), 1), ncol(grid$top), "laid_cells", origin)
  cells <- do.call(cbind, spell_columns(table_below(grid, 0), TRUE)$columns)
  for (question in questions) {
    columns <- question$columns
    ticks <- test_cells(cells[-1, columns, drop = FALSE], tolower)
    # A row answers all of a question or none of it.
    is_one <- rowSums(ticks == "true") <= 1 & rowSums(ticks == "") %in% c(0, length(columns))
    if (all(ticks %in% tick_words) && any(ticks == "false") && all(is_one)) {
      chosen <- c("", question$options)[(ticks == "true") %*% seq_along(columns) + 1]
      cells[, columns] <- ""
      cells[, columns[1]] <- c(question$name, chosen)
    }
  }
  replace(grid, c("top", "columns", "source"), list(cells, NULL, NULL))
}

tick_words <- c("true", "false", "")

# An option may hold a dot itself, as 1.5 does, so a name is cut at its last dot and at the one
# before. The wider questions come first.
find_options <- function(top, is_answer) {
  dotted <- grep(".", top[1, ], fixed = TRUE)
  ticks <- test_cells(top[-1, dotted, drop = FALSE], tolower)
  columns <- if (any(ticks == "false")) dotted[colSums(!test_cells(ticks, `%in%`, tick_words)) == 0]
  names <- sub("[.]on$", "", top[1, columns])
  shorten <- function(names) sub("[.][^.]*$", "", names)
  stems <- c(shorten(shorten(names)), shorten(names))
  members <- lapply(split(rep(seq_along(names), 2), stems), unique)
  flat_map(names(members)[order(nchar(names(members)))], function(stem) {
    options <- substring(names[members[[stem]]], nchar(stem) + 2)
    is_option <- is_answer(options) & !grepl("[^0-9][.]", options)
    if (length(options) > 1 && mean(is_option) > 0.5) {
      list(list(name = stem, columns = columns[members[[stem]]], options = options))
    }
  })
}
