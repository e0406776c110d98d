#' Simulate outliers: corrupt the votes of some subjects
#'
#' Turns good subjects into bad ones, to see what a method makes of them. Call [set.seed()] first
#' for a result that can be drawn again.
#'
#' | `type` | a corrupted vote becomes |
#' |---|---|
#' | `"shuffled"` | one of the same subject's corrupted votes: they are dealt out again at random |
#' | `"random"` | a uniform draw from the scale, a whole number if all scores are whole |
#' | `"constant"` | `value` |
#' | `"reversed"` | its mirror image on the scale: 5 for 1, 4 for 2 |
#' | `"opposed"` | the end of the scale that is further from the stimulus's mean vote |
#' | `"ring"` | one end of the scale, drawn for each stimulus and shared by the corrupted subjects |
#' | `"shifted"` | itself plus `shift`, kept on the scale; whole scores are rounded at random |
#'
#' The scale is the one declared in [as_votes()], or else the range of the scores. The last three
#' types, `"random"` and `"constant"` give the bad subjects of a benchmark after Saupe and Bleile
#' (2025); see `vignette("outlier-robustness")`.
#'
#' @param votes Votes, or a data frame that [as_votes()] accepts.
#' @param subjects A character vector: the subjects to corrupt.
#' @param n_subjects A whole number: how many subjects to draw at random, in place of `subjects`.
#'   With neither, all subjects are corrupted.
#' @param probability A number from 0 to 1: the chance that a vote of those subjects is corrupted.
#' @param type A string from the table below.
#' @param value A number: the score of a `"constant"` voter. `NULL` stands for the middle of the
#'   scale, rounded if all scores are whole.
#' @param ... Must be empty.
#' @param shift A number: what a `"shifted"` voter adds. `NULL` stands for -1.7 on five points, and
#'   for the same share of another scale.
#' @return The votes with their new scores and a logical column `corrupted`. It marks the votes
#'   that were picked, by this call or an earlier one; such a vote may keep its score by chance.
#' @family steps
#' @seealso [study_corruption()] to measure the harm to each method.
#' @export
#' @examples
#' set.seed(1)
#' corrupt_votes(lab_votes, n_subjects = 4)
#' corrupt_votes(lab_votes, subjects = c("s01", "s02"), type = "constant", value = 3)
#' corrupt_votes(lab_votes, probability = 0.1, type = "random")
corrupt_votes <- function(votes, subjects = NULL, n_subjects = NULL, probability = 1,
                          type = "shuffled", value = NULL, ..., shift = NULL) {
  check_no_dots(...)
  votes <- coerce_votes(votes)
  check_number(probability, 0, 1)
  check_choice(type, corruption_types)
  check_corruption(value, shift, type, scale_of(votes))
  subjects <- choose_subjects(unique(votes$subject), subjects, n_subjects)
  earlier <- votes[["corrupted"]] %||% FALSE
  refuse_if(
    !is.logical(earlier), "column",
    "{.arg votes} has a column {.field corrupted} that is not logical, and would be lost.",
    i = "Give that column another name."
  )
  picked <- votes$subject %in% subjects & stats::runif(nrow(votes)) < probability
  metadata <- metadata_of(votes)
  votes$score <- corrupt_scores(votes, picked, type, value, shift)
  votes$corrupted <- earlier | picked
  state_metadata(votes, metadata)
}

corruption_types <- c("shuffled", "random", "constant", "reversed", "opposed", "ring", "shifted")

check_corruption <- function(value, shift, type, scale, call = rlang::caller_env()) {
  check_for_type <- function(x, arg, own, limits = NULL) {
    if (!own %in% type) {
      refuse(call, "argument", "{.arg {arg}} is for a {own} voter.", "Add `type = \"{own}\"`.")
    }
    check_number(x, limits[1] %||% -Inf, limits[2] %||% Inf, arg = arg, call = call)
  }
  if (!is.null(value)) check_for_type(value, "value", "constant", scale)
  if (!is.null(shift)) check_for_type(shift, "shift", "shifted")
}

choose_subjects <- function(labels, subjects, n_subjects, call = rlang::caller_env()) {
  if (!is.null(subjects) && !is.null(n_subjects)) {
    raise_error("argument", "Give {.arg subjects} or {.arg n_subjects}, not both.", call = call)
  }
  if (!is.null(n_subjects)) {
    check_count(n_subjects, 0, length(labels), call = call)
    return(sample(labels, n_subjects))
  }
  subjects <- subjects %||% labels
  if (!is.character(subjects) && !is.factor(subjects)) {
    wanted <- "labels of subjects, as text (for a number of subjects, use `n_subjects`)"
    raise_bad_argument(subjects, wanted, "subjects", call)
  }
  unknown <- setdiff(as.character(subjects), labels)
  refuse_if(
    length(unknown) > 0, "argument", "These {.arg subjects} have no votes: {name_some(unknown)}.",
    i = "Choose among {name_some(labels)}.", call = call
  )
  subjects
}

corrupt_scores <- function(votes, picked, type, value, shift) {
  score <- votes$score
  scale <- scale_of(votes) %||% range(score)
  whole <- all(score == round(score), scale == round(scale))
  n <- sum(picked)
  if (type == "constant") {
    return(replace(score, picked, value %||% if (whole) round(mean(scale)) else mean(scale)))
  }
  stimulus <- number_values(votes$stimulus)
  changed <- switch(type,
    shuffled = shuffle_within(score[picked], votes$subject[picked]),
    random = if (whole) {
      floor(stats::runif(n, scale[1], scale[2] + 1))
    } else {
      stats::runif(n, scale[1], scale[2])
    },
    reversed = sum(scale) - score[picked],
    opposed = scale[1 + (stats::ave(score, stimulus) < mean(scale))[picked]],
    ring = scale[sample(2, max(stimulus), replace = TRUE)][stimulus[picked]],
    shifted = {
      moved <- score[picked] + (shift %||% (-1.7 / 4 * diff(scale)))
      if (whole) floor(moved + stats::runif(n)) else moved
    }
  )
  replace(score, picked, pmin(pmax(changed, scale[1]), scale[2]))
}

shuffle_within <- function(x, group) {
  group <- match(group, group)
  x[order(group)] <- x[order(group, stats::runif(length(x)))]
  x
}
