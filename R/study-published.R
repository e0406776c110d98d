# The scores that metrics and rates are judged on: those of a fit, or a table of published ones.

# `scores` is as quality() gives it, with a `half_width`. `rows` has the user's columns, `sign`
# turns better scores into higher ones, and `fit` is NULL for a table.
open_scores <- function(fit, better, level, call) {
  is_table <- is.data.frame(fit) && !inherits(fit, "opinionscores_votes") && !is_choices(fit)
  source <- (if (is_table) open_published else open_fitted)(fit, better, level, call)
  c(source, sign = if (source$better == "lower") -1 else 1)
}

open_published <- function(table, better, level, call) {
  # The attribute outlasts a choice of columns, and the column the steps that lose attributes.
  refuse_if(
    isTRUE(attr(table, "pooled", TRUE)) || "n.equivalent" %in% names(table), "pooled",
    "These scores are pooled. They have borrowed from each other, and perhaps from a metric or the
     bitrate, so they would agree with it too well and are not independent.",
    i = "Give the fit itself, or {.code quality(fit)} without {.arg pool}.", call = call
  )
  # A DMOS rises with quality in ITU-T P.910, and falls with it in most public databases.
  refuse_if(
    is.null(better) && "dmos" %in% names(table), "column",
    "The table of scores has a column `dmos`, which may run either way.",
    i = "Say which scores are better, with `better = \"higher\"` or `\"lower\"`.", call = call
  )
  better <- better %||% better_of(table)
  check_choice(better, c("higher", "lower"), call = call)
  scores <- published_scores(table, level, call)
  rows <- replace(as.list(table), "stimulus", list(scores$stimulus))
  list(scores = scores, rows = rows, better = better, unit = attr(table, "unit", TRUE))
}

open_fitted <- function(fit, better, level, call) {
  fit <- open_fit(fit, choices = TRUE, call = call)
  wanted <- "left out for a fit, whose votes have a direction"
  check_argument(better, is.null(better), wanted, call = call)
  scores <- quality(fit, level)
  # The intervals of plain means are normal ones, where the programs for P.1401 take Student's.
  scores$half_width <- if (identical(score_methods[[method_of(fit)]]$core, "mos")) {
    core_t_multiplier(level, scores$n - 1) * scores$std.error
  } else {
    (scores$conf.high - scores$conf.low) / 2
  }
  list(
    fit = fit, scores = scores, rows = as.list(rows_of_fit(fit, "stimulus")),
    better = better_of(votes_of(fit)), unit = choice_unit(fit)
  )
}

published_scores <- function(table, level, call) {
  stimulus <- as_labels(table[["stimulus"]])
  refuse_if(
    length(stimulus) == 0 || anyNA(stimulus) || anyDuplicated(stimulus) > 0, "column",
    "The table of scores needs a column `stimulus`, with a different label in each row.",
    i = "If its rows are votes, fit them first with `fit_scores()`.", call = call
  )
  score <- intersect(c("estimate", "mos", "dmos", "score"), names(table))
  refuse_if(
    length(score) != 1, "column",
    "The table of scores needs one column `estimate`, `mos`, `dmos` or `score`.",
    i = "Rename or remove columns.", call = call
  )
  numbers <- function(name, least = 0) {
    x <- table[[name]]
    refuse_if(
      !all(is.na(x)) && (!is.numeric(x) || any(x < least | is.infinite(x), na.rm = TRUE)), "column",
      "The table of scores has text, infinite or negative values in `{name}`.",
      i = "Correct them, or make them NA.", call = call
    )
    as.double(x %||% rep(NA, nrow(table)))
  }
  df <- data.table::fcoalesce(numbers("n") - 1, Inf)
  length <- abs(numbers("conf.high", -Inf) - numbers("conf.low", -Inf))
  error <- data.table::fcoalesce(
    numbers("std.error"), numbers("ci") / core_t_multiplier(0.95, df),
    length / 2 / core_t_multiplier(attr(table, "conf.level", TRUE) %||% 0.95, df),
    divide_or_na(numbers("sd"), sqrt(numbers("n")))
  )
  traits <- lapply(as.list(table)[trait_names(table)], as_labels)
  new_table(c(list(stimulus = stimulus), traits, list(
    estimate = numbers(score, -Inf), std.error = error,
    half_width = error * core_t_multiplier(level, df)
  )))
}
