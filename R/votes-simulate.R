#' Simulate a test whose truth is known
#'
#' Draws votes from the subject model: a vote is the quality of the stimulus, plus the bias of the
#' subject, plus normal noise whose standard deviation is the subject's inconsistency. Use it to
#' plan the size of a test, or to see how well a method finds the truth. Call [set.seed()] first
#' for votes that can be drawn again.
#'
#' What you leave out is drawn to resemble a lab test on a five-point scale: quality uniform from
#' 1.3 to 4.7, bias normal with standard deviation 0.35 and centred on the subjects who vote, and
#' inconsistency log-normal with median 0.65 and 0.25 as the standard deviation of its logarithm.
#' With another `scale`, these are stretched to fit it. What you give is used as it is; a fit moves
#' the mean of the biases into the qualities.
#'
#' @param n_subjects,n_stimuli Whole numbers: the size of the test. In a sparse test, a subject
#'   who is never drawn does not appear in the result.
#' @param votes_per_stimulus A whole number, or one for each stimulus: how many different subjects
#'   are drawn to rate it. With `NULL`, every subject rates every stimulus.
#' @param repetitions A whole number: how often each of those subjects rates the stimulus.
#' @param quality One number, a number for each stimulus, or `NULL` to draw them.
#' @param bias,inconsistency One number, a number for each subject, or `NULL` to draw them.
#' @param scale Two numbers, the lowest and the highest score: scores are then rounded to whole
#'   numbers and clipped. With `NULL` they are continuous and follow the model exactly.
#' @param ... Must be empty.
#' @param activity A positive number for each subject, or `NULL` for all the same: the relative
#'   chance of being drawn in a sparse test. Unequal values give a crowd in which a few subjects
#'   cast most votes.
#' @return Votes, as from [as_votes()], with the numeric columns `true_quality`, `true_bias` and
#'   `true_inconsistency`.
#' @family reading votes
#' @seealso [corrupt_votes()] to add careless subjects.
#' @export
#' @examples
#' set.seed(1)
#' simulate_votes(scale = c(1, 5))
#'
#' # A crowd: eight votes on each stimulus, most of them from a few subjects.
#' simulate_votes(200, 500, votes_per_stimulus = 8, activity = 1 / (1:200))
simulate_votes <- function(n_subjects = 24, n_stimuli = 72, votes_per_stimulus = NULL,
                           repetitions = 1, quality = NULL, bias = NULL, inconsistency = NULL,
                           scale = NULL, ..., activity = NULL) {
  check_no_dots(...)
  check_count(n_subjects)
  check_count(n_stimuli)
  check_count(repetitions)
  scale <- check_scale(scale, rlang::current_env())
  quality <- one_for_each(quality, n_stimuli, "stimulus")
  bias <- one_for_each(bias, n_subjects, "subject")
  inconsistency <- one_for_each(
    inconsistency, n_subjects, "subject", "numbers from 0", function(x) x >= 0
  )
  activity <- one_for_each(activity, n_subjects, "subject", "positive numbers", function(x) x > 0)
  panel_sizes <- one_for_each(
    votes_per_stimulus, n_stimuli, "stimulus",
    paste("whole numbers from 1 up to the number of subjects,", n_subjects),
    function(x) x >= 1 & x <= n_subjects & x == round(x)
  )
  design <- draw_design(n_subjects, n_stimuli, panel_sizes, repetitions, activity)

  span <- scale %||% c(1, 5)
  unit <- diff(span) / 4
  quality <- quality %||% stats::runif(n_stimuli, span[1] + 0.3 * unit, span[2] - 0.3 * unit)
  if (is.null(bias)) {
    bias <- stats::rnorm(n_subjects, sd = 0.35 * unit)
    bias <- bias - mean(bias[tabulate(design$subject, n_subjects) > 0])
  }
  inconsistency <- inconsistency %||% stats::rlnorm(n_subjects, log(0.65 * unit), 0.25)
  truth <- list(
    true_quality = quality[design$stimulus],
    true_bias = bias[design$subject],
    true_inconsistency = inconsistency[design$subject]
  )
  score <- stats::rnorm(
    length(design$subject), truth$true_quality + truth$true_bias, truth$true_inconsistency
  )
  votes <- list(
    subject = numbered_labels("s", n_subjects)[design$subject],
    stimulus = numbered_labels("clip", n_stimuli)[design$stimulus],
    score = if (is.null(scale)) score else pmin(pmax(round(score), scale[1]), scale[2])
  )
  new_votes(c(votes, truth), list(scale = scale))
}

