# The table of quality(pool = ).

# The level at which a stimulus's own votes contradict the others' prediction.
conflict_level <- 0.01

check_pool <- function(pool, interval, stimuli, call = rlang::caller_env()) {
  if (!rlang::is_bool(pool) && !rlang::is_formula(pool, lhs = FALSE)) {
    wanted <- "TRUE, FALSE or a one-sided formula, such as ~ vmaf + log(bitrate)"
    raise_bad_argument(pool, wanted, "pool", call)
  }
  if (!isFALSE(pool) && interval != "model") {
    raise_bad_argument(interval, "\"model\" with `pool`", "interval", call)
  }
  if (isFALSE(pool) && !is.null(stimuli)) {
    raise_bad_argument(stimuli, "NULL without `pool`", "stimuli", call)
  }
}

# `kept` are the user's columns, and `widen` turns figures for this panel into those asked for.
pooled_quality <- function(fit, pool, table, kept, level, widen, call = rlang::caller_env()) {
  rows <- describe_stimuli(fit, table, call)
  covariates <- pooling_covariates(pool, rows, fit, names(table), call)
  is_number <- vapply(covariates, is.numeric, NA)
  classes <- c(rows[intersect(c("content", "condition"), names(rows))], covariates[!is_number])
  classes <- Filter(is_shared_class, lapply(classes[!duplicated(names(classes))], number_classes))
  if (length(classes) + sum(is_number) == 0) {
    raise_error(
      "column",
      c(
        "Pooling needs a covariate, or a column {.field condition} or {.field content} with two
         values or more, and stimuli that share one.",
        i = "Name it with {.code condition = } or {.code content = } in {.fn as_votes} or
             {.fn read_votes}."
      ),
      call = call
    )
  }
  pooled <- pooled_scores(fit, classes, covariates[is_number], call)
  n <- zero_if_unknown(stimuli_of(fit)$n[seq_along(rows$stimulus)])
  # The variance of one vote, for a stimulus without any.
  of_one <- n * pooled$unpooled_error^2
  n_equivalent <- ifelse(n > 0, of_one, mean(of_one, na.rm = TRUE)) / pooled$error^2
  figures <- c(
    with(widen(pooled), t_interval(estimate, error, df, level, score_limits(fit))),
    list(n.equivalent = n_equivalent)
  )
  if (isTRUE(pool) && is.null(table)) {
    figures <- lapply(figures, replace, n == 0, NA)
  }
  conflict <- core_two_sided_p(pooled$standard_residual, pooled$df) < conflict_level
  if (!isTRUE(pool)) {
    tell_gain(n, n_equivalent, rows$stimulus[which(conflict)])
  }
  own <- c(rows[c("stimulus", trait_names(rows))], list(n = as.integer(n)), figures[1:4])
  kept <- lapply(stats::setNames(nm = names(kept)), function(name) {
    vctrs::vec_slice(kept[[name]], match(rows$stimulus, stimuli_of(fit)$stimulus))
  })
  append_columns(own, c(kept, figures["n.equivalent"], list(conflict = conflict)), call = call)
}

tell_gain <- function(n, n_equivalent, conflicts) {
  usual <- function(votes) signif(1 / mean(1 / votes[n > 0]), 2)
  raise_message("pooled", c(
    "With pooling, {usual(n)} votes a stimulus are as precise as a plain mean of about
     {usual(n_equivalent)}.",
    i = if (any(n == 0)) "Predicted without votes: {count_of(sum(n == 0), 'score')}.",
    i = if (length(conflicts) > 0) {
      "Their own votes contradict the prediction for {count_stimuli(conflicts)}."
    }
  ))
}

is_shared_class <- function(classes) {
  max(classes) > 1 && max(classes) < length(classes)
}

# The fit's stimuli and then the table's others, with the table's columns. The votes' own content
# and condition hold where they are known.
describe_stimuli <- function(fit, table, call) {
  rated <- stimuli_of(fit)[c("stimulus", trait_names(stimuli_of(fit)))]
  if (is.null(table)) {
    return(rated)
  }
  labels <- check_stimulus_table(table, rated$stimulus, "stimuli", call)
  stimulus <- union(rated$stimulus, labels[!is.na(labels)])
  rows <- lapply(as.list(table), `[`, match(stimulus, labels))
  for (name in intersect(c("stimulus", "content", "condition"), c(names(rated), names(rows)))) {
    own <- (rated[[name]] %||% NA_character_)[seq_along(stimulus)]
    rows[[name]] <- ifelse(is.na(own), as_labels(rows[[name]] %||% NA), own)
  }
  rows
}

# The formula's terms as columns: numbers, or classes.
pooling_covariates <- function(pool, rows, fit, in_table, call) {
  if (isTRUE(pool)) {
    return(list())
  }
  of_votes <- steady_columns(votes_of(fit), "stimulus")
  for (name in names(of_votes)) {
    rows[[name]] <- rows[[name]] %||% of_votes[[name]][seq_along(rows$stimulus)]
  }
  frame <- evaluate_covariates(pool, rows, setdiff(in_table %||% names(of_votes), "stimulus"), call)
  is_scored <- seq_along(rows$stimulus) %in% which(stimuli_of(fit)$n > 0)
  varies <- vapply(frame, function(x) length(unique(stats::na.omit(x[is_scored]))) > 1, NA)
  lacking <- names(Filter(anyNA, frame[varies]))
  if (length(lacking) > 0 || !all(varies)) {
    raise_message("covariate", c(
      if (!all(varies)) "Left out, since they do not vary: {name_some(names(frame)[!varies])}.",
      if (length(lacking) > 0) {
        "Missing or not finite for some stimuli, which borrow from the rest: {name_some(lacking)}."
      }
    ))
  }
  frame[varies]
}

# A dot in the formula stands for the columns named in `dot`.
evaluate_covariates <- function(pool, rows, dot, call) {
  refuse <- function(problem, ...) {
    remedy <- "The stimuli have the columns {name_some(names(rows)[-1], 20)}."
    raise_error("column", c(problem, i = remedy), ..., call = call)
  }
  attempt <- function(code) {
    rlang::try_fetch(code, error = function(cause) refuse("Can't use {.arg pool}.", parent = cause))
  }
  terms <- attempt(stats::terms(pool, data = list2DF(rows[dot])))
  unknown <- setdiff(all.vars(terms), names(rows))
  if (length(unknown) > 0) {
    refuse(as_bullets(paste0("`pool` cannot use ", name_some(unknown), ".")))
  }
  frame <- attempt(suppressWarnings(stats::model.frame(terms, rows, na.action = NULL)))
  frame <- frame[rowSums(as.matrix(attr(terms, "factors"))) > 0]
  if (any(attr(terms, "order") > 1) || !all(vapply(frame, is_single_column, NA))) {
    refuse("Each term of {.arg pool} must be one column, with no interaction or polynomial.")
  }
  lapply(frame, function(x) if (is.numeric(x)) replace(as.double(x), !is.finite(x), NA) else x)
}
