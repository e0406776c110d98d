#' Results of a paired comparison: scores, preference probabilities and position bias
#'
#' A fit from [fit_choices()] answers the same calls as a fit of votes. This page says what differs.
#' Scores are in JOD, or in log-odds for `"bradley-terry"`.
#'
#' @section Stimuli and conditions:
#' In [quality()], `condition` is the label that was compared, `stimulus` is the content and the
#' label together, and `n` counts the choices used. Each content has its own zero.
#'
#' [conditions()] scales the conditions from the choices of all contents together. With every
#' method, its confidence intervals are for new subjects and, where there is a column `content`, for
#' new contents. So 1 JOD between two conditions means that a new subject, on a new content, prefers
#' the better with a probability of 75%. Where contents disagree, conditions therefore lie closer
#' together than the means of their stimuli do. A content counts by its number of choices.
#' Where contents lack some conditions, their zeros differ, and the mean of a condition's stimuli
#' can lie 1 JOD from its score.
#'
#' [compare_quality()] adds `probability`, `probability.low` and `probability.high`: the probability
#' that `first` is preferred to `second` if the subject must choose and the order is random. For a
#' test of A against B, `by = "condition"` thus gives the share that prefers A, with its confidence
#' interval and p-value. Stimuli are compared only within their content, where `baseline` may name a
#' condition. `vcov()` takes the scores of different contents as uncorrelated.
#'
#' `keep` and `by` also take what two columns such as `codec1` and `codec2` say of each side, under
#' the name that they share: `codec`. Where `by` merges stimuli of one content, as a codec does its
#' bitrates, the score is the unweighted mean of theirs, also in `anova()` and emmeans. A stimulus
#' without a value, such as the reference, has no row but still links the others.
#'
#' @section Subjects:
#' These figures have no confidence intervals, so `conf.level` changes nothing.
#'
#' | column of [subjects()] | meaning |
#' |---|---|
#' | `n` | the choices made |
#' | `first` | the share of these, ties aside, for the stimulus shown first |
#' | `ties` | the share of ties |
#' | `agreement` | the share, ties aside, for the stimulus that the other subjects rank higher |
#' | `careless` | the probability that the subject chooses at random or keeps to one side |
#' | `weight`, `excluded`, `reason` | 1 for the kept and 0 for the excluded, and why |
#'
#' @section Tidiers and generics:
#' `tidy()`, `coef()` and `confint()` have the component `"quality"` and, where they are estimated,
#' `"lean"`, the position bias or advantage of being shown first, and `"threshold"`, the difference
#' below which two stimuli are called a tie. `glance()` has the columns that it has for votes, with
#' `nbic` as `NA`, and then `lean`, `lean.low`, `lean.high` and `threshold`. The position bias is
#' `NA` if the order of presentation did not vary.
#'
#' `predict()` and `fitted()` give the probability that a subject of the panel's kind chooses
#' `first`, with the position bias, and with a tie as half a choice. `residuals()` subtracts that
#' from 1, 0.5 or 0. `augment()` adds both, and `.weight`. `simulate()` draws `"first"`, `"second"`
#' or `"tie"` from the fitted probabilities, for each choice independently.
#'
#' @section Graded comparisons:
#' Scores are in the unit of the grades, and a difference in [compare_quality()] is the CMOS of
#' `first` over `second`; there is no `probability`. [conditions()] takes `variance`, whose default
#' is `"moderated"`, or `"separate"` for two conditions. `predict()`, `residuals()` and `simulate()`
#' are in grades, the last with independent normal noise. There is no likelihood, and no threshold.
#'
#' @section What is not answered:
#' What only votes have, such as [contents()], groups of subjects or a pooled score, is an error of
#' class `opinionscores_error_choices`.
#'
#' @param object,x A fit from [fit_choices()].
#' @param newdata A data frame with columns `first`, `second` and, if the fit has them, `content`;
#'   or `NULL` for the fit's own choices.
#' @inheritParams fit-generics
#' @param ... For `update()`, the arguments of [fit_choices()] to change, by name. Elsewhere
#'   nothing.
#' @return `predict()`: a numeric vector. `augment()`: a tibble. `simulate()`: a data frame with a
#'   character column for each draw. `update()`: a fit.
#' @family paired comparisons
#' @concept position bias
#' @concept preference test
#' @examples
#' fit <- fit_choices(lab_choices)
#' subjects(fit)
#' compare_quality(fit, by = "condition", baseline = "bicubic")
#' predict(fit, data.frame(content = "forest", first = "diffusion", second = "convnet"))
#' @name choice-tables
NULL

