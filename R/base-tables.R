# Plain tables, and the arithmetic on their columns.

# A tibble, without the checks of tibble's own constructors, which take longer than a small fit.
new_table <- function(columns, class = NULL, ...) {
  attributes(columns) <- list(
    names = names(columns), row.names = .set_row_names(length(columns[[1]])),
    class = c(class, "tbl_df", "tbl", "data.frame"), ...
  )
  columns
}

# `number` uses each of 1, 2, ... at least once, and NA for none.
sum_by <- function(x, number) {
  known <- !is.na(number)
  as.vector(rowsum(x[known], number[known]))
}

mean_by <- function(x, number) {
  sum_by(x, number) / tabulate(number)
}

# A number for each row's pair of labels in these two `columns`, or NA if `known` lacks either.
key_pairs <- function(x, known, columns) {
  place <- function(name) match(x[[name]], known[[name]])
  place(columns[1]) + length(known[[columns[1]]]) * as.double(place(columns[2]))
}

zero_if_unknown <- function(x) {
  x[is.na(x)] <- 0
  x
}

divide_or_na <- function(x, by) {
  quotient <- x / by
  quotient[!is.finite(quotient)] <- NA
  quotient
}

locate_labels <- function(wanted, known, arg, call) {
  found <- match(wanted, known)
  if (anyNA(found)) {
    raise_error(
      "argument",
      c(
        "{.arg {arg}} names what the fit does not have: {name_some(unique(wanted[is.na(found)]))}.",
        i = "It has {name_some(known)}."
      ),
      call = call
    )
  }
  found
}

flat_map <- function(values, make) {
  unlist(lapply(unname(values), make), recursive = FALSE)
}
