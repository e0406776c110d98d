# Comparisons on the columns of a table, as in `rows = question == "sig"`.

# Whether `comparison`, a quosure, holds in each row. Where it is `NA`, it does not.
rows_where <- function(comparison, columns, arg, origin) {
  comparisons <- rlang::new_environment(lapply(mget(comparators, baseenv()), by_value))
  mask <- rlang::new_data_mask(rlang::new_environment(columns, comparisons), comparisons)
  mask$.data <- rlang::as_data_pronoun(columns)
  holds <- rlang::try_fetch(
    rlang::eval_tidy(comparison, mask),
    error = function(cause) refuse_columns("Can't evaluate {.arg {arg}}.", columns, origin, cause)
  )
  if (!is.logical(holds) || length(holds) != NROW(columns[[1]])) {
    problem <- "{.arg {arg}} must be true or false for each row, as {.code column == \"value\"} is."
    refuse_columns(problem, columns, origin)
  }
  if (!any(holds, na.rm = TRUE)) {
    refuse_columns("{.arg {arg}} holds for no row: check its spelling.", columns, origin)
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
    wanted <- y
    if (is.character(x) && is.numeric(y)) x <- as_numbers(x)
    if (is.character(y) && is.numeric(x)) y <- as_numbers(y)
    if (identical(compare, `%in%`)) {
      # The command refuses a value that no file has.
      rlang::signal("", "opinionscores_matched", values = wanted[y %in% x])
    }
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

# Suggests leaving out the rows that are `bad`, by the column that best tells them from the rest.
suggest_rows_without <- function(columns, bad) {
  kinds <- lapply(Filter(is_plain_column, columns), function(x) {
    odd <- unique(x[bad])
    is_odd <- if (length(odd) <= 8) x %in% odd
    if (any(!is_odd %||% TRUE) && mean(bad[is_odd]) >= 0.5 && sum(is_odd) > length(odd)) {
      list(odd = odd, others = unique(x[!is_odd]))
    }
  })
  kinds <- Filter(length, kinds)
  sizes <- vapply(kinds, function(kind) length(kind$odd) + length(kind$others), 0)
  flat_map(utils::head(names(kinds)[order(sizes)], 1), function(name) {
    others <- kinds[[name]]$others
    lead <- "To leave out those rows"
    if (length(others) == 1) {
      return(suggest_rows(lead, name, others))
    }
    c(
      suggest_rows(lead, name, kinds[[name]]$odd, keep = FALSE),
      if (length(others) <= 4) {
        flat_map(others, function(value) {
          lapply(suggest_rows("To keep one kind of row", name, value), replace, "rank", "last")
        })
      }
    )
  })
}

suggest_rows <- function(lead, name, values, keep = TRUE) {
  suggest(lead, rows = rows_as_code(name, values, keep))
}

# The rows where a column has the one of `values`, or none of them.
rows_as_code <- function(name, values, keep = TRUE) {
  column <- if (make.names(name) == name) name else paste0("get(", deparse1(name), ")")
  plain <- if (is.numeric(values)) as.double else if (is.logical(values)) c else as.character
  values <- deparse1(plain(values))
  if (keep) paste(column, "==", values) else paste0("!", column, " %in% ", values)
}
