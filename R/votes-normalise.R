#' Remove subject bias, or turn votes into z-scores
#'
#' `remove_bias()` subtracts from each subject's votes their mean distance from the mean opinion
#' scores, once, as in ITU-T P.913. `standardize_scores()` subtracts each subject's own mean and
#' divides by their standard deviation (divisor n - 1), which gives z-scores. That suits only tests
#' in which all subjects rate the same stimuli, or much the same mix.
#'
#' A subject whose votes are all the same has no z-scores. Their votes are dropped, with a warning.
#' With [several questions][several-questions] in the column `question`, each is treated alone.
#'
#' The subject models of [fit_scores()] need neither step. The votes remember the biases that were
#' removed, and [conditions()] counts their uncertainty: a new panel would have others.
#'
#' @inheritParams fit_scores
#' @return A votes object with new scores and no `scale`. The better direction stays the same.
#' @concept ITU-T P.913
#' @concept normalisation
#' @family steps
#' @examples
#' lab_votes |>
#'   remove_bias() |>
#'   fit_scores("mos")
#'
#' standardize_scores(lab_votes)
#' @export
remove_bias <- function(votes, ...) {
  check_no_dots(...)
  index <- index_votes(drop_gold(votes), usable_threads())
  require_subjects(index$votes, "to take a bias from")
  apart <- within_questions(index$votes, remove_bias)
  if (!is.null(apart)) {
    return(apart)
  }
  bias <- core_mean_bias(index, index$threads)
  removed <- list(subject = index$subjects, bias = bias + removed_bias(index$votes, index$subjects))
  with_scores(index$votes, index$score - bias[index$subject + 1L], "remove_bias", removed)
}

#' @rdname remove_bias
#' @export
standardize_scores <- function(votes, ...) {
  check_no_dots(...)
  index <- index_votes(drop_gold(votes), usable_threads())
  require_subjects(index$votes, "to standardise")
  apart <- within_questions(index$votes, standardize_scores)
  if (!is.null(apart)) {
    return(apart)
  }
  subject <- index$subject + 1L
  n <- tabulate(subject)
  # From each subject's first vote, so that constant votes give exactly 0.
  offset <- index$score - index$score[match(seq_along(n), subject)][subject]
  unit <- max(abs(offset), .Machine$double.xmin)
  offset <- offset / unit
  centred <- centre_by(offset, subject)
  sd <- sqrt(sum_by(centred^2, subject) / pmax(n - 1, 1))
  constant <- index$subjects[sd == 0]
  refuse_if(
    all(sd == 0), "too_few", "No subject's votes vary, so none can be standardised.",
    i = "Fit the scores as they are."
  )
  warn_if(
    length(constant) > 0, "constant",
    "Dropped the votes of {count_and_name(constant, 'subject')}, which do not vary.",
    i = "To keep them, fit the scores as they are."
  )
  metadata <- standardize_references(index$votes, index$subjects, unit * sd)
  with_scores(index$votes, centred / sd[subject], "standardize", metadata = metadata)
}

# What difference_scores() has kept of the references must stay in the scores' unit.
standardize_references <- function(votes, subjects, sd) {
  metadata <- metadata_of(votes)
  kept <- metadata$differenced
  if (!is.null(kept$offsets)) {
    own_sd <- sd[match(kept$offsets$subject, subjects)]
    for (name in c("offset", "part")) {
      centred <- centre_by(kept$offsets[[name]], number_trait(kept$offsets$subject))
      kept$offsets[[name]] <- zero_if_unknown(divide_or_na(centred, own_sd))
    }
  }
  if (!is.null(kept$noise)) {
    kept$noise$error <- kept$noise$error / mean(sd)
  }
  metadata$differenced <- kept
  metadata
}

# What remove_bias() took from each of these subjects.
removed_bias <- function(votes, subjects) {
  removed <- metadata_of(votes)$removed_bias
  zero_if_unknown(as.double(removed$bias)[match(subjects, removed$subject)])
}
