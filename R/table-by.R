#' Tests with several questions
#'
#' With `by`, [fit_scores()] and [fit_choices()] make one fit for each value of a column: for each
#' question of an ITU-T P.835 test, or for each database or device.
#'
#' [quality()], [conditions()], [compare_quality()], [subjects()], [contents()], `anova()`,
#' [describe_votes()], [panel_reliability()] and the [tidiers] stack the tables of all fits, and
#' begin with that column. Ranks and adjusted p-values are within each fit. A pair has the same
#' `first` and `second` in all fits.
#'
#' `coef()`, `vcov()` and the other [generics][fit-generics] give an element for each fit, and
#' [describe_fit()] gives a paragraph for each. [report_votes()] opens with one table of the
#' conditions by the questions. For graded comparisons, that table has the CMOS over the reference,
#' or else over the condition that was compared most. [compare_metrics()] adds the mean of each
#' correlation, by Fisher's z. For all else, such as emmeans, take one fit: `fit[["sig"]]`.
#'
#' `autoplot()` draws a panel for each fit. Scores and differences share their rows. Any other plot,
#' such as curves or a map, is drawn whole for each fit, one above the other, and so takes no
#' further layers or themes.
#'
#' A subject whom the rule `"attention"` or `"gold"` excludes from one fit is excluded from all, and
#' the `reason` in [subjects()] names the evidence. So give different people different labels: the
#' warning `shared_exclusion` says when an exclusion passes between fits that share no stimulus.
#' Giving every stimulus the same score counts only in its own fit, since that can be an honest
#' answer to one question. Other rules judge each fit alone. Gold questions without a value in `by`
#' serve all fits.
#'
#' Where the questions differ in their declared `scale` or in their direction, give a named list of
#' votes. `by` is then the name of the first column of the tables.
#'
#' @param object Fits that were made with `by`. For the plots, also one of their tables.
#' @param ... For `update()`, the arguments to change, by name. For the plots, further arguments of
#'   the plot of one fit or table.
#' @return `update()`: fits of class `opinionscores_fits`. `autoplot()`: a ggplot object. The tables
#'   are tibbles of class `opinionscores_by`.
#' @family fitting
#' @concept P.835
#' @examples
#' file <- system.file("extdata", "p835.csv", package = "opinionscores")
#' votes <- read_votes(file, questions = c(sig, bak, ovrl))
#' fit <- fit_scores(votes, by = question)
#' conditions(fit, rank = TRUE)
#'
#' parts <- split(votes, votes$question)
#' parts$bak <- as_votes(parts$bak, scale = c(1, 5), better = "higher")
#' fit_scores(parts, by = question)
#' @name several-questions
NULL

# The tables that the calling function, `name`, gives for each of the `fits`, stacked.
ask_each <- function(fits, name, frame = rlang::caller_env()) {
  map_tables(fits, call_again(name, frame))
}

map_parts <- function(fits, ask) {
  Map(fits, seq_along(fits), f = function(fit, k) within_part(keys_of(fits), k, ask(fit)))
}

map_tables <- function(fits, ask) {
  stack_parts(fits, map_parts(fits, ask))
}

# The attributes of each part's table are kept in `parts`.
stack_parts <- function(fits, tables) {
  keys <- keys_of(fits)
  if (inherits(tables[[1]], "opinionscores_pairs")) {
    tables <- align_pairs(tables)
  }
  parts <- lapply(seq_along(fits), function(k) {
    own <- lapply(keys, function(key) rep(key[k], NROW(tables[[k]])))
    # A table that carries the user's columns has these already.
    rest <- as.list(tables[[k]])
    is_same <- function(name) identical(as_labels(rest[[name]]), as_labels(own[[name]]))
    known <- Filter(is_same, intersect(names(keys), names(rest)))
    columns <- c(own, rest[!names(rest) %in% known])
    new_table(stats::setNames(columns, make.unique(names(columns))))
  })
  describe <- function(table) attributes(table)[names(attributes(table)) != "row.names"]
  new_table(
    as.list(vctrs::vec_rbind(!!!parts))[TRUE], "opinionscores_by",
    keys = names(keys), parts = stats::setNames(lapply(tables, describe), names(fits))
  )
}

