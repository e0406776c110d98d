# Columns of any type as the labels and flags of votes.

# Applies `convert` to each distinct value once: columns are long and their values few.
map_distinct <- function(x, convert) {
  distinct <- index_values(x)
  convert(distinct$values)[distinct$index]
}

# The distinct `values`, and the `index` of each element among them. Text is told apart by its
# address, which is quick, so one text in two encodings comes twice.
index_values <- function(x) {
  if (is.character(x)) {
    numbers <- core_index_text(x)
    return(list(values = x[numbers[[2]]], index = numbers[[1]]))
  }
  values <- unique(x)
  list(values = values, index = match(x, values))
}

# Applies `change` to each distinct text, and spares the copy if that changes none.
change_text <- function(x, change) {
  distinct <- index_values(x)
  changed <- change(distinct$values)
  is_same <- identical(changed, distinct$values) &&
    identical(Encoding(changed), Encoding(distinct$values))
  if (is_same) x else changed[distinct$index]
}

# As UTF-8, with bytes that are no text written as "<e9>".
valid_text <- function(text) {
  text <- enc2utf8(text)
  is_odd <- !validUTF8(text) | Encoding(text) == "bytes"
  replace(text, is_odd, iconv(text[is_odd], "UTF-8", "UTF-8", sub = "byte"))
}

is_plain_column <- function(x) {
  is.atomic(x) && NCOL(x) == 1
}

check_plain_column <- function(x, name, origin) {
  if (!is_plain_column(x)) {
    refuse(
      origin, "column",
      "Column {.val {name}} must hold one value in each row, not {.obj_type_friendly {x}}.",
      "Unnest it, so that each vote has a row of its own."
    )
  }
}

# SPSS declares some values of a column as missing, and haven keeps them beside that declaration.
without_missing_codes <- function(x) {
  if (!inherits(x, "haven_labelled_spss")) {
    return(x)
  }
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range") %||% c(NA, NA)
  is_missing <- values %in% attr(x, "na_values") | (values >= range[1] & values <= range[2])
  replace(values, which(is_missing), NA)
}

as_labels <- function(x) {
  x <- without_missing_codes(x)
  if (is.numeric(x) && !inherits(x, "integer64")) {
    return(map_distinct(as.double(unclass(x)), numbers_to_text))
  }
  change_text(as.character(x), function(text) replace(valid_text(text), !nzchar(text), NA))
}

numbers_to_text <- function(x) {
  text <- formatC(x, digits = 15, format = "fg", width = 1, decimal.mark = ".")
  text[is.na(x)] <- NA
  clashes <- !is.na(x) & text %in% text[duplicated(text) & !duplicated(x)]
  text[clashes] <- sprintf("%.17g", x[clashes])
  text
}

combine_labels <- function(columns, origin) {
  for (name in names(columns)) {
    check_plain_column(columns[[name]], name, origin)
  }
  if (length(columns) == 1) as_labels(columns[[1]]) else join_labels(lapply(columns, as_labels))
}

# A label is missing where any of its parts is.
join_labels <- function(parts) {
  group <- group_ids(parts)
  parts <- lapply(unname(parts), `[`, match(seq_len(max(group)), group))
  incomplete <- Reduce(`|`, lapply(parts, is.na))
  labels <- do.call(paste, c(parts, sep = "/"))
  if (anyDuplicated(labels[!incomplete])) {
    # "a/b" with "c" must stay apart from "a" with "b/c".
    escaped <- lapply(parts, gsub, pattern = "([/\\\\])", replacement = "\\\\\\1")
    labels <- do.call(paste, c(escaped, sep = "/"))
  }
  labels[incomplete] <- NA
  labels[group]
}

# Numbers the distinct rows of some columns from 1, in the order of each column's first values.
group_ids <- function(columns) {
  codes <- lapply(unname(columns), function(x) map_distinct(x, number_values))
  vctrs::vec_rank(vctrs::new_data_frame(rlang::set_names(codes, seq_along(codes))), ties = "dense")
}

# A group is a vector of numbers from 1, in order of first appearance.
number_values <- function(x) {
  as.vector(vctrs::vec_group_id(x))
}

cross_groups <- function(one, other) {
  number_values(vctrs::new_data_frame(list(one = one, other = other)))
}

# Stricter than `as.numeric()`, which also reads "0x1A", "1d2" and "1e".
text_to_numbers <- function(text) {
  pattern <- "^\\s*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?\\s*$"
  numbers <- rep(NA_real_, length(text))
  is_number <- grepl(pattern, text, perl = TRUE, useBytes = TRUE)
  numbers[is_number] <- as.numeric(text[is_number])
  numbers
}

text_to_flags <- function(text) {
  yes <- c("true", "t", "yes", "y", "1", "1.0", "wahr", "vrai")
  no <- c("false", "f", "no", "n", "0", "0.0", "falsch", "faux")
  c(TRUE, FALSE)[2L - (match(tolower(trimws(text)), c(yes, no)) <= length(yes))]
}

are_flags <- function(x) {
  values <- as_labels(unique(x))
  !anyNA(text_to_flags(values[!is.na(values)]))
}

as_flags <- function(x, name, origin) {
  check_plain_column(x, name, origin)
  if (is.logical(x)) {
    return(as.vector(x))
  }
  text <- as_labels(x)
  flags <- map_distinct(text, text_to_flags)
  unread <- which(is.na(flags) & !is.na(text) & text != "NA")
  if (length(unread) > 0) {
    refuse(
      origin, "column", "{.arg is_reference} must be true or false.",
      "Correct them, or say which rows are references: {.code is_reference = hrc == 0}.",
      "Column {.val {name}} has {name_some(unique(text[unread]))} in {origin$place(unread)}.",
      suggestions = suggest("To do without", is_reference = "NULL")
    )
  }
  flags
}

is_worded <- function(x) {
  anyNA(text_to_numbers(as.character(utils::head(x, 100))))
}

is_filled <- function(x) {
  if (is.character(x)) nzchar(x) else !is.na(x)
}
