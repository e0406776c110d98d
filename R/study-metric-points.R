# The points on which metrics are judged, as the core takes them: for each stimulus or condition its
# `score`, standard `error`, `half_width` and `cluster`, and a row of the matrix `metrics`.
# `by` is a quosure, and `kind` says which of the two it chose.
metric_points <- function(source, metrics, by, level, call) {
  scores <- source$scores
  columns <- align_stimuli(metrics, scores$stimulus, "metrics", call)
  values <- metric_values(columns[setdiff(names(columns), stimulus_traits)], call)
  # A metric without any value would take all stimuli with it. It is reported as constant.
  values[, colSums(is.finite(values)) == 0] <- 0
  gaps <- name_some(colnames(values)[colSums(!is.finite(values)) > 0])
  used <- leave_out(
    scores$stimulus, rowSums(!is.finite(values)) > 0, paste("a finite value of", gaps),
    "All metrics are judged on the same stimuli. Fill in the values, or remove that metric."
  )
  used <- leave_out_unscored(scores, used)
  kind <- if (is_by_stimulus(by)) "stimulus" else "condition"
  points <- if (kind == "condition") {
    condition_points(source, by, values, used, level, call)
  } else {
    if (is_choice_fit(source$fit)) check_shared_scale(source$fit, used, call)
    content <- scores[["content"]] %||% as_labels(columns[["content"]] %||% rep(NA, length(used)))
    stimulus_points(scores[used, ], values[used, , drop = FALSE], content[used])
  }
  unknown <- is.na(points$error + points$half_width)
  warn_if(
    any(unknown), "no_error",
    "The scores of {count_and_name(points$label[unknown], kind, point_plurals[[kind]])} have no
     standard error.",
    i = "RMSE*, the outlier ratio, the AUCs and the ceiling rest on the others."
  )
  points$error[unknown] <- points$half_width[unknown] <- NA
  c(points, kind = kind)
}

point_plurals <- c(stimulus = "stimuli", condition = "conditions")

metric_values <- function(columns, call) {
  is_metric <- vapply(columns, function(x) is.numeric(x) || all(is.na(x)), NA)
  refuse_if(
    length(columns) == 0 || !all(is_metric), "column",
    "{.arg metrics} must have {.field stimulus}, and a numeric column for each metric.",
    x = if (length(columns) == 0) "It has no metric.",
    x = if (!all(is_metric)) "Not numeric: {name_some(names(columns)[!is_metric])}.",
    i = "Convert a metric with {.fn as.numeric}, and remove the columns that are no metrics.",
    call = call
  )
  do.call(cbind, lapply(columns, as.double))
}

# Parts of a test of choices that share no comparison each have a 0 of their own.
check_shared_scale <- function(fit, used, call) {
  group <- stimuli_of(fit)$group
  anchored <- group[stimuli_of(fit)$condition %in% settings_of(fit)$reference]
  n_scales <- length(unique(group[used]))
  refuse_if(
    n_scales > 1 && !all(group[used] %in% anchored), "choices",
    "These scores lie on {n_scales} scales that share no comparison.",
    i = "Give {.fn fit_choices} a {.arg reference} that each has, or use `by = \"condition\"`.",
    call = call
  )
}

stimulus_points <- function(scores, values, content) {
  warn_if(
    anyNA(content), "no_content",
    "No content is named for {count_stimuli(scores$stimulus[is.na(content)])}, so each is taken to
     be independent of the others.",
    i = "If some share a source, the confidence intervals and p-values are too small. Give a column
         {.field content}, in the votes or in {.arg metrics}."
  )
  list(
    label = scores$stimulus, score = scores$estimate, error = scores$std.error,
    half_width = scores$half_width, metrics = values,
    cluster = number_contents(content, scores$stimulus)
  )
}

# A condition's score and metrics are means over the same stimuli.
condition_points <- function(source, by, values, used, level, call) {
  scores <- source$scores
  classes <- number_conditions(if (is.null(source$fit)) {
    chosen <- columns_of_each(source$rows, by, "stimulus", "by", call)
    if (length(chosen) > 0) chosen else list(require_trait(scores, "condition", "for `by`", call))
  } else {
    grouping_columns(source$fit, by, call)
  })
  condition <- classes$labels[classes$condition]
  used <- used & !is.na(condition)
  label <- sort(unique(condition[used]), method = "radix")
  number <- match(condition[used], label)
  means <- rowsum(cbind(scores$estimate, values)[used, , drop = FALSE], number) / tabulate(number)
  spread <- if (is.null(source$fit)) {
    of_mean <- function(x) sqrt(sum_by(x[used]^2, number)) / tabulate(number)
    list(error = of_mean(scores$std.error), half_width = of_mean(scores$half_width))
  } else {
    known <- conditions(source$fit, level, by = !!by, contents = "same")
    known <- known[match(label, classes$labels), ]
    list(error = known$std.error, half_width = (known$conf.high - known$conf.low) / 2)
  }
  c(spread, list(
    label = label, score = unname(means[, 1]), metrics = means[, -1, drop = FALSE],
    cluster = seq_along(label)
  ))
}

# For each metric: 1 if higher is said to be better, -1 if lower, and otherwise NA.
declared_directions <- function(direction, metrics, call) {
  if (is.null(direction)) {
    return(rep(NA_real_, length(metrics)))
  }
  check_choice(direction, c("higher", "lower"), several = TRUE, call = call)
  named <- names(direction) %||% if (length(direction) == 1) metrics else ""
  check_choice(named, metrics, several = TRUE, arg = "names(direction)", call = call)
  ifelse(rep_len(direction, length(named))[match(metrics, named)] == "higher", 1, -1)
}
