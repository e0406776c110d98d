# Sparse matrices, as the core takes them: designs of mixed models, and contrasts in rows.

new_sparse <- function(row, column, value, rows = max(row, 0L), columns = max(column, 0L)) {
  list(
    row = as.integer(row), column = as.integer(column),
    value = rep_len(as.double(value), length(row)), rows = rows, columns = columns
  )
}

# Its entries are in the order of the rows.
as_sparse <- function(matrix) {
  used <- which(t(matrix) != 0, arr.ind = TRUE)
  new_sparse(used[, 2], used[, 1], t(matrix)[used], nrow(matrix), ncol(matrix))
}

# A row for each of `level`, which numbers from 1, with a 1 in that column.
indicators <- function(level, columns = max(level, 0L)) {
  new_sparse(seq_along(level), level, 1, length(level), columns)
}

# A row for each pair: its `first` minus its `second`.
pair_contrasts <- function(pairs, columns) {
  n <- length(pairs$first)
  new_sparse(rep(seq_len(n), each = 2), rbind(pairs$first, pairs$second), c(1, -1), n, columns)
}

all_pairs <- function(rows) {
  later <- rev(seq_along(rows)) - 1L
  list(first = rep(rows, later), second = rows[sequence(later, from = seq_along(rows) + 1L)])
}

differences_of <- function(scores, pairs) {
  scores[pairs$first] - scores[pairs$second]
}