# Each fit orders its labels as its rows do. A pair is turned to run as it did in an earlier table.
align_pairs <- function(tables) {
  seen <- vctrs::data_frame(first = character(), second = character())
  is_known <- function(a, b) vctrs::vec_in(vctrs::data_frame(first = a, second = b), seen)
  lapply(tables, function(table) {
    turn <- is_known(table$second, table$first) & !is_known(table$first, table$second)
    table[turn, ] <- turn_pairs(table[turn, ])
    seen <<- vctrs::vec_rbind(seen, vctrs::data_frame(first = table$first, second = table$second))
    table
  })
}

directions_of <- function(table) {
  vapply(attr(table, "parts", exact = TRUE), function(part) part[["better"]] %||% "higher", "")
}

#' @export
tbl_sum.opinionscores_by <- function(x, ...) {
  directions <- directions_of(x)
  lower <- names(directions)[directions == "lower"]
  c(NextMethod(), Ranking = if ("rank" %in% names(x) && length(directions) > 0) {
    paste0("higher scores are better", if (length(lower) > 0) paste(", but for", name_some(lower)))
  })
}

utils::globalVariables(".Generic")

#' @rawNamespace S3method(tidy, opinionscores_fits, stack_generic)
#' @rawNamespace S3method(glance, opinionscores_fits, stack_generic)
stack_generic <- function(x, ...) {
  generic <- get(.Generic)
  map_tables(x, function(fit) generic(fit, ...))
}

#' @export
augment.opinionscores_fits <- function(x, ...) {
  check_no_dots(...)
  map_tables(x, augment)
}

#' @export
anova.opinionscores_fits <- function(object, ...) {
  map_tables(object, function(fit) anova(fit, ...))
}

#' @rawNamespace S3method(coef, opinionscores_fits, list_generic)
#' @rawNamespace S3method(confint, opinionscores_fits, list_generic)
#' @rawNamespace S3method(vcov, opinionscores_fits, list_generic)
#' @rawNamespace S3method(fitted, opinionscores_fits, list_generic)
#' @rawNamespace S3method(residuals, opinionscores_fits, list_generic)
#' @rawNamespace S3method(predict, opinionscores_fits, list_generic)
#' @rawNamespace S3method(simulate, opinionscores_fits, list_generic)
#' @rawNamespace S3method(logLik, opinionscores_fits, list_generic)
#' @rawNamespace S3method(nobs, opinionscores_fits, list_generic)
#' @rawNamespace S3method(sigma, opinionscores_fits, list_generic)
#' @rawNamespace S3method(AIC, opinionscores_fits, list_generic)
#' @rawNamespace S3method(BIC, opinionscores_fits, list_generic)
#' @rawNamespace S3method(summary, opinionscores_fits, list_generic)
list_generic <- function(object, ...) {
  generic <- get(.Generic)
  found <- map_parts(object, function(fit) generic(fit, ...))
  is_one_number <- .Generic %in% c("nobs", "sigma", "AIC", "BIC") && all(lengths(found) == 1)
  if (is_one_number) unlist(found) else found
}

#' @export
print.opinionscores_fits <- function(x, ...) {
  for (k in seq_along(x)) {
    writeLines(c(if (k > 1) "", paste0("== ", name_part(keys_of(x), k), " ==")))
    print(x[[k]])
  }
  invisible(x)
}

#' @rdname several-questions
#' @export
update.opinionscores_fits <- function(object, ...) {
  changes <- rlang::enquos(...)
  first <- open_fit(object[[1]], choices = TRUE)
  fitter <- if (is_choice_fit(first)) "fit_choices" else "fit_scores"
  settings <- change_settings(first, changes, fitter, method_of(first))
  if (!"screen" %in% names(changes)) {
    settings["screen"] <- list(attr(object, "screen", exact = TRUE))
  }
  by <- names(keys_of(object))
  if (!names(settings)[1] %in% names(changes)) {
    settings[[1]] <- structure(lapply(object, given_of), keys = keys_of(object))
    by <- by[1]
  }
  ask <- lapply(rlang::set_names(names(settings)), as.name)
  eval(rlang::call2(fitter, !!!ask, by = by), settings)
}
