# Where most stimuli have one vote, a subject's bias is confounded with their quality. The
# mixed model separates the two by the conditions and contents that subjects share.

has_single_votes <- function(index) {
  is_shared <- function(labels) anyDuplicated(labels[!is.na(labels)]) > 0
  length(index$score) < 2 * length(index$stimuli) &&
    mean(tabulate(index$stimulus + 1L) == 1) > 0.5 &&
    (is_shared(index$traits[["content"]]) || is_shared(index$traits[["condition"]]))
}

# The mixed model's biases add to a score, which those of the bounded method do not.
diagnose_single_votes <- function(index) {
  diagnose_if(
    has_single_votes(index), "single_vote",
    "Most stimuli have one vote, so their scores still hold the biases of their subjects. The scores
     of conditions do not.",
    calls = "`update(fit, method = \"calibrated\")` removes them from the stimuli too."
  )
}

# NULL, or the `bias` of each subject with its `error`, and the `noise` of a vote with its `df`.
find_modelled_biases <- function(index, excluded) {
  if (!has_single_votes(index)) {
    return(NULL)
  }
  used <- !excluded[index$subject + 1L]
  model <- fit_condition_model(index, used, classes_of_index(index, of_stimuli = FALSE))
  if (is.na(model$variances[["subject"]])) {
    return(NULL)
  }
  of_subjects <- function(x) replace(numeric(length(excluded)), model$subjects, x)
  of_vote <- c("residual", "subject:condition", "subject:content")
  list(
    bias = of_subjects(model$bias - mean(model$bias)) * model$unit,
    error = sqrt(of_subjects(model$bias_variance)) * model$unit,
    noise = sqrt(sum(model$variances[of_vote], na.rm = TRUE)) * model$unit,
    df = max(1, sum(used) - length(model$centred) - length(model$subjects)),
    diagnostics = diagnose_condition_model(model)
  )
}

without_modelled_biases <- function(index, modelled) {
  if (!is.null(modelled)) {
    index$score <- index$score - modelled$bias[index$subject + 1L]
  }
  index
}

# `fit` is of the votes minus the `modelled` biases.
with_modelled_biases <- function(fit, modelled, index) {
  if (is.null(modelled)) {
    return(fit)
  }
  panel <- fit$subjects
  kept <- !panel$excluded
  if (fit$model$saturated) {
    # With one vote, a stimulus's own effect is confounded with noise, so both count as noise.
    fit$stimuli[c("error", "noise_error")] <- list(modelled$noise / sqrt(fit$stimuli$n))
    fit$stimuli$df[] <- modelled$df
    panel$inconsistency[] <- modelled$noise
    panel$inconsistency_df[] <- panel$bias_df[] <- modelled$df
    panel$weight <- as.double(kept)
    fit$model[c("weight_unit", "bias_sd", "saturated")] <- list(modelled$noise, 0, FALSE)
  }
  panel$bias <- zero_if_unknown(panel$bias) + modelled$bias
  panel$bias_error[kept] <- modelled$error[kept]
  panel$bias_df[kept & is.na(panel$bias_df)] <- modelled$df
  passed_on <- mean_by(modelled$error[index$subject + 1L]^2, index$stimulus + 1L)
  fit$stimuli$error <- sqrt(fit$stimuli$error^2 + passed_on / pmax(fit$stimuli$n, 1))
  fit$model$bias_sd <- sqrt(fit$model$bias_sd^2 + mean(modelled$error[kept]^2))
  fit$model[c("confounded", "biases_modelled")] <- list(FALSE, TRUE)
  fit$subjects <- panel
  fit
}
