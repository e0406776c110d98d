# Difference scores carry the sampling error of their reference. The default adds it to their own.

add_reference_error <- function(fit, index) {
  differenced <- metadata_of(fit$votes)$differenced
  if (is.null(differenced) || !adjusts(fit) || anyNA(fit$stimuli[["content"]] %||% NA)) {
    return(fit)
  }
  stimuli <- fit$stimuli
  content <- number_trait(stimuli$content)
  given <- differenced$offsets
  parts <- list(
    subject = match(given$subject, index$subjects),
    content = match(given$content, attr(content, "labels")), part = as.double(given$part)
  )
  is_reference <- index$votes[["is_reference"]][index$first] %in% TRUE
  errors <- core_reference_errors(
    weighted_index(fit, index), fitted_subjects(fit), replace(content, is_reference, NA),
    stimuli$noise_error, parts
  )
  added <- replace(zero_if_unknown(errors[content]), is_reference, 0)
  fit$stimuli$reference_error <- added
  growth <- sqrt(1 + zero_if_unknown(divide_or_na(added, stimuli$error))^2)
  fit$stimuli$error <- stimuli$error * growth
  fit
}

# Whether each subject's own vote on the reference was subtracted, and the fit allows for that.
has_own_references <- function(fit) {
  !is.null(fit$stimuli[["reference_error"]]) && is.null(attr(fit$votes, "differenced")$offsets)
}

# The error from a reference's mean, which the stimuli of one content have in common.
common_reference_error <- function(fit) {
  if (!has_own_references(fit)) fit$stimuli[["reference_error"]]
}

# For each vote, how far its subject's own vote on the reference lay from the mean that was
# subtracted. Without it, a subject's bias would seem to stay in the differences.
own_reference_offset <- function(votes) {
  given <- metadata_of(votes)$differenced$offsets
  if (is.null(given) || is.null(votes[["content"]])) {
    return(0)
  }
  keys <- function(x) data.frame(subject = as_labels(x$subject), content = as_labels(x$content))
  zero_if_unknown(given$offset[vctrs::vec_match(keys(votes), keys(given))])
}
