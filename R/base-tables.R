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

# The mean of the values that are not NA, or NA for a class that has none.
mean_of_known_by <- function(x, number) {
  divide_or_na(sum_by(zero_if_unknown(x), number), sum_by(as.double(!is.na(x)), number))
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
  refuse_if(
    anyNA(found), "argument",
    "{.arg {arg}} names what the fit does not have: {name_some(unique(wanted[is.na(found)]))}.",
    i = "It has {name_some(known)}.", call = call
  )
  found
}

flat_map <- function(values, make) {
  unlist(lapply(unname(values), make), recursive = FALSE)
}

# The rows of a table of pairs, with the second of each first.
turn_pairs <- function(pairs) {
  pairs[c("first", "second")] <- pairs[c("second", "first")]
  pairs[c("estimate", "conf.low", "conf.high")] <- -pairs[c("estimate", "conf.high", "conf.low")]
  chances <- intersect(paste0("probability", c(".low", "", ".high")), names(pairs))
  pairs[chances] <- lapply(.subset(pairs, rev(chances)), function(chance) 1 - chance)
  pairs
}
