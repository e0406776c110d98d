# The table of quality(pool = ).

# The level at which a stimulus's own votes contradict the others' prediction.
conflict_level <- 0.01

check_pool <- function(pool, interval, stimuli, call = rlang::caller_env()) {
  is_valid <- rlang::is_bool(pool) || rlang::is_formula(pool, lhs = FALSE)
  wanted <- "TRUE, FALSE or a one-sided formula, such as ~ vmaf + log(bitrate)"
  check_argument(pool, is_valid, wanted, call = call)
  if (isFALSE(pool)) {
    check_argument(stimuli, is.null(stimuli), "NULL without `pool`", call = call)
  } else {
    check_argument(interval, interval == "model", "\"model\" with `pool`", call = call)
  }
}

# `kept` are the user's columns, and `widen` turns figures for this panel into those asked for.
pooled_quality <- function(fit, pool, table, kept, level, widen, call = rlang::caller_env()) {
  rows <- describe_stimuli(fit, table, call)
  n <- zero_if_unknown(stimuli_of(fit)$n[seq_along(rows$stimulus)])
  traits <- rows[intersect(c("content", "condition"), names(rows))]
  covariates <- pooling_covariates(pool, rows, fit, names(table), call)
  is_unknown <- find_unpredictable(c(traits, covariates), rows$stimulus, n > 0)
  covariates <- usable_covariates(covariates, n > 0)
  is_number <- vapply(covariates, is.numeric, NA)
  classes <- c(traits, covariates[!is_number])
  most_df <- df_of_new_classes(classes, n > 0)
  classes <- lapply(classes[!duplicated(names(classes))], number_classes)
  classes <- Filter(function(class) max(class) > 1 && anyDuplicated(class), classes)
  refuse_if(
    length(classes) + sum(is_number) == 0, "column",
    "Pooling needs a covariate, or a column {.field condition} or {.field content} with two
     values or more, and stimuli that share one.",
    i = "Name it with {.code condition = } or {.code content = } in {.fn as_votes} or
         {.fn read_votes}.",
    call = call
  )
  pooled <- pooled_scores(fit, classes, covariates[is_number], call)
  pooled$df <- pmin(pooled$df, most_df)
  # The variance of one vote, for a stimulus without any.
  of_one <- n * pooled$unpooled_error^2
  n_equivalent <- ifelse(n > 0, of_one, mean(of_one, na.rm = TRUE)) / pooled$error^2
  asked <- widen(pooled)
  figures <- c(
    t_interval(asked$estimate, asked$error, asked$df, level, score_limits(fit)),
    list(n.equivalent = n_equivalent)
  )
  is_unknown <- is_unknown | (n == 0 & isTRUE(pool) & is.null(table))
  figures <- lapply(figures, replace, is_unknown, NA)
  conflict <- core_two_sided_p(pooled$standard_residual, pooled$df) < conflict_level
  if (!isTRUE(pool)) {
    report_gain(n[!is_unknown], n_equivalent[!is_unknown], rows$stimulus[which(conflict)])
  }
  own <- c(rows[c("stimulus", trait_names(rows))], list(n = as.integer(n)), figures[1:4])
  kept <- lapply(kept, vctrs::vec_slice, match(rows$stimulus, stimuli_of(fit)$stimulus))
  append_columns(own, c(kept, figures["n.equivalent"], list(conflict = conflict)), call = call)
}

report_gain <- function(n, n_equivalent, conflicts) {
  raise_message("pooled", c(
    "With pooling, {typical_count(n, n)} votes a stimulus are as precise as a plain mean of about
     {typical_count(n_equivalent, n)}.",
    i = if (any(n == 0)) "Predicted without votes: {count_of(sum(n == 0), 'score')}.",
    i = if (length(conflicts) > 0) {
      "Their own votes contradict the prediction for {count_stimuli(conflicts)}."
    }
  ))
}

# The harmonic mean over the rated stimuli, since variance falls as one over the votes.
typical_count <- function(votes, n) {
  signif(1 / mean(1 / votes[n > 0]), 2)
}

# Where all rated stimuli have one content, or one value of a covariate, nothing shows how far
# the score of a stimulus with another value may lie from theirs.
find_unpredictable <- function(columns, stimuli, is_scored) {
  others <- lapply(columns, function(x) {
    rated <- unique(x[is_scored])
    length(rated) == 1 & !anyNA(rated) & !is.na(x) & !x %in% rated
  })
  is_beyond <- Reduce(`|`, others, logical(length(stimuli)))
  warn_if(
    any(is_beyond), "no_prediction",
    "The prediction is NA for {count_stimuli(stimuli[is_beyond])}.",
    i = "They differ in {name_some(unique(names(Filter(any, others))))}, in which all rated
         stimuli are alike. Have some of them rated."
  )
  is_beyond
}

# A prediction for a new content rests on the variance between the few that were rated.
df_of_new_classes <- function(classes, is_scored) {
  each <- lapply(classes, function(x) {
    rated <- unique(x[is_scored])
    ifelse(is.na(x) | x %in% rated | anyNA(rated), Inf, max(length(rated) - 1, 1))
  })
  Reduce(pmin, each, Inf)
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
  of_votes <- constant_columns(votes_of(fit), "stimulus")
  for (name in names(of_votes)) {
    rows[[name]] <- rows[[name]] %||% of_votes[[name]][seq_along(rows$stimulus)]
  }
  evaluate_covariates(pool, rows, setdiff(in_table %||% names(of_votes), "stimulus"), call)
}

usable_covariates <- function(frame, is_scored) {
  varies <- vapply(frame, function(x) length(unique(stats::na.omit(x[is_scored]))) > 1, NA)
  lacking <- names(Filter(anyNA, frame[varies]))
  # One "n/a" in a file makes text of a whole column.
  is_numeral <- function(x) is.character(x) && mean(!is.na(suppressWarnings(as.double(x)))) > 0.5
  numerals <- names(Filter(is_numeral, frame[varies]))
  numerals <- setdiff(numerals, c("stimulus", "content", "condition"))
  inform_if(
    length(c(lacking, numerals)) > 0 || !all(varies), "covariate",
    if (length(numerals) > 0) {
      "Taken as factors, since they are text: {name_some(numerals)}. If they are numbers, use
       {.fn as.numeric}."
    },
    if (!all(varies)) "Left out, since they do not vary: {name_some(names(frame)[!varies])}.",
    if (length(lacking) > 0) {
      "Missing or not finite for some stimuli, which borrow from the rest: {name_some(lacking)}."
    }
  )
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
    refuse("{.arg pool} cannot use {name_some(unknown)}.")
  }
  frame <- attempt(suppressWarnings(stats::model.frame(terms, rows, na.action = NULL)))
  frame <- lapply(frame[rowSums(as.matrix(attr(terms, "factors"))) > 0], drop)
  is_plain <- c(attr(terms, "order") == 1, vapply(frame, is_single_column, NA))
  if (!all(is_plain) || !is.null(attr(terms, "offset"))) {
    refuse("Each term of {.arg pool} must be one column: no interaction, polynomial or offset.")
  }
  lapply(frame, function(x) if (is.numeric(x)) replace(as.double(x), !is.finite(x), NA) else x)
}
