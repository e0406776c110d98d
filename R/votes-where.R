# Comparisons on the columns of a table, as in `rows = question == "sig"`.

# Whether `comparison`, a quosure, holds in each row. Where it is `NA`, it does not.
rows_where <- function(comparison, columns, arg, origin) {
  refuse <- function(problem, cause = NULL) {
    raise_error(
      "column",
      c(paste("{.arg {arg}}", problem), i = "The columns are {name_some(names(columns), 20)}."),
      parent = cause, call = origin$call
    )
  }
  comparisons <- rlang::new_environment(lapply(mget(comparators, baseenv()), by_value))
  mask <- rlang::new_data_mask(rlang::new_environment(columns, comparisons), comparisons)
  mask$.data <- rlang::as_data_pronoun(columns)
  holds <- rlang::try_fetch(
    rlang::eval_tidy(comparison, mask),
    error = function(cause) refuse("can't be worked out.", cause)
  )
  if (!is.logical(holds) || length(holds) != NROW(columns[[1]])) {
    refuse("must be true or false for each row, as {.code column == \"value\"} is.")
  }
  if (!any(holds, na.rm = TRUE)) {
    refuse("holds for no row: check its spelling.")
  }
  holds & !is.na(holds)
}

comparators <- c("==", "!=", "<", "<=", ">", ">=", "%in%")

# Labels are text, yet `hrc == 0` should find "0.0", and `age > 9` find "10".
by_value <- function(compare) {
  as_numbers <- function(text) {
    numbers <- map_distinct(text, text_to_numbers)
    replace(numbers, is.na(numbers) & !is.na(text) & identical(compare, `!=`), Inf)
  }
  function(x, y) {
    if (is.character(x) && is.numeric(y)) x <- as_numbers(x)
    if (is.character(y) && is.numeric(x)) y <- as_numbers(y)
    compare(x, y)
  }
}

is_comparison <- function(selection) {
  tests <- c(comparators, "&", "|", "grepl", "startsWith", "endsWith")
  rlang::is_quosure(selection) && rlang::quo_is_call(selection, tests)
}

# The names and strings in an argument, which may be those of columns.
names_in_code <- function(code) {
  code <- rlang::quo_squash(code)
  if (is.call(code)) {
    return(unlist(lapply(as.list(code)[-1], names_in_code)))
  }
  if (is.symbol(code) || is.character(code)) as.character(code)
}

# Offers to leave out the rows that are `bad`, by the columns that best tell them from the rest.
offer_rows_without <- function(columns, bad) {
  kinds <- lapply(Filter(is_plain_column, columns), function(x) {
    odd <- unique(x[bad])
    is_odd <- if (length(odd) <= 8) x %in% odd
    if (any(!is_odd %||% TRUE) && mean(bad[is_odd]) >= 0.5 && sum(is_odd) > length(odd)) {
      list(odd = odd, others = unique(x[!is_odd]))
    }
  })
  kinds <- Filter(length, kinds)
  sizes <- vapply(kinds, function(kind) length(kind$odd) + length(kind$others), 0)
  offer_each(utils::head(names(kinds)[order(sizes)], 1), function(name) {
    others <- kinds[[name]]$others
    lead <- "To leave out those rows"
    if (length(others) == 1) {
      return(offer_rows(lead, name, others))
    }
    c(
      offer_rows(lead, name, kinds[[name]]$odd, keep = FALSE),
      if (length(others) <= 4) {
        offer_each(others, function(value) {
          lapply(offer_rows("To keep one kind of row", name, value), replace, "rank", "last")
        })
      }
    )
  })
}

# An offer to keep the rows where a column has one of `values`, or none of them.
offer_rows <- function(lead, name, values, keep = TRUE) {
  is_bare <- make.names(name) == name
  column <- if (is_bare) name else paste0("get(", deparse1(name), ")")
  values <- deparse1(if (is.numeric(values)) as.double(values) else as.character(values))
  code <- if (keep) paste(column, "==", values) else paste0("!", column, " %in% ", values)
  offer(lead, rows = code)
}