one_for_each <- function(x, n, noun, wanted = "finite numbers", is_valid = is.finite,
                         arg = rlang::caller_arg(x), call = rlang::caller_env()) {
  if (is.null(x)) {
    return(NULL)
  }
  check_numbers(x, wanted, is_valid, arg, call)
  refuse_if(
    !length(x) %in% c(1, n), "argument", "{.arg {arg}} needs one value, or one for each {noun}.",
    x = "It has {length(x)}, and the test has {n}.",
    i = "Set {.arg n_subjects} and {.arg n_stimuli} to match.", call = call
  )
  rep_len(as.double(x), n)
}

check_numbers <- function(x, wanted, is_valid, arg = rlang::caller_arg(x),
                          call = rlang::caller_env()) {
  are_numbers <- is.numeric(x) && length(x) > 0
  invalid <- if (are_numbers) x[!is.finite(x) | !is_valid(x)]
  if (!are_numbers || length(invalid) > 0) {
    raise_bad_argument(invalid[1] %||% x, wanted, arg, call)
  }
}

numbered_labels <- function(prefix, n) {
  sprintf("%s%0*d", prefix, nchar(as.integer(n)), seq_len(n))
}

# The index of the subject and of the stimulus for each vote.
draw_design <- function(n_subjects, n_stimuli, panel_sizes, repetitions, activity,
                        call = rlang::caller_env()) {
  is_full <- is.null(panel_sizes)
  if (is_full && !is.null(activity)) {
    refuse(call, "argument", "`activity` is for sparse tests.", "Give `votes_per_stimulus` too.")
  }
  n_votes <- repetitions * if (is_full) as.double(n_subjects) * n_stimuli else sum(panel_sizes)
  if (n_votes > .Machine$integer.max) {
    refuse(
      call, "argument", "A test of {count_of(n_votes, 'vote')} is more than a table can hold.",
      "Make it smaller, or sparse with {.arg votes_per_stimulus}."
    )
  }
  panel_sizes <- panel_sizes %||% rep(n_subjects, n_stimuli)
  stimulus <- rep(seq_len(n_stimuli), panel_sizes)
  subject <- if (is_full) sequence(panel_sizes) else draw_panels(stimulus, n_subjects, activity)
  list(subject = rep(subject, repetitions), stimulus = rep(stimulus, repetitions))
}

# Sampling without replacement for all stimuli at once: draw with replacement, then draw again for
# the seats that hold a subject twice. That stalls where a panel takes nearly all the activity, so
# what is left after some iterations is filled one stimulus at a time.
draw_panels <- function(stimulus, n_subjects, activity, iterations = 30) {
  subject <- integer(length(stimulus))
  open <- vacant <- seq_along(stimulus)
  for (iteration in seq_len(iterations)) {
    subject[vacant] <- sample.int(n_subjects, length(vacant), replace = TRUE, prob = activity)
    vacant <- open[duplicated(as.double(stimulus[open]) * n_subjects + subject[open])]
    open <- open[stimulus[open] %in% stimulus[vacant]]
    if (length(vacant) == 0) {
      break
    }
  }
  subject[vacant] <- 0L
  for (seats in split(open, stimulus[open])) {
    arrival <- log(stats::rexp(n_subjects)) - if (is.null(activity)) 0 else log(activity)
    arrival[subject[seats]] <- Inf
    empty <- seats[subject[seats] == 0L]
    subject[empty] <- order(arrival)[seq_along(empty)]
  }
  subject[order(stimulus, subject)]
}
