#' Difference scores (DMOS): each stimulus against its hidden reference
#'
#' Turns votes into difference scores, whose mean is known as DMOS. Three forms go by that name,
#' and **they do not agree on which direction is better**:
#'
#' | `type` | the new score | better is |
#' |---|---|---|
#' | `"acr_hr"` | the vote, less the subject's own vote on the reference, plus `top` | **higher** |
#' | `"sureal"` | the vote, less the mean of all votes on the reference, plus `top` | **higher** |
#' | `"live"` | the subject's own vote on the reference, less the vote | **lower** |
#'
#' The table takes it that higher votes were better; the result knows its direction, and rankings
#' follow it. `"acr_hr"` is that of ITU-T P.910.
#'
#' Every content needs exactly one reference. Repeated votes on it count as their mean. Where a
#' subject skipped it, their votes on that content are dropped with a warning, unless the type is
#' `"sureal"`. The references themselves stay; since the other two types give them all the same
#' score, remove them with `subset(!is_reference)` before kurtosis screening or a subject model.
#' With [several questions][several-questions] in the column `question`, each is treated alone.
#'
#' The default method of [fit_scores()] counts the uncertainty of the reference in its confidence
#' intervals. The standard methods keep their usual intervals, which leave out that of a reference's
#' mean.
#'
#' @inheritParams fit_scores
#' @param votes A votes object or data frame with the columns `content` and `is_reference`.
#' @param type A string from the table below.
#' @param top A number: the top of the rating scale. `NULL` takes it from the votes' `scale`, or
#'   from the `ref_score` of a sureal dataset. Failing both, a highest score of 5 or 100 is taken
#'   for it, with a message.
#' @param crush `TRUE` or `FALSE`. On the five-point scale, `TRUE` turns a difference score `d`
#'   above 5 into `7 * d / (2 + d)`, which tempers votes that beat the reference.
#' @return A votes object with new scores and no `scale`.
#' @concept ACR-HR
#' @concept ITU-T P.910
#' @concept differential mean opinion score
#' @family steps
#' @examples
#' lab_votes |>
#'   difference_scores(top = 5) |>
#'   subset(!is_reference) |>
#'   fit_scores()
#' @export
difference_scores <- function(votes, type = "acr_hr", top = NULL, crush = FALSE, ...) {
  check_no_dots(...)
  check_choice(type, c("acr_hr", "sureal", "live"))
  check_flag(crush)
  votes <- coerce_votes(drop_gold(votes))
  apart <- within_questions(votes, function(part) difference_scores(part, type, top, crush))
  if (!is.null(apart)) {
    return(apart)
  }
  purpose <- "for difference scores"
  content <- number_trait(require_all_contents(votes, votes$stimulus, purpose))
  is_reference <- require_trait(votes, "is_reference", purpose) %in% TRUE
  check_references(votes$stimulus, content, is_reference)
  top <- if (type != "live") top_of_scale(votes, top)
  refuse_if(
    crush && !identical(top, 5), "argument",
    "Crushing is defined only for a scale that ends at 5, where higher is better.",
    i = "Leave {.arg crush} out, or use {.code type = \"acr_hr\"} on a five-point scale."
  )
  key <- if (type == "sureal") content else cross_groups(votes$content, votes$subject)
  cell <- match(key, unique(key[is_reference]))
  warn_if(
    anyNA(cell), "skipped_reference",
    "Dropped {count_of(sum(is.na(cell)), 'vote')} of
     {count_and_name(unique(votes$subject[is.na(cell)]), 'subject')} who did not rate the reference
     of {name_some(unique(votes$content[is.na(cell)]))}.",
    i = "{.code type = \"sureal\"} keeps them, by using the reference's mean."
  )
  difference <- votes$score - mean_by(votes$score[is_reference], cell[is_reference])[cell]
  score <- if (type == "live") -difference else difference + top
  offsets <- if (type == "sureal") describe_reference_votes(votes, is_reference, difference)
  metadata <- metadata_of(votes)
  metadata$differenced <- list(offsets = offsets, noise = reference_errors(votes, is_reference))
  if (type == "live") {
    metadata$better <- if (better_of(votes) == "higher") "lower"
  }
  if (crush) {
    score <- ifelse(score > 5, 7 * score / (2 + score), score)
  }
  with_scores(votes, score, step = c(type, if (crush) "crush"), metadata = metadata)
}

# For each subject and content, the `offset` of their mean vote on the reference from everyone's,
# and their `part` in the latter. A fit needs them even once the references are removed.
describe_reference_votes <- function(votes, is_reference, difference) {
  subject <- votes$subject[is_reference]
  content <- votes$content[is_reference]
  cell <- cross_groups(subject, content)
  first <- !duplicated(cell)
  total <- sum_by(difference[is_reference], cell)
  raters <- tabulate(match(content, content))[match(content[first], content)]
  list(
    subject = subject[first], content = content[first], offset = total / tabulate(cell),
    part = total / raters
  )
}

# For each `content`, the standard `error` of the mean vote on its reference.
reference_errors <- function(votes, is_reference) {
  index <- index_votes(votes, usable_threads())
  bias <- if (is_anonymous(votes)) 0 else core_mean_bias(index, index$threads)[index$subject + 1L]
  content <- number_trait(votes$content[is_reference])
  residual <- centre_by((votes$score - bias)[is_reference], content)
  n <- tabulate(content)
  sd <- sqrt(sum(residual^2) / max(sum(n - 1), 1))
  list(content = attr(content, "labels"), error = sd / sqrt(n))
}

check_references <- function(stimulus, content, is_reference, call = rlang::caller_env()) {
  labels <- attr(content, "labels")
  references <- which(is_reference & !duplicated(stimulus))
  count <- tabulate(content[references], length(labels))
  several <- stimulus[references][count[content[references]] > 1]
  found <- c(
    if (any(count == 0)) "There is none for {name_some(labels[count == 0])}.",
    if (any(count > 1)) "There are several for {name_some(labels[count > 1])}:
                         {name_some(several)}."
  )
  if (!is.null(found)) {
    refuse(
      call, "reference", "Each content needs exactly one reference.",
      "Correct {.field is_reference}, or remove these contents.", found, stimuli = several
    )
  }
}

top_of_scale <- function(votes, top, call = rlang::caller_env()) {
  stated <- unique(votes[["ref_score"]])
  top <- top %||% scale_of(votes)[2] %||% if (is_number(stated)) stated
  if (is.null(top)) {
    top <- max(votes$score)
    if (!top %in% c(5, 100)) {
      refuse(call, "argument", "The top of the scale is not known.", "Give it, as in `top = 5`.")
    }
    raise_message("top", "Took {top}, the highest score, as the top of the scale.")
  }
  check_number(top, call = call)
  as.double(top)
}
