#' The paragraph on the method, for a paper
#'
#' Describes what was done, with its references. For a fit, that is the paragraph of
#' [report_votes()]: the votes, the estimator, the screening, and what the confidence intervals are
#' for. For a table of [compare_metrics()] or [compare_rates()], it is the method and then the main
#' result.
#'
#' @inheritParams report_votes
#' @param fit A fit of votes or of choices, or a table from [compare_metrics()] or
#'   [compare_rates()].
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
                         interval = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(describe_each(fit, call_again("describe_fit", environment())))
  }
  paragraph <- if (inherits(fit, c("opinionscores_metrics", "opinionscores_rates"))) {
    given <- setdiff(names(match.call())[-1], "fit")
    if (length(given) > 0) {
      raise_error("argument", c("A table brings its own {.arg {given}}.", i = "Leave that out."))
    }
    if (inherits(fit, "opinionscores_metrics")) describe_metrics(fit) else describe_rates(fit)
  } else {
    fit <- open_fit(fit, choices = TRUE)
    check_level(conf.level)
    question <- frame_question(fit, rlang::enquo(by), contents, subjects, interval)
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

# An attribute that its words need, of a table that must still have these `columns`.
setting_to_describe <- function(table, name, columns, call) {
  if (is.null(attr(table, name, exact = TRUE)) || !all(columns %in% names(table))) {
    raise_bad_argument(table, "a table with all that this version put in it", "fit", call)
  }
  attr(table, name, exact = TRUE)
}

describe_metrics <- function(table, call = rlang::caller_env()) {
  settings <- setting_to_describe(table, "settings", c("n", "p.value", "best", "metric"), call)
  criterion <- attr(table, "criterion")
  setting_to_describe(table, "criterion", paste0(criterion, c("", ".low", ".high")), call)
  level <- attr(table, "conf.level")
  unit <- if (settings$kind == "stimulus") "content" else "condition"
  mappings <- c(linear = "a line", cubic = "a monotone cubic", logistic = "a logistic function")
  errors <- c(pearson = "RMSE", rmse = "RMSE", spearman = "RMSE of the ranks")
  c(
    paste0(
      "Each metric was mapped to the scores of ",
      count_of(table$n[1], settings$kind, point_plurals[[settings$kind]]), " by ",
      mappings[[settings$mapping]], ", fitted by least squares."
    ),
    if (startsWith(criterion, "auc")) "The areas under the curve follow Krasula et al. (2016).",
    paste0(
      "The ", as_per_cent(level), " confidence intervals come from the jackknife over the ",
      count_of(settings$size, unit), "."
    ),
    if (nrow(table) > 1) {
      paste0(
        "Metrics were compared by ", if (criterion %in% names(errors)) {
          paste0("paired t tests of each ", unit, "'s ", errors[[criterion]])
        } else {
          "the jackknife of their difference"
        }, ", with moderated variances (Smyth, 2004) and ",
        if (settings$adjust == "tukey") "Tukey's" else "no", " adjustment for all pairs."
      )
    },
    state_best_metric(table, criterion, level)
  )
}

state_best_metric <- function(table, criterion, level) {
  figures <- .subset(table, paste0(criterion, c("", ".low", ".high")))
  best <- stats::setNames(lapply(figures, `[`, table$best), c("estimate", "conf.low", "conf.high"))
  worse <- table$p.value < 1 - level
  rivals <- function(words, chosen) {
    if (any(chosen)) paste0("It was ", words, name_some(table$metric[chosen], Inf), ".")
  }
  if (any(table$best)) {
    c(
      paste0(
        "The best figure (", criterion_titles[[criterion]], ") was that of ",
        name_some(table$metric[table$best]), ": ", with_interval(best, figure_writer(best)), "."
      ),
      rivals("significantly better than ", worse %in% TRUE),
      rivals("not significantly different from ", worse %in% FALSE)
    )
  }
}

describe_rates <- function(table, call = rlang::caller_env()) {
  roles <- attr(table, "roles", exact = TRUE)
  keys <- roles[names(roles) %in% c("by", "within")]
  needed <- c(keys, "overall", "n.contents", "n.extrapolated", paste0("rate.", rate_figures))
  curve <- setting_to_describe(table, "curve", needed, call)
  rows <- table[table$overall, ]
  per_cent <- function(x) sprintf("%+.0f%%", x)
  results <- vapply(seq_len(nrow(rows)), FUN.VALUE = "", function(k) {
    row <- rows[k, ]
    change <- list(estimate = row$rate.change, conf.low = row$rate.low, conf.high = row$rate.high)
    shared <- row$rate.change.shared
    paste0(
      "Against ", name_some(attr(table, "baseline")), ", the change in rate of ",
      name_some(name_combinations(.subset(row, keys))), " was ",
      if (is.na(row$rate.change)) "unknown" else with_interval(change, per_cent), ", on ",
      count_of(row$n.contents, "content"),
      if (row$n.extrapolated > 0) {
        paste0("; for ", row$n.extrapolated, " of them it rests on extending the curves")
      },
      if (isTRUE(per_cent(shared) != per_cent(row$rate.change) & !is.na(shared))) {
        paste0("; on the resolutions that both had it was ", per_cent(shared))
      }, "."
    )
  })
  c(
    "The change in rate at equal quality was computed for each content after Bjontegaard (2001),",
    "with piecewise cubic (PCHIP) curves of the score against the logarithm of the rate, through",
    if (curve == "classic") "the scores themselves." else "smoothed scores that were made to rise.",
    if ("resolution" %in% names(roles)) "The best resolution counted at each rate.",
    "The overall figure is the geometric mean over the contents, and its",
    as_per_cent(attr(table, "conf.level")), "confidence interval is for new contents.", results
  )
}

rate_figures <- c("change", "low", "high", "change.shared")
