# Where votes came from, so that an error can name a place that the user can find, and show a call
# that the user can run. `place` words positions in the columns. Readers put in their own, and
# `in_cells` for the cells of the scores.
# `input` is the code of the first argument, and `value` the table or the files.
new_origin <- function(fun, input, call, arguments = list(), value = NULL) {
  as_code <- function(code) {
    code <- rlang::quo_squash(code)
    if (is.symbol(code)) columns_as_code(as.character(code)) else deparse1(code)
  }
  list(
    fun = fun, input = input, value = value, call = call,
    arguments = vapply(arguments, as_code, ""), place = function(rows) name_places(rows, "row")
  )
}

# An error in the user's input. `problem`, what was `found` and the `remedy` are cli templates, and
# `...` has the fields of the condition. Where there is no table, `origin` is the user's call.
refuse <- function(origin, kind, problem, remedy = NULL, found = NULL, ...,
                   .envir = parent.frame()) {
  bullets <- c(problem, found, remedy)
  names(bullets) <- rep(c("", "x", "i"), c(1, length(found), length(remedy)))
  call <- if (is.list(origin)) origin$call else origin
  raise_error(kind, bullets, ..., call = call, .envir = .envir)
}

# An error that lists the `columns` to choose from.
refuse_columns <- function(problem, columns, origin, parent = NULL, remedy = NULL, ...) {
  remedy <- c(as_bullets(paste0("The columns are ", name_some(names(columns), 20), ".")), remedy)
  refuse(origin, "column", problem, remedy, parent = parent, ..., .envir = parent.frame())
}

kind_of_error <- function(error) {
  sub("opinionscores_error_", "", class(error)[1], fixed = TRUE)
}

# A diagnostic of the audit. `text` is a template, and `calls` are made by suggest().
audit_warning <- function(kind, text, remedy, calls = NULL, ...) {
  new_diagnostic(kind, fill_in(text, parent.frame()), remedy, calls = calls, ...)
}

with_place <- function(origin, place) {
  origin$place <- place
  origin
}

# The user's call with `arguments`, each given as code, and after the `steps` of a recipe if any.
write_call <- function(origin, arguments, steps = NULL) {
  fun <- origin$fun
  input <- deparse1(origin$input, backtick = TRUE)
  if (!is.character(origin$input) && (!is.language(origin$input) || nchar(input) > 80)) {
    input <- "x"
  }
  if (length(steps) > 0 && fun == "read_votes") {
    fun <- "as_votes"
    input <- paste0("read.csv(", input, ", check.names = FALSE, na.strings = c(\"\", \"NA\"))")
  }
  if (startsWith(fun, "as_") && "rows" %in% names(arguments)) {
    input <- paste0("subset(", input, ", ", arguments[["rows"]], ")")
    arguments <- arguments[names(arguments) != "rows"]
  }
  written <- c(if (length(steps) == 0) input, sprintf("%s = %s", names(arguments), arguments))
  call <- paste0(fun, "(", paste(written, collapse = ", "), ")")
  paste(c(if (length(steps) > 0) input, steps, call), collapse = " |> ")
}

see_recipes <- "`vignette(\"reading-votes\")` has recipes for such tables."

columns_as_code <- function(names) {
  code <- ifelse(make.names(names) == names, names, encodeString(names, quote = "\""))
  if (length(code) == 1) code else paste0("c(", paste(code, collapse = ", "), ")")
}

names_as_code <- function(names) {
  ifelse(make.names(names) == names, names, encodeString(names, quote = "`"))
}

# A way to mend a call, for the `suggestions` of an error or the `calls` of a diagnostic, which
# with_suggestions() tries. `...` has arguments as code, and `steps` those of a recipe. The `rank`
# is "sure", "guess", or "last" for what is tried only if nothing else leaves no repeated votes. A
# call that `chooses` columns must give votes on which subjects agree.
suggest <- function(lead, ..., rank = "sure", steps = NULL, chooses = NULL) {
  chooses <- chooses %||% any(names(c(...)) %in% c("subject", "stimulus", "score", "layout"))
  list(list(
    lead = lead, arguments = c(...), rank = rank, steps = steps, chooses = chooses,
    omits = any(names(c(...)) %in% c("rows", "na"))
  ))
}

suggest_role <- function(lead, role, columns, rank = "sure") {
  suggest(lead, stats::setNames(columns_as_code(columns), role), rank = rank)
}

suggest_each <- function(role, columns) {
  flat_map(columns, function(name) suggest_role(paste("If it is", name_some(name)), role, name))
}

# `problem` and `remedy` are templates of the caller's.
raise_ambiguous <- function(problem, remedy, origin, suggestions = NULL, ...) {
  refuse(
    origin, "ambiguous", problem, remedy,
    suggestions = suggestions, ..., .envir = parent.frame()
  )
}

# One message of finished sentences, if there are any.
raise_remarks <- function(kind, notes, heading = NULL) {
  if (length(c(heading, notes)) > 0) {
    raise_message(kind, as_bullets(c(heading, rlang::set_names(as.character(notes), "i"))))
  }
}

advise_by <- function(name, start = "fit_scores(votes") {
  code <- paste0(start, ", by = ", columns_as_code(name), ")")
  paste0("To score each alone: `", gsub(" ", "\u00a0", code, fixed = TRUE), "`.")
}
