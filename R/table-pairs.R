#' Differences between stimuli or between conditions
#'
#' Says which of two scores is higher, by how much, and how sure that is. What the two share, such
#' as their subjects' bias or their contents, cancels, so two scores can differ although their own
#' intervals overlap. Differences between conditions are for new subjects and new contents, as in
#' [conditions()]. See `vignette("comparing-systems")`.
#'
#' @inheritParams quality
#' @inheritParams conditions
#' @param by `"stimulus"`, `"condition"`, or other columns of the votes as in [conditions()]. With
#'   several, a label is their values joined by `", "`.
#' @param adjust A string: how to adjust the p-values for the number of pairs, as the `method` of
#'   [p.adjust()]. The intervals are not adjusted. `"hommel"` is slow, and is refused beyond
#'   20,000 pairs.
#' @param pairs Which pairs to compare: `NULL` for all; a character vector of labels, for all pairs
#'   among them; or a data frame or matrix whose two columns hold the labels of each pair. More than
#'   a million pairs are refused.
#' @param baseline `NULL`, or a string: the label to compare all others with, or those in `pairs`.
#' @return A tibble of class `opinionscores_pairs`, with a row for each pair: `first`, `second`,
#'   `estimate` (first less second), `std.error`, `conf.low`, `conf.high` and the adjusted
#'   `p.value`. `autoplot()` draws which pairs differ.
#' @family tables
#' @examples
#' fit <- fit_scores(crowd_votes)
#' compare_quality(fit, by = "condition")
#' compare_quality(fit, by = "condition", baseline = crowd_votes$condition[1])
#' @export
compare_quality <- function(fit, by = "stimulus", adjust = "holm", pairs = NULL, baseline = NULL,
                            conf.level = 0.95, ..., contents = "new") {
  check_no_dots(...)
  check_fit(fit, choices = TRUE)
  check_choice(adjust, stats::p.adjust.methods)
  check_level(conf.level)
  check_choice(contents, c("new", "same"))
  model <- compared_scores(fit, rlang::enquo(by), contents)
  kind <- if (is.null(model$keys)) "stimulus" else "condition"
  pairs <- choose_pairs_of(model, pairs, baseline, kind)
  check_adjustable(length(pairs$first), adjust)
  labels <- lapply(pairs, function(rows) model$labels[rows])
  differences <- function(scores) scores[pairs$first] - scores[pairs$second]
  name <- function(row) paste(name_some(labels$first[row]), "less", name_some(labels$second[row]))
  if (kind == "condition" || is_choice_fit(fit)) {
    result <- estimate_contrasts(model, contrasts_of(pairs = pairs))
    warn_of_unequal_contents(model, result, differences, name)
  } else {
    result <- estimate_stimulus_pairs(model, pairs)
  }
  warn_of_unknown_pairs(labels, is.na(result$error), kind, is_choice_fit(fit))
  estimate <- replace(differences(result$estimate), result$unlinked, NA)
  figures <- t_interval(estimate, result$error, result$df, conf.level, difference_limits(fit))
  check_sway(model, result, figures, differences, name)
  p_value <- stats::p.adjust(core_two_sided_p(figures$estimate / result$error, result$df), adjust)
  new_table(
    c(labels, figures, list(p.value = p_value), chances_of_preference(fit, figures)),
    "opinionscores_pairs",
    by = names(model$keys) %||% "stimulus", adjust = adjust, conf.level = conf.level,
    contents = if (kind == "condition") contents, better = better_of(fit$votes),
    unit = choice_unit(fit)
  )
}

# The model of the conditions that `by` chooses, or the little that stimuli need of one.
compared_scores <- function(fit, by, contents, call = rlang::caller_env()) {
  if (identical(names_in(by), "stimulus") || rlang::quo_is_symbol(by, "stimulus")) {
    if (is_choice_fit(fit)) {
      return(choice_stimulus_model(fit))
    }
    return(list(labels = fit$stimuli$stimulus, index = weighted_index(fit), fit = fit))
  }
  condition_model(fit, grouping_columns(fit, by, call), contents, call)
}

