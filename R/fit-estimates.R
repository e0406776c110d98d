# Every table that compares scores asks a fit a question here, and gets the same kind of answer.
#
# A question has the fit's `index`, and for conditions their `classes` (see fit-classes.R) and the
# user's `contents`, `subjects` and `variance`. `jointly` says that F tests will be made, and
# `covariates`, a matrix, replace the fit's own. The answer has
#
#   kind, labels, estimate   "stimulus" or "condition", and each one's label and score
#   errors(contrasts)        the standard `error` and `df` of each row of a sparse matrix, and the
#                            rows that are `unlinked`; for stimuli of votes, the rows are pairs
#   covariance(rows, call)   one valid covariance matrix of these scores
#   test(contrasts)          the F test of a matrix's rows: `df1`, `df2`, `statistic`, and the
#                            `scale` of their variance against baseline(rows), another matrix
#   unit, diagnostics
#   why_unknown              why a contrast can lack a standard error, as a cli template
#   linked                   the stimuli, if only those of one `group` share a scale
estimate <- function(fit, question, call = rlang::caller_env()) {
  found <- answer_question(fit, question, call)
  classes <- question$classes
  found <- c(found, list(
    fit = fit, question = question, unit = choice_unit(fit), keys = classes$keys,
    kind = if (is.null(classes)) "stimulus" else "condition",
    labels = classes$labels %||% fit$stimuli$stimulus
  ))
  found$covariance <- found$covariance %||% covariance_from_pairs(found)
  if (is.null(found$test)) c(found, test_from_covariance(found)) else found
}

# Each pair's first score minus its second, with its standard `error` and `df`.
estimate_pairs <- function(found, pairs) {
  errors <- found$errors(pair_contrasts(pairs, length(found$labels)))
  estimate <- replace(differences_of(found$estimate, pairs), errors$unlinked, NA)
  c(pairs, list(estimate = estimate), errors[c("error", "df")])
}

# The same question, answered by the mixed model with this matrix of covariates.
estimate_with <- function(found, covariates) {
  estimate(replace(found$fit, "adjusts", TRUE), c(found$question, list(covariates = covariates)))
}

answer_question <- function(fit, question, call) {
  UseMethod("answer_question")
}

#' @export
answer_question.opinionscores_fit <- function(fit, question, call) {
  if (is.null(question$classes)) {
    estimate_stimuli(fit, question)
  } else {
    estimate_conditions(fit, question, call)
  }
}

#' @export
answer_question.opinionscores_choice_fit <- function(fit, question, call) {
  if (is.null(question$classes)) {
    estimate_chosen_stimuli(fit, question)
  } else {
    estimate_chosen_conditions(fit, question, call)
  }
}

# Variances that were found pair by pair need not fit one matrix, so the nearest is taken.
covariance_from_pairs <- function(found) {
  function(rows, call) {
    check_pair_limit(choose(length(rows), 2), call, c(i = "Choose fewer with {.arg parm}."))
    scores <- unique(rows)
    size <- length(found$labels)
    places <- all_pairs(seq_along(scores))
    own <- found$errors(indicators(scores, size))$error^2
    apart <- found$errors(pair_contrasts(lapply(places, function(at) scores[at]), size))$error^2
    covariance <- diag(own / 2, length(scores))
    covariance[lower.tri(covariance)] <- (own[places$first] + own[places$second] - apart) / 2
    covariance <- covariance + t(covariance)
    if (!is.null(found$linked)) {
      group <- found$linked$group[scores]
      covariance[outer(group, group, `!=`)] <- 0
    }
    valid <- replace(core_nearest_covariance(zero_if_unknown(covariance)), is.na(covariance), NA)
    valid[match(rows, scores), match(rows, scores), drop = FALSE]
  }
}

# The ANOVA-type statistic of Brunner, Dette and Munk (1997), for orthonormal contrasts. It keeps
# the degrees of freedom of a single contrast, which is conservative.
test_from_covariance <- function(found) {
  list(
    baseline = function(rows) diag(length(rows)),
    test = function(contrasts) {
      each <- found$errors(as_sparse(contrasts))
      scale <- mean(each$error^2)
      tested <- drop(contrasts %*% zero_if_unknown(found$estimate))
      statistic <- mean(tested^2) / scale
      list(df1 = nrow(contrasts), df2 = min(each$df), statistic = statistic, scale = scale)
    }
  )
}

check_pair_limit <- function(n, call, remedy) {
  problem <- "That is {count_of(n, 'pair')}; the limit is a million."
  refuse_if(n > 1e6, "too_large", problem, remedy, call = call)
}
