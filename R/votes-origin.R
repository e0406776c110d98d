# Where votes came from, so that an error can name a place that the user can find, and show a call
# that the user can run. `place` words positions in the columns; readers put in their own.
new_origin <- function(fun, input, call) {
  list(
    fun = fun, input = input, arguments = character(), call = call,
    place = function(rows) name_places(rows, "row")
  )
}

with_choices <- function(origin, choices) {
  written <- vapply(choices, function(choice) deparse1(rlang::quo_squash(choice)), "")
  origin$arguments[names(written)] <- written
  origin
}

# A hint for a message: `lead`, then the user's call with further arguments, each given as code.
offer_call <- function(lead, origin, ...) {
  arguments <- origin$arguments
  added <- c(...)
  arguments[names(added)] <- added
  is_short <- is.symbol(origin$input) || is.character(origin$input)
  input <- if (is_short) deparse1(origin$input) else "x"
  written <- c(input, sprintf("%s = %s", names(arguments), arguments))
  as_bullets(paste0(lead, ": `", origin$fun, "(", paste(written, collapse = ", "), ")`."))
}

# The same, with `columns` for the argument `role`.
offer_columns <- function(lead, origin, role, columns) {
  offer_call(lead, origin, stats::setNames(columns_as_code(columns), role))
}

columns_as_code <- function(names) {
  code <- ifelse(make.names(names) == names, names, encodeString(names, quote = "\""))
  if (length(code) == 1) code else paste0("c(", paste(code, collapse = ", "), ")")
}