choose_pairs_of <- function(model, pairs, baseline, kind, call = rlang::caller_env()) {
  if (is_choice_fit(model$fit) && kind == "stimulus" && is.null(pairs)) {
    return(choose_linked_pairs(model$fit, baseline, call))
  }
  choose_pairs(model$labels, pairs, baseline, kind, call)
}

# A fit of choices has no weights, and its own note says what its exclusions change.
check_sway <- function(model, result, figures, differences, name) {
  fit <- model$fit
  if (is_choice_fit(fit)) {
    return()
  }
  credit <- model[["credit"]]
  weighted <- if (is.null(credit)) has_component(fit, "inconsistency") else any(credit < 1)
  if (weighted || any(fit$subjects$excluded)) {
    other <- differences(scores_of_everyone(model, result))
    warn_of_sway(fit, figures$estimate, other, figures$conf.high - figures$estimate, weighted, name)
  }
}

# What the compared scores would be with no subject weighted or excluded.
scores_of_everyone <- function(model, result) {
  plain <- measure_sway(model$fit, model$index)$plain
  if (is.null(model$keys)) {
    return(plain)
  }
  mean_by_condition(plain, model) + if (adjusts(model$fit)) result$adjustment else 0
}

estimate_stimulus_pairs <- function(model, pairs) {
  stimuli <- model$fit$stimuli
  result <- core_stimulus_pair_errors(model$index, stimulus_pair_model(model$fit), pairs)
  common <- common_reference_error(model$fit)
  if (!is.null(common)) {
    apart <- stimuli$content[pairs$first] != stimuli$content[pairs$second]
    result$error <- sqrt(result$error^2 + apart * (common[pairs$first]^2 + common[pairs$second]^2))
  }
  c(result, list(estimate = stimuli$estimate))
}

stimulus_covariance <- function(model, rows) {
  stimuli <- model$fit$stimuli
  if (is_choice_fit(model$fit)) {
    check_pair_count(max(1, choose(length(rows), 2)), "stimulus", NULL)
    group <- stimuli$group[rows]
    return(replace(condition_covariance(model, rows), outer(group, group, `!=`), 0))
  }
  common <- common_reference_error(model$fit)
  covariance <- core_stimulus_covariance(
    model$index, stimulus_pair_model(model$fit), rows,
    if (is.null(common)) stimuli$error else sqrt(stimuli$error^2 - common^2), stimuli$stimulus[rows]
  )
  for (same in if (!is.null(common)) split(seq_along(rows), stimuli$content[rows])) {
    covariance[same, same] <- covariance[same, same] + tcrossprod(common[rows[same]])
  }
  covariance
}

# A subject's own reference is in all their votes on a content, which pairing them allows for.
stimulus_pair_model <- function(fit) {
  if (!has_component(fit, "inconsistency") || has_own_references(fit)) {
    return(list(kind = "paired", bias = subtracted_bias(fit)))
  }
  c(
    list(kind = "modelled", slope = response_of(fit$method)$slope(fit)),
    fit$stimuli[c("noise_error", "df")], fit$model[c("weight_unit", "bias_sd")]
  )
}

# Hommel's adjustment takes time as the square of the pairs: some seconds for this many.
most_pairs_for_hommel <- 20000

check_adjustable <- function(n_pairs, adjust, call = rlang::caller_env()) {
  if (adjust == "hommel" && n_pairs > most_pairs_for_hommel) {
    raise_error(
      "too_large",
      c(
        "{.code adjust = \"hommel\"} is too slow for {count_of(n_pairs, 'pair')}; the limit is
         {count_of(most_pairs_for_hommel, 'pair')}.",
        i = "Use {.val hochberg}, which is nearly as powerful, or narrow it with {.arg pairs}."
      ),
      call = call
    )
  }
}

