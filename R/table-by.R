#' Tests with several questions
#'
#' With `by`, [fit_scores()] and [fit_choices()] make one fit for each value of a column: for each
#' question of an ITU-T P.835 test, or for each database or device.
#'
#' [quality()], [conditions()], [compare_quality()], [subjects()], [contents()], `anova()`,
#' [describe_votes()], [panel_reliability()] and the [tidiers] stack the tables of all fits, and
#' begin with that column. Ranks and adjusted p-values are within each fit.
#'
#' `autoplot()` draws a panel for each, and [report_votes()] opens with one
#' table of the conditions by the questions. [compare_metrics()] adds the mean of each
#' correlation, by Fisher's z. For all else take one fit, as `fit[["sig"]]`.
#'
#' A subject whom the rule `"attention"` or `"gold"` excludes from one fit is excluded from all, and
#' the `reason` in [subjects()] names the evidence. So give different people different labels. Other
#' rules judge each fit alone. Gold questions without a value in `by` serve all fits.
#'
#' Where the questions differ in their declared `scale` or in their direction, give a named list of
#' votes. `by` is then the name of the first column of the tables.
#'
#' @param object Fits that were made with `by`. For the plots, also one of their tables.
#' @param ... For `update()`, the arguments to change, by name. For `plot()`, those of `autoplot()`.
#'   Elsewhere nothing.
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

map_tables <- function(fits, ask) {
  tables <- lapply(seq_along(fits), function(k) within_part(keys_of(fits), k, ask(fits[[k]])))
  stack_parts(fits, tables)
}

stack_parts <- function(fits, tables) {
  keys <- keys_of(fits)
  parts <- lapply(seq_along(fits), function(k) {
    own <- lapply(keys, function(key) rep(key[k], NROW(tables[[k]])))
    # A table that carries the user's columns has these already.
    rest <- as.list(tables[[k]])
    is_same <- function(name) identical(as_labels(rest[[name]]), as_labels(own[[name]]))
    known <- Filter(is_same, intersect(names(keys), names(rest)))
    columns <- c(own, rest[!names(rest) %in% known])
    new_table(stats::setNames(columns, make.unique(names(columns))))
  })
  first <- attributes(tables[[1]])
  new_table(
    as.list(vctrs::vec_rbind(!!!parts))[TRUE], "opinionscores_by",
    keys = names(keys), of = sub("opinionscores_", "", first$class[1]), by = first[["by"]],
    conf.level = first[["conf.level"]], unit = first[["unit"]],
    directions = stats::setNames(vapply(tables, better_of, ""), names(fits))
  )
}

#' @export
tbl_sum.opinionscores_by <- function(x, ...) {
  directions <- attr(x, "directions", exact = TRUE)
  lower <- names(directions)[directions == "lower"]
  c(NextMethod(), Ranking = if ("rank" %in% names(x) && length(directions) > 0) {
    paste0("higher scores are better", if (length(lower) > 0) paste(", but for", name_some(lower)))
  })
}

#' @export
tidy.opinionscores_fits <- function(x, ...) {
  map_tables(x, function(fit) tidy(fit, ...))
}

#' @export
glance.opinionscores_fits <- function(x, ...) {
  map_tables(x, function(fit) glance(fit, ...))
}

#' @export
augment.opinionscores_fits <- function(x, ...) {
  check_no_dots(...)
  map_tables(x, augment)
}

#' @export
anova.opinionscores_fits <- function(object, ...) {
  arguments <- rlang::enquos(...)
  map_tables(object, function(fit) rlang::eval_tidy(rlang::expr(anova(fit, !!!arguments))))
}

#' @export
summary.opinionscores_fits <- function(object, ...) {
  lapply(object, summary, ...)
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
