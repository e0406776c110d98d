# The estimates of conditions from votes; see fit-estimates.R.

estimate_conditions <- function(fit, question, call) {
  classes <- question$classes
  variance <- question$variance %||% if (adjusts(fit)) "moderated" else "separate"
  is_plain <- all(question$subjects == "new", !is_grouped(classes), !isTRUE(question$jointly))
  is_too_large <- length(classes$labels) > most_modelled
  # Beyond the mixed model's size, only each contrast's own variance can be estimated.
  refuse_if(
    is_too_large && !(is_plain && all(question$variance == "separate")), "too_large",
    "The mixed model takes up to {format_count(most_modelled)} conditions, and these are
     {format_count(length(classes$labels))}.",
    i = "Choose fewer columns in {.arg by}, or fit a part of the test.", call = call
  )
  index <- index_for_conditions(fit, question$index, classes)
  found <- if (is_plain && (is_too_large || variance == "separate" && !adjusts(fit))) {
    separate_estimates(fit, index, question)
  } else {
    modelled_estimates(fit, index, question, variance)
  }
  c(found, list(why_unknown = "A condition needs two subjects, two contents, and votes that differ.
    With one content, use {.code contents = \"same\"}."))
}

# Biases that were removed before the fit are as uncertain as those that a fit removes. Their mean
# stays out, so that a part of the panel keeps the level that its votes now have.
index_for_conditions <- function(fit, index, classes) {
  index <- weighted_index(fit, index)
  removed <- removed_by(fit) * !is_grouped(classes)
  removed <- removed - mean(removed)
  index$score <- index$score + removed[index$subject + 1L]
  index$fitted <- fitted_subjects(fit)
  index$fitted$bias <- index$fitted$bias + removed
  if (any(removed != 0) && index$fitted$rule == "none") {
    index$fitted$rule <- "one_step"
  }
  index
}

separate_estimates <- function(fit, index, question) {
  classes <- question$classes
  stimuli <- list(
    condition = classes$condition, new_contents = question$contents == "new",
    content = number_classes(fit$stimuli[["content"]] %||% fit$stimuli$stimulus)
  )
  list(
    estimate = mean_of_known_by(fit$stimuli$estimate, classes$condition),
    n = sum_by(fit$stimuli$n, classes$condition), variance = "separate",
    errors = function(contrasts) core_separate_errors(index, stimuli, index$fitted, contrasts),
    diagnostics = diagnose_if(
      adjusts(fit), "too_many_conditions",
      "The mixed model takes up to {format_count(most_modelled)} conditions. These scores are the
       means of their stimuli, not adjusted for contents, with `variance = \"separate\"`.",
      "To use the mixed model, fit a part of the test."
    ) %||% diagnose_few_df(index, stimuli)
  )
}

# Fewer degrees of freedom than moderation would add.
few_df <- 4

diagnose_few_df <- function(index, stimuli) {
  condition <- stimuli$condition[index$stimulus + 1L]
  used <- index$weight > 0 & !is.na(condition)
  median_count <- function(cluster) {
    stats::median(tabulate(condition[used][!duplicated(cross_groups(condition, cluster)[used])]))
  }
  counts <- c(
    subject = median_count(index$subject),
    content = if (stimuli$new_contents) median_count(stimuli$content[index$stimulus + 1L])
  )
  counts <- counts[which.min(counts)]
  diagnose_if(
    max(condition, na.rm = TRUE) > 2 && isTRUE(counts > 1 && counts - 1 < few_df), "few_df",
    "A condition has about {count_of(round(counts), names(counts))}, so its own variance has very
     few degrees of freedom, and the confidence intervals are long.",
    calls = "Add `variance = \"moderated\"` to borrow from the other conditions."
  )
}

modelled_estimates <- function(fit, index, question, variance) {
  classes <- question$classes
  keeps_scores <- !adjusts(fit) && !is_grouped(classes)
  used <- index$weight > 0
  fixed <- logical(length(used))
  if (!keeps_scores) {
    # The votes of excluded subjects on a rescued stimulus count only if a condition has no others.
    kept <- !fit$subjects$excluded[index$subject + 1L]
    used <- kept | used & !classes$of_vote %in% classes$of_vote[kept]
    index$score <- index$score + (index[["offset"]] %||% 0) - own_reference_offset(fit$votes)
    fixed <- are_fixed_references(fit$votes, index$score, classes$of_vote, used)
  }
  covariates <- question$covariates %||% covariate_matrix(fit$covariates, fit$votes)
  model <- fit_condition_model(
    index, used & !fixed, classes, covariates, question$contents, question$subjects,
    if (keeps_scores) index$fitted, variance == "pooled"
  )
  constant <- index$score[fixed][match(seq_along(classes$labels), classes$of_vote[fixed])]
  estimate <- if (keeps_scores) {
    mean_of_known_by(fit$stimuli$estimate, classes$condition)
  } else {
    ifelse(is.na(constant), model$estimate, constant)
  }
  c(moderated_errors(model, variance, estimate), list(
    estimate = estimate, n = tabulate(classes$of_vote[used], length(estimate)),
    variance = variance, components = model$variances * model$unit^2,
    coefficients = model[c("covariates", "coefficients", "coefficient_covariance")],
    diagnostics = diagnose_condition_model(model)
  ))
}

# A hidden reference's difference from itself is a constant, not a measurement free of noise.
are_fixed_references <- function(votes, score, condition, used) {
  if (is.null(attr(votes, "differenced", exact = TRUE)) || is.null(votes[["is_reference"]])) {
    return(logical(length(score)))
  }
  differs <- abs(score - score[used][match(condition, condition[used])]) > 1e-9 * spread_of(score)
  is_free <- used & (differs | !votes$is_reference %in% TRUE)
  fixed <- used & !is.na(condition) & !condition %in% condition[is_free]
  fixed & any(used & !fixed)
}

# A condition without a place in the model has no score, or a constant one.
moderated_errors <- function(model, variance, estimate) {
  place <- model$place
  size <- length(model$centred)
  moderated <- core_moderate(model$evidence, variance, 1L)
  is_unknown <- is_untested <- is.na(estimate) | !model$is_measurable
  if (variance == "separate") {
    alone <- core_moderated_errors(moderated, indicators(seq_len(size)))$error
    is_unknown <- is_unknown | !is.na(place) & is.na(alone[place])
  }
  in_model <- function(contrasts) {
    kept <- !is.na(place[contrasts$column])
    column <- place[contrasts$column[kept]]
    new_sparse(contrasts$row[kept], column, contrasts$value[kept], contrasts$rows, size)
  }
  as_covariance <- function(moderated, rows) {
    covariance <- core_moderated_covariance(moderated)[place[rows], place[rows], drop = FALSE]
    unknown <- outer(is_unknown[rows], is_unknown[rows], `|`)
    replace(zero_if_unknown(covariance) * model$unit^2, unknown, NA)
  }
  list(
    errors = function(contrasts) {
      found <- core_moderated_errors(moderated, in_model(contrasts))
      found$error <- found$error * model$unit
      lapply(found, replace, contrasts$row[is_unknown[contrasts$column]], NA)
    },
    covariance = function(rows, call) as_covariance(moderated, rows),
    baseline = function(rows) as_covariance(core_moderate(model$evidence, "pooled", 1L), rows),
    test = function(contrasts) {
      placed <- matrix(0, nrow(contrasts), size)
      placed[, place[!is.na(place)]] <- contrasts[, !is.na(place)]
      tested <- drop(contrasts %*% zero_if_unknown(estimate - stats::na.omit(estimate)[1]))
      pooled <- if (nrow(contrasts) > 1) core_moderate(model$evidence, variance, nrow(contrasts))
      found <- core_moderated_test(pooled %||% moderated, placed, tested / model$unit)
      if (any(contrasts[, is_untested] != 0)) lapply(found, `*`, NA) else found
    }
  )
}