warn_of_unknown_pairs <- function(labels, unknown, by, of_choices) {
  if (!any(unknown)) {
    return()
  }
  raise_warning("no_interval", c(
    "The interval and p-value are NA for {count_of(sum(unknown), 'pair')}, such as
     {name_some(c(labels$first[unknown][1], labels$second[unknown][1]))}.",
    i = if (by == "condition") {
      "Each condition needs two subjects and two contents, and the differences must vary.
       With one content, use {.code contents = \"same\"}."
    } else if (of_choices) {
      "No comparison links the two, so they lie on different scales."
    } else {
      "Their votes are too few, do not vary, or lie in unconnected groups.
       {.code method = \"calibrated\"} copes with most such pairs."
    }
  ))
}

# As positions among `labels`, in `first` and `second`.
choose_pairs <- function(labels, pairs, baseline, by, call = rlang::caller_env()) {
  locate <- function(wanted, arg) locate_labels(as_labels(wanted), labels, arg, call)
  if (is.data.frame(pairs) || is.matrix(pairs)) {
    if (ncol(pairs) != 2 || !is.null(baseline)) {
      raise_bad_argument(pairs, "two columns of labels, and come without `baseline`", "pairs", call)
    }
    check_pair_count(nrow(pairs), by, call)
    chosen <- lapply(as.data.frame(pairs), locate, "pairs")
    return(check_distinct_pairs(list(first = chosen[[1]], second = chosen[[2]]), call))
  }
  rows <- if (is.null(pairs)) seq_along(labels) else unique(locate(pairs, "pairs"))
  if (is.null(baseline)) {
    check_pair_count(choose(length(rows), 2), by, call)
    return(all_pairs(rows))
  }
  if (length(baseline) != 1) {
    raise_bad_argument(baseline, "one label", "baseline", call)
  }
  base <- locate(baseline, "baseline")
  rows <- rows[rows != base]
  check_pair_count(length(rows), by, call)
  list(first = rows, second = rep(base, length(rows)))
}

# The pairs that share a scale, as positions among the stimuli. `baseline` may name a condition.
choose_linked_pairs <- function(fit, baseline, call = rlang::caller_env()) {
  stimuli <- fit$stimuli
  scored <- which(stimuli$group > 0)
  if (is.null(baseline)) {
    members <- unname(split(scored, stimuli$group[scored]))
    check_pair_count(sum(choose(lengths(members), 2)), "stimulus", call)
    return(as.list(data.table::rbindlist(lapply(members, all_pairs))))
  }
  if (length(baseline) != 1) {
    raise_bad_argument(baseline, "one label", "baseline", call)
  }
  label <- as_labels(baseline)
  locate_labels(label, unique(c(stimuli$condition, stimuli$stimulus)), "baseline", call)
  bases <- which(stimuli$stimulus == label | stimuli$condition == label)
  base <- bases[match(stimuli$group[scored], stimuli$group[bases])]
  others <- which(base != scored)
  check_pair_count(length(others), "stimulus", call)
  list(first = scored[others], second = base[others])
}

check_distinct_pairs <- function(pairs, call) {
  same <- which(pairs$first == pairs$second)
  if (length(same) > 0) {
    raise_error(
      "argument",
      c("{.arg pairs} compares a label with itself in row {name_some(same)}.", i = "Remove it."),
      call = call
    )
  }
  pairs
}

check_pair_count <- function(n, by, call) {
  if (n == 0) {
    raise_error(
      "argument", c("There is no pair to compare.", i = "A comparison needs a second {by}."),
      call = call
    )
  }
  if (n > 1e6) {
    raise_error(
      "too_large",
      c(
        "That is {count_of(n, 'pair')}; the limit is a million.",
        i = "Narrow it with {.arg pairs} or {.arg baseline}.",
        i = if (by == "stimulus") "To compare systems, use {.code by = \"condition\"}."
      ),
      call = call
    )
  }
}
