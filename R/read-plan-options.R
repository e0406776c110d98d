# Mechanical Turk saves a question of radio buttons as a column for each option: "Answer.q.1" to
# "Answer.q.5", each true or false.

# The grid with the chosen option of each such question in its first column, and the others empty,
# so that all columns keep their places. `is_answer` tells which options are wanted.
fold_options <- function(grid, is_answer, origin) {
  if (NROW(grid$top) < 2) {
    return(grid)
  }
  names <- grid$top[1, ]
  question <- sub("[.][^.]+$", "", names)
  option <- substring(names, nchar(question) + 2)
  ticked <- which(tolower(grid$top[2, ]) %in% c("true", "false"))
  is_question <- function(columns) length(columns) > 1 && mean(is_answer(option[columns])) > 0.5
  questions <- Filter(is_question, split(ticked, question[ticked]))
  if (length(questions) == 0) {
    return(grid)
  }
  check_grid_size(max(length(grid$widths), 1), length(names), "laid_cells", origin)
  cells <- do.call(cbind, spell_columns(table_below(grid, 0), TRUE)$columns)
  for (columns in questions) {
    ticks <- test_cells(cells[-1, columns, drop = FALSE], tolower)
    if (all(ticks %in% c("true", "false", "")) && all(rowSums(ticks == "true") <= 1)) {
      chosen <- c("", option[columns])[(ticks == "true") %*% seq_along(columns) + 1]
      cells[, columns] <- ""
      cells[, columns[1]] <- c(question[columns[1]], chosen)
    }
  }
  replace(grid, c("top", "columns", "source"), list(cells, NULL, NULL))
}
