#' The paragraph on the method, for a paper
#'
#' Describes what was done, with its references. For a fit, that is the paragraph of
#' [report_votes()]: the votes, the estimator, the screening, and what the confidence intervals are
#' for. For a table of [compare_metrics()] or [compare_rates()], it is the method and then the main
#' result.
#'
#' @inheritParams report_votes
#' @param fit A fit of votes or of choices, or a table from [compare_metrics()], with or without
#'   `pairs`, or from [compare_rates()].
#' @param variance For a fit: `NULL`, or the string that was given to [conditions()].
#' @param conf.level,by,contents,subjects,interval For a fit: those of the tables that the paper
#'   shows, as in [report_votes()].
#' @return A character vector of class `opinionscores_text`, in plain text: the paragraph, and then
#'   each of its references. It prints as wrapped lines. In R Markdown, use `cat(x, sep = "\n\n")`
#'   in a chunk with `results = "asis"`.
#' @concept methods section
#' @concept citation
#' @family plots and reports
#' @examples
#' fit <- fit_scores(lab_votes)
#' describe_fit(fit)
#' describe_fit(compare_metrics(fit, lab_metrics))
#' @export
describe_fit <- function(fit, conf.level = 0.95, ..., by = NULL, contents = NULL, subjects = NULL,
                         interval = NULL, variance = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(describe_each(fit, call_again("describe_fit", environment())))
  }
  paragraph <- if (is.data.frame(fit)) {
    given <- setdiff(names(match.call())[-1], "fit")
    problem <- "A table brings its own {.arg {given}}."
    refuse_if(length(given) > 0, "argument", problem, i = "Leave that out.")
    describe_table(fit)
  } else {
    fit <- open_fit(fit, choices = TRUE)
    check_level(conf.level)
    question <- frame_question(fit, rlang::enquo(by), contents, subjects, interval)
    if (!is.null(variance)) {
      check_choice(variance, variances)
      if (!is_graded(fit)) refuse_choices(fit, "Setting `variance`")
      question$variance <- variance
    }
    describe_method(list(fit = fit, conf.level = conf.level, question = question))
  }
  paragraph <- as_paragraph(paragraph)
  structure(c(paragraph, cited_in(paragraph)), class = "opinionscores_text")
}

#' @export
print.opinionscores_text <- function(x, ...) {
  is_cited <- x %in% report_references
  text <- strwrap(paste(x[!is_cited], collapse = "\n\n"))
  writeLines(c(text, if (any(is_cited)) "", strwrap(x[is_cited], exdent = 2)))
  invisible(x)
}

describe_table <- function(table, call = rlang::caller_env()) {
  criterion <- attr(table, "criterion", exact = TRUE)
  ends <- c("", ".low", ".high")
  needed <- switch(class(table)[1],
    opinionscores_metrics = c("metric", "best", "p.value", paste0(criterion, ends)),
    opinionscores_metric_pairs = c("first", "second", "p.value"),
    opinionscores_rates = c(
      rate_keys(table), "overall", "n.contents", "n.extrapolated",
      paste0("rate.", c("change", "low", "high", "change.shared", "change.overlap"))
    )
  )
  has_settings <- any(c("settings", "curve") %in% names(attributes(table)))
  refuse_if(
    is.null(needed) || !all(needed %in% names(table)) || !has_settings, "argument",
    "{.arg fit} must be a fit, or a table of {.fn compare_metrics} or {.fn compare_rates}.",
    i = "A table must keep its columns and attributes, and come from one fit. Of fits that were made
         with {.arg by}, give that function one, as in {.code fit[[1]]}.", call = call
  )
  (if (is.null(criterion)) describe_rates else describe_metrics)(table, attr(table, "conf.level"))
}

