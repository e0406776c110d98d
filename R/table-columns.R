# The user's own columns, carried from the votes into tables with a row for each stimulus or
# subject. `of` is "stimulus" or "subject", and rows come in order of first appearance.

# The rows from which the user's columns are chosen, for a table `of` stimuli or subjects. Choices
# take the shape of votes: each has two rows of stimuli, and two columns of sides become one.
rows_of_fit <- function(fit, of) {
  if (!is_choice_fit(fit)) {
    return(votes_of(fit))
  }
  columns <- as.list(choices_of(fit))
  columns <- columns[setdiff(names(columns), c("first", "second", "choice", "stimulus", "score"))]
  if (of == "subject") {
    return(columns)
  }
  columns <- Filter(is_plain_column, columns)
  sides <- pair_side_names(names(columns))
  rows <- lapply(columns[setdiff(names(columns), sides)], rep, 2)
  for (k in seq_len(nrow(sides))) {
    words <- side_name_words(sides[k, ])
    name <- paste(words[[1]][words[[1]] == words[[2]]], collapse = "_")
    both <- data.table::rbindlist(lapply(sides[k, ], function(x) columns[x]), use.names = FALSE)
    rows[[if (nzchar(name)) name else "side"]] <- both[[1]]
  }
  index <- index_of_fit(fit)
  stimulus <- c(index$first, index$second)
  rows$stimulus <- index$stimuli[stimulus]
  rows$condition <- index$traits$condition[stimulus]
  lapply(rows, `[`, order(stimulus))
}

# The columns that a quosure selects, as a named list. Each must hold one value for a row.
columns_of_each <- function(votes, selection, of, arg, call = rlang::caller_env()) {
  chosen <- select_columns(votes, selection, of, arg, call)
  lapply(chosen, function(name) column_of_each(votes, name, of, arg, call))
}

# The names that the selected columns have in the votes, named as the user wants them in the table.
select_columns <- function(votes, selection, of, arg, call) {
  if (rlang::quo_is_null(selection)) {
    return(character())
  }
  columns <- optional_columns(votes)
  chosen <- rlang::try_fetch(
    tidyselect::eval_select(selection, columns, error_call = NULL),
    error = function(cause) {
      raise_error(
        "column", c("Can't select {.arg {arg}}.", i = "{list_constant_columns(votes, of)}"),
        parent = cause, call = call
      )
    }
  )
  stats::setNames(names(columns)[chosen], names(chosen))
}

column_of_each <- function(votes, name, of, arg, call) {
  column <- votes[[name]]
  label <- votes[[of]]
  if (!is_constant_in(column, label)) {
    varies <- if (is_single_column(column)) label[varies_within(column, match(label, label))]
    raise_error("column", call = call, c(
      "{.arg {arg}} needs columns with one value for each {of}.",
      x = if (is.null(varies)) "{.field {name}} is a list or a matrix.",
      x = if (!is.null(varies)) "{.field {name}} varies within {name_some(unique(varies))}.",
      i = "{list_constant_columns(votes, of)}"
    ))
  }
  column[!duplicated(label)]
}

is_constant_in <- function(column, label) {
  is_single_column(column) && !any(varies_within(column, match(label, label)))
}

# All the columns that could be selected.
constant_columns <- function(votes, of) {
  constant <- Filter(function(x) is_constant_in(x, votes[[of]]), optional_columns(votes))
  lapply(constant, `[`, !duplicated(votes[[of]]))
}

optional_columns <- function(votes) {
  .subset(votes, setdiff(names(votes), required_roles))
}

is_single_column <- function(x) {
  is.atomic(x) && is.null(dim(x))
}

# A missing value counts as a value: half a subject's votes without a lab is no lab.
varies_within <- function(x, first) {
  number <- match(x, x)
  number != number[first]
}

list_constant_columns <- function(votes, of) {
  constant <- names(constant_columns(votes, of))
  if (length(constant) == 0) {
    return(paste0("The votes have no other column with one value for each ", of, "."))
  }
  paste0("These have one value for each ", of, ": ", name_some(constant, 20), ".")
}

# Appends the columns in `kept` that the table does not have already.
append_columns <- function(table, kept, arg = "keep", call = rlang::caller_env()) {
  shared <- intersect(names(kept), names(table))
  clashes <- shared[!vapply(shared, function(name) identical(kept[[name]], table[[name]]), NA)]
  refuse_if(
    length(clashes) > 0, "column",
    "The table has a column {.field {clashes[1]}} of its own.",
    i = "Give yours another name, as in
         {.code {arg} = c(my_{make.names(clashes[1])} = {columns_as_code(clashes[1])})}.",
    call = call
  )
  c(table, kept[!names(kept) %in% shared])
}

# A table of stimuli or of subjects, with every column of the votes that it has room for.
with_all_columns <- function(table, votes) {
  constant <- constant_columns(votes, names(table)[1])
  added <- setdiff(names(constant), names(table))
  table[added] <- constant[added]
  table
}

# A user's table with a row for each stimulus. Returns its labels.
check_stimulus_table <- function(table, stimuli, arg, call) {
  wanted <- "a data frame with a row for each stimulus"
  check_argument(table, is.data.frame(table), wanted, arg, call)
  refuse_if(
    !"stimulus" %in% names(table), "column", "{.arg {arg}} has no column `stimulus`.",
    i = "Give that name to its column of labels.", call = call
  )
  unclear <- duplicated(names(table)) | names(table) %in% c("", NA) |
    !vapply(table, is_single_column, NA)
  refuse_if(
    any(unclear), "column",
    "{.arg {arg}} cannot be read in {name_places(which(unclear), 'column')}.",
    i = "Each column needs a name of its own, and one plain value in a row.", call = call
  )
  labels <- as_labels(table[["stimulus"]])
  repeated <- intersect(labels[duplicated(labels)], stimuli)
  refuse_if(
    length(repeated) > 0, "label", "{.arg {arg}} has several rows for {count_stimuli(repeated)}.",
    i = "Keep one row for each stimulus, or average them.", call = call
  )
  refuse_if(
    !any(labels %in% stimuli), "label", "{.arg {arg}} names none of the scored stimuli.",
    i = "Make the labels the same. The scores are of {name_some(stimuli, 2)}.", call = call
  )
  labels
}