chooser_figures <- function(fit) {
  panel <- panel_of(fit)
  index <- index_of_fit(fit)
  n <- length(panel$n)
  count <- matrix(tabulate(index$subject + n * (index$outcome - 1L), 3 * n), n)
  is_judged <- !is.null(panel[["careless"]])
  attention <- if (is_judged) panel else measure_attention(index, panel$excluded)
  list(
    subject = panel$subject, n = panel$n, first = divide_or_na(count[, 1], panel$n - count[, 3]),
    ties = count[, 3] / panel$n, agreement = if (n > 1) attention$agreement else NA_real_,
    careless = if (n > 1) attention$careless else NA_real_,
    weight = as.double(!panel$excluded), excluded = panel$excluded, reason = panel$reason
  )
}

choice_model_figures <- function(fit) {
  bias <- component_terms("lean", fit, 0.95)
  list(
    lean = bias$estimate, lean.low = bias$conf.low, lean.high = bias$conf.high,
    threshold = overall_of(fit)$threshold$estimate
  )
}

chances_of_preference <- function(fit, figures) {
  if (!is_choice_fit(fit) || is_graded(fit)) {
    return(NULL)
  }
  of <- c(probability = "estimate", probability.low = "conf.low", probability.high = "conf.high")
  lapply(of, function(column) core_chance_of_first(figures[[column]], is_logistic(fit)))
}

# The conditions that `columns` make. Where one merges stimuli that were compared, as a codec does
# its bitrates, it is the mean of `cells`, which the fewest further columns tell apart.
classify_choices <- function(fit, columns, call) {
  classes <- number_conditions(columns)
  stimuli <- stimuli_of(fit)
  known <- !is.na(classes$condition)
  content <- (stimuli[["content"]] %||% logical(length(known)))[known]
  count_places <- function(cell) max(cross_groups(content, cell[known]), 0)
  places <- count_places(classes$condition)
  if (places == sum(known)) {
    return(classes)
  }
  refuse_if(
    places == length(unique(content)), "choices",
    "For choices, {.arg by} must tell apart some stimuli of one content.",
    x = "It merges all of them.", i = "Choose columns in which they differ.", call = call
  )
  others <- constant_columns(rows_of_fit(fit, "stimulus"), "stimulus")
  others <- lapply(others, function(x) replace(number_values(x), !known, NA))
  cell <- classes$condition
  for (name in names(sort(vapply(others, vctrs::vec_unique_count, 0)))) {
    finer <- cross_groups(cell, others[[name]])
    if (count_places(finer) > count_places(cell)) cell <- finer else others[[name]] <- NULL
  }
  cells <- number_conditions(c(columns, others))
  factors <- others[names(others) != "condition"]
  mixture <- if (length(factors) > 0) number_conditions(factors)$condition[known]
  is_unequal <- any(table(classes$condition[known], mixture %||% logical(sum(known))) == 0)
  c(classes, list(cells = cells, diagnostics = diagnose_if(
    is_unequal, "unequal_mixtures",
    "The conditions hold unlike mixtures of {name_some(names(factors))}.",
    paste0("Compare like with like: `by = ", columns_as_code(names(cells$keys)), "`.")
  )))
}