describe_metrics <- function(table, level) {
  criterion <- attr(table, "criterion")
  settings <- attr(table, "settings")
  unit <- sampling_units[[settings$kind]]
  is_pairs <- inherits(table, "opinionscores_metric_pairs")
  mappings <- c(linear = "a line", cubic = "a monotone cubic", logistic = "a logistic function")
  errors <- c(pearson = "RMSE", rmse = "RMSE", spearman = "RMSE of the ranks")
  test <- paste0("paired t tests of each ", unit, "'s ", errors[criterion])
  c(
    "Each metric was mapped to the scores of",
    count_of(settings$n, settings$kind, point_plurals[[settings$kind]]), "by",
    paste0(mappings[[settings$mapping]], ", fitted by least squares."),
    if (startsWith(criterion, "auc")) "The areas under the curve follow Krasula et al. (2016).",
    "The", as_per_cent(level), "confidence intervals come from the jackknife over the",
    paste0(count_of(settings$size, unit), "."),
    if (is_pairs || nrow(table) > 1) {
      paste0(
        "Metrics were compared by ",
        if (criterion %in% names(errors)) test else "the jackknife of their difference",
        ", with moderated variances (Smyth, 2004) and ",
        if (settings$adjust == "tukey") "Tukey's" else "without", " adjustment for multiple tests."
      )
    },
    (if (is_pairs) state_metric_pairs else state_best_metric)(table, criterion, level)
  )
}

state_metric_pairs <- function(table, criterion, level) {
  differ <- table[which(table$p.value < 1 - level), ]
  beaten <- split(differ$second, in_order_of_rows(differ$first))
  c(
    "Of the", count_of(sum(!is.na(table$p.value)), "pair"), "that could be tested,", nrow(differ),
    paste0("differed significantly (", criterion_titles[[criterion]], ")."),
    sprintf(
      "%s was better than %s.", vapply(names(beaten), name_some, ""),
      vapply(beaten, name_some, "", most = Inf)
    )
  )
}

state_best_metric <- function(table, criterion, level) {
  figures <- .subset(table, paste0(criterion, c("", ".low", ".high")))
  best <- stats::setNames(lapply(figures, `[`, table$best), c("estimate", "conf.low", "conf.high"))
  worse <- table$p.value < 1 - level
  opening <- paste0("The best figure (", criterion_titles[[criterion]], ") was that of")
  if (any(table$best)) {
    figure <- paste0(": ", with_interval(best, figure_writer(best)), ".")
    c(
      state_labels(opening, table$metric[table$best], figure),
      state_labels("It was significantly better than", table$metric[which(worse)], most = Inf),
      state_labels("It did not differ significantly from", table$metric[which(!worse)], most = Inf)
    )
  }
}

describe_rates <- function(table, level) {
  results <- vapply(which(table$overall), FUN.VALUE = "", function(k) {
    row <- table[k, ]
    change <- list(estimate = row$rate.change, conf.low = row$rate.low, conf.high = row$rate.high)
    shared <- as_change(row$rate.change.shared)
    paste0(
      "Against ", name_some(attr(table, "baseline")), ", the change in rate of ",
      name_some(name_combinations(.subset(row, rate_keys(table)))), " was ",
      with_interval(change, as_change), ", on ", count_of(row$n.contents, "content"),
      if (row$n.extrapolated > 0) {
        paste0(
          "; for ", row$n.extrapolated, " of them it rests on extending the curves, and without ",
          "these it was ", as_change(row$rate.change.overlap)
        )
      },
      if (!shared %in% as_change(c(row$rate.change, NA))) {
        paste0("; on the resolutions that both had it was ", shared)
      }, "."
    )
  })
  is_classic <- attr(table, "curve") == "classic"
  c(
    "The change in rate at equal quality was computed for each content after Bjontegaard (2001),",
    "with piecewise cubic (PCHIP) curves of the score against the logarithm of the rate, through",
    if (is_classic) "the scores themselves." else "smoothed scores that were made to rise.",
    if ("resolution" %in% names(attr(table, "roles"))) "The best resolution counted at each rate.",
    "The overall figure is the geometric mean over the contents, and its", as_per_cent(level),
    "confidence interval treats the contents as a random sample.", results
  )
}
