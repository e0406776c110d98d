# Stimuli or subjects, sorted into classes by their columns.

# A condition is a combination of the columns. Gives each row's `condition` as a number, and each
# condition's values in `keys` and its label in `labels`.
number_conditions <- function(columns) {
  table <- vctrs::new_data_frame(lapply(unname(columns), function(x) match(x, x)))
  key <- replace(number_values(table), Reduce(`|`, lapply(columns, is.na)), NA)
  condition <- as.vector(number_trait(key))
  keys <- lapply(columns, `[`, which(!duplicated(condition) & !is.na(condition)))
  labels <- name_combinations(keys)
  list(condition = condition, keys = keys, labels = make.unique(labels, sep = " #"))
}

# The label of each row of some columns, the same in every table, plot and message.
name_combinations <- function(columns) {
  do.call(paste, c(unname(lapply(columns, as_labels)), sep = ", "))
}

# A row that has no label is in a class of its own.
number_classes <- function(labels) {
  classes <- as.vector(number_trait(labels))
  classes[is.na(classes)] <- max(classes, 0L, na.rm = TRUE) + seq_len(sum(is.na(classes)))
  classes
}

# The conditions that some columns make, of which those `of_subjects` have a value for each subject
# and the others for each stimulus. Each vote gets its `treatment`, its subject's `group` and its
# condition (`of_vote`), and without groups each stimulus its `condition`.
classify_votes <- function(index, columns, of_subjects = logical(length(columns))) {
  stimulus <- index$stimulus + 1L
  of_stimuli <- if (!all(of_subjects)) number_conditions(columns[!of_subjects])
  treatment <- (of_stimuli$condition %||% rep(1L, length(index$stimuli)))[stimulus]
  if (!any(of_subjects)) {
    group <- rep(1L, length(treatment))
    return(c(of_stimuli, list(treatment = treatment, group = group, of_vote = treatment)))
  }
  subject <- index$subject + 1L
  cells <- number_conditions(Map(
    function(column, is_of_subjects) column[if (is_of_subjects) subject else stimulus],
    columns, of_subjects
  ))
  list(
    keys = cells$keys, labels = cells$labels, treatment = treatment,
    group = number_conditions(columns[of_subjects])$condition[subject], of_vote = cells$condition
  )
}

# Below three subjects in a group, Welch's test rejects more than twice as often as it should.
fewest_in_group <- 3

# Whether the classes have a factor between subjects.
is_grouped <- function(classes) {
  is.null(classes[["condition"]])
}

# Whether every level of `one` occurs with every level of `other`.
is_crossed <- function(one, other) {
  levels <- as.double(length(unique(one))) * length(unique(other))
  max(cross_groups(one, other), 0L) == levels
}
