# Where votes came from, so that an error can name a place that the user can find, and show a call
# that the user can run. `place` words positions in the columns; readers put in their own.
new_origin <- function(fun, input, call, arguments = list()) {
  list(
    fun = fun, input = input, call = call,
    arguments = vapply(arguments, function(code) deparse1(rlang::quo_squash(code)), ""),
    place = function(rows) name_places(rows, "row")
  )
}

with_place <- function(origin, place) {
  origin$place <- place
  origin
}

# The user's call with further arguments, each given as code. Its spaces do not break, since a line
# end inside a string would change the call.
write_call <- function(origin, added) {
  arguments <- origin$arguments
  arguments[names(added)] <- added
  input <- deparse1(origin$input)
  if (!is.character(origin$input) && (!is.language(origin$input) || nchar(input) > 80)) {
    input <- "x"
  }
  if (origin$fun == "as_votes" && "rows" %in% names(arguments)) {
    input <- paste0("subset(", input, ", ", arguments[["rows"]], ")")
    arguments <- arguments[names(arguments) != "rows"]
  }
  written <- c(input, sprintf("%s = %s", names(arguments), arguments))
  gsub(" ", "\u00a0", paste0("`", origin$fun, "(", paste(written, collapse = ", "), ")`"))
}

# A hint for a message: `lead`, then the user's call with further arguments.
offer_call <- function(lead, origin, ...) {
  as_bullets(paste0(lead, ": ", write_call(origin, c(...)), "."))
}

columns_as_code <- function(names) {
  code <- ifelse(make.names(names) == names, names, encodeString(names, quote = "\""))
  if (length(code) == 1) code else paste0("c(", paste(code, collapse = ", "), ")")
}

# A way to mend a call, for the field `offers` of an error or a doubt; with_offers() tries it before
# it is shown. `...` has arguments as code. A "guess" must also give votes on which subjects agree,
# and a "last" resort is tried only if no other offer gives each subject one vote on a stimulus.
offer <- function(lead, ..., rank = "sure") {
  list(list(lead = lead, arguments = c(...), rank = rank))
}

offer_role <- function(lead, role, columns, rank = "sure") {
  offer(lead, stats::setNames(columns_as_code(columns), role), rank = rank)
}

offer_each <- function(values, make) {
  unlist(lapply(unname(values), make), recursive = FALSE)
}

# A sign of a misreading, which becomes a warning of this `kind`.
new_doubt <- function(kind, text, remedy, offers = NULL, ...) {
  list(list(kind = kind, text = text, remedy = remedy, offers = offers, ...))
}

# `problem` and `remedy` are templates of the caller's.
raise_ambiguous <- function(problem, remedy, origin, offers = NULL, ...) {
  raise_error(
    "ambiguous", c(problem, i = remedy),
    offers = offers, ..., call = origin$call, .envir = parent.frame()
  )
}

# One message of finished sentences, if there are any.
raise_remarks <- function(kind, notes, heading = NULL) {
  if (length(c(heading, notes)) > 0) {
    raise_message(kind, as_bullets(c(heading, rlang::set_names(as.character(notes), "i"))))
  }
}
