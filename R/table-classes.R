# Stimuli or subjects, sorted into classes by their columns.

# A condition is a combination of the columns. Gives each stimulus's `condition` as a number, and
# each condition's values in `keys` and its label in `labels`.
number_conditions <- function(columns) {
  key <- do.call(paste, unname(lapply(columns, function(x) match(x, x))))
  key[Reduce(`|`, lapply(columns, is.na))] <- NA
  condition <- as.vector(number_trait(key))
  keys <- lapply(columns, `[`, which(!duplicated(condition) & !is.na(condition)))
  labels <- name_combinations(keys)
  list(condition = condition, keys = keys, labels = make.unique(labels, sep = " #"))
}

# The label of each row of some columns, the same in every table, plot and message.
name_combinations <- function(columns) {
  do.call(paste, c(unname(lapply(columns, as_labels)), sep = ", "))
}

# What has no label is in a class of its own.
number_classes <- function(labels) {
  classes <- as.vector(number_trait(labels))
  classes[is.na(classes)] <- max(classes, 0L, na.rm = TRUE) + seq_len(sum(is.na(classes)))
  classes
}
