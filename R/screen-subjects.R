#' Find outliers: screen subjects by a rule
#'
#' Says which subjects a rule rejects, and on what statistics. To fit without the rejected subjects,
#' name the rule in `fit_scores(screen = )`, or pass this function's table there. A rule that would
#' reject everyone rejects no one, and gives a warning. The ITU rules follow other implementations
#' of the recommendations; they are not certified against the texts.
#'
#' @section Rules:
#' **`"kurtosis"`** (ITU-R BT.500). A vote is outlying if it lies 2 standard deviations or more from
#' its stimulus's mean. Where the kurtosis of the stimulus's votes is outside 2 to 4, the limit is
#' `sqrt(20)` standard deviations. `above` and `below` count such votes. A subject is rejected if
#' their `share` is over 0.05 and their `imbalance`, `|above - below| / (above + below)`, is under
#' 0.3. Implementations differ:
#'
#' | `convention` | `"sureal"`, as in Li et al. (2020) | `"itu"` |
#' |---|---|---|
#' | divisor of the variance | n | n - 1 |
#' | repetitions | pooled | each its own presentation, in the order of the rows |
#' | `share` is out of | stimuli times the most repetitions | the subject's own votes |
#' | a unanimous stimulus | counts above and below, for everyone | is skipped |
#'
#' There is a warning whenever unanimous stimuli change who is rejected.
#'
#' **`"attention"`**, the rule of the calibrated method, finds subjects who vote at random or lapse
#' often, vote one value, reverse the scale, or vote far above or below all others.
#' `vignette("methods")` has the rule's model. `correlation` is that of a subject's votes with the
#' other subjects' means, and `probability` is the probability that the subject follows the panel. A
#' subject is rejected if that probability is under `threshold` (0.05), and carelessness is likelier
#' than any honest explanation. A fit keeps a rejected subject's votes on a stimulus that would
#' otherwise have none. Some subjects are kept although they are not shown to follow the panel, and
#' `spared` says why:
#'
#' * `"taste"`: they prefer other conditions than the majority does, or agree with other such
#'   subjects.
#' * `"mirror"`: they vote in reverse to the rest, and nothing shows whether that is a preference or
#'   a reversed scale. There is a warning.
#' * `"subtle"`: they miss slight differences, or the one difference that the test is about.
#' * `"unsure"`: they may be careless, but the evidence is too weak.
#' * `"few"`: they rated fewer than 5 stimuli, so they are not judged.
#' * `"unchecked"`: they rated more, but there are too few votes of others to compare theirs with,
#'   as with one vote for each stimulus.
#'
#' **`"zscore"`** is the rule MAZ of Saupe and Bleile (2025). A vote's z-score is its distance from
#' the stimulus's mean, in standard deviations of the stimulus's votes. `zscore` is the mean of a
#' subject's absolute z-scores. A subject is rejected if that mean is over `threshold` (1). The rule
#' is strict: it also rejects up to a quarter of a sound panel.
#'
#' **`"gold"`** judges votes or choices by the questions declared with `gold` in [as_votes()] or
#' [as_choices()]. A vote fails if it is further than `threshold` from the right answer. The default
#' threshold is a quarter of the scale, which is one step on a five-point scale. A choice fails if
#' it is not the right one. A subject is rejected if the `share` that they `failed`, of the
#' questions `seen`, is over `max_failed`. A subject who saw no gold question is kept. With `by`,
#' each assignment of a subject gets its own verdict, as in tests after ITU-T P.808, and a fit
#' leaves out the rejected assignments. There is a warning if significantly more than half of the
#' answers to a question fail, since the declared answer may be wrong.
#'
#' **`"correlation"`** (BT.500). `correlation` is the smaller of `pearson` and `spearman` against
#' the mean opinion scores, and 0 for a constant voter. A subject is rejected if `correlation` is at
#' or below a limit. The limit is the mean of all subjects' correlations minus their standard
#' deviation, but at most `threshold` (0.7; use 0.85 for SAMVIQ and DSCQS). On a sparse test this
#' rule rejects many subjects.
#'
#' **`"pearson"`** (ITU-T P.913, Annex A). `pearson` is the correlation of a subject's votes with
#' the mean opinion scores, and `pearson.condition` is the same for the means of the conditions. A
#' subject fails if `pearson` is under `threshold[1]` (0.75) and, where the votes have conditions,
#' `pearson.condition` is under `threshold[2]` (0.8). The subject furthest below is removed and the
#' correlations are computed again, until no one fails. A rejected subject keeps the figures of
#' their last iteration. Neither correlation rule judges on fewer than 3 stimuli.
#'
#' **`"mushra"`** (ITU-R BS.1534-3). `reference.share` is the share of a subject's contents whose
#' hidden reference they scored under `threshold` (90), and `anchor.share` is the share whose mid
#' anchor they scored over `threshold`. A subject is rejected if either share is over 0.15. An
#' anchor that over a quarter of its subjects score over the threshold counts against no one.
#' References come from `is_reference`, or else from a condition called "reference".
#'
#' @inheritParams fit_scores
#' @param rule A string: `"kurtosis"`, `"attention"`, `"correlation"`, `"pearson"`, `"mushra"`,
#'   `"zscore"` or `"gold"`. Choices take only `"gold"`.
#' @param convention A string, `"sureal"` or `"itu"`: how the `"kurtosis"` rule counts.
#' @param threshold A number (two for `"pearson"`), or `NULL` for the rule's own. `"kurtosis"` has
#'   none to set.
#' @param anchor For `"mushra"`, a string: the condition that is the mid anchor. With `NULL` the
#'   anchor is found by its name, and a message says so. `NA` means that there is none.
#' @param by For `"gold"`, `NULL` or a selection of columns that split a subject's rows, such as the
#'   assignment.
#' @param max_failed For `"gold"`, a number from 0 to 1, or `NULL` for 0.15: the largest share of
#'   the questions that may be failed. With up to six questions, 0.15 allows no failure.
#' @return A tibble of class `opinionscores_screening`, with a row for each subject: `subject`, `n`
#'   (the votes to score), the rule's statistics, `rejected` and, for `"attention"`, `spared`. For
#'   `"gold"` the table has a row for each subject and `by`, and ends with the `reason` in words.
#'   `autoplot()` draws the table.
#' @references Saupe and Bleile (2025). Robustness and accuracy of mean opinion scores with hard and
#'   soft outlier detection. \doi{10.48550/arXiv.2509.06554}
#'
#'   Li, Bampis, Krasula, Janowski and Katsavounidis (2020). A simple model for subject behavior in
#'   subjective experiments. \doi{10.48550/arXiv.2004.02067}
#' @concept MUSHRA
#' @concept ITU-R BS.1534
#' @concept ITU-R BT.500
#' @concept ITU-T P.808
#' @concept ITU-T P.913
#' @family fitting
#' @concept outlier detection
#' @concept subject rejection
#' @concept gold questions
#' @concept trap questions
#' @concept attention checks
#' @examples
#' screen_subjects(lab_votes, "kurtosis")
#'
#' strict <- screen_subjects(lab_votes, "pearson", threshold = c(0.8, 0.85))
#' fit_scores(lab_votes, "mos", screen = strict)
#'
#' # As if everyone had been told that one stimulus deserves a 5.
#' best <- names(which.max(coef(fit_scores(lab_votes))))
#' votes <- as_votes(transform(lab_votes, right = ifelse(stimulus == best, 5, NA)), gold = right)
#' subset(screen_subjects(votes, "gold"), rejected)
#' @export
screen_subjects <- function(votes, rule = "kurtosis", convention = "sureal", threshold = NULL,
                            anchor = NULL, ..., by = NULL, max_failed = NULL) {
  check_no_dots(...)
  call <- environment()
  check_choice(rule, c(names(screening_rules), "gold"))
  # `threshold` has the third place in a call for the rule that has no convention.
  if (rule == "gold" && is.numeric(convention) && is.null(threshold)) {
    threshold <- convention
  } else {
    check_choice(convention, conventions)
  }
  by <- rlang::enquo(by)
  only_for <- function(value, arg, own) {
    wanted <- paste0("left out unless the rule is \"", own, "\"")
    check_argument(value, is.null(value) || rule == own, wanted, arg, call)
  }
  only_for(anchor, "anchor", "mushra")
  only_for(max_failed, "max_failed", "gold")
  only_for(rlang::quo_get_expr(by), "by", "gold")
  if (rule == "gold") {
    return(tabulate_gold(votes, threshold, max_failed, by, call))
  }
  if (!is.null(threshold)) check_threshold(threshold, rule)
  index <- index_votes(votes, usable_threads())
  warn_of_pooling(index$votes)
  if (!is.null(gold_of(index$votes))) {
    index <- index_of_rows(index, scored_rows(index$votes, call), call)
  }
  result <- run_rule(index, rule, convention, FALSE, call, threshold, anchor)
  raise_diagnostics(c(result$diagnostics, diagnose_spared(index$subjects, result$spared)))
  columns <- c(
    list(subject = index$subjects, n = tabulate(index$subject + 1L, length(index$subjects))),
    result$statistics, result[intersect(c("rejected", "spared"), names(result))]
  )
  new_table(columns, "opinionscores_screening", rule = rule, thresholds = result$thresholds)
}

tabulate_gold <- function(x, threshold, max_failed, by, call) {
  x <- if (!missing(x) && is_choices(x)) coerce_choices(x, call) else coerce_votes(x, call)
  wanted <- "left out for choices, which are right or wrong"
  check_argument(threshold, is.null(threshold) || !is_choices(x), wanted, call = call)
  if (!is.null(threshold)) check_number(threshold, 0, Inf, call = call)
  if (!is.null(max_failed)) check_number(max_failed, 0, 1, call = call)
  columns <- choose_columns(as.list(x), by, "by", call)
  table <- screen_by_gold(x, threshold, max_failed, if (length(columns) > 0) columns, call)
  raise_diagnostics(attr(table, "diagnostics", exact = TRUE))
  table
}

conventions <- c("sureal", "itu")

check_threshold <- function(threshold, rule, call = rlang::caller_env()) {
  size <- length(screening_rules[[rule]]$threshold)
  limits <- screening_rules[[rule]]$limits
  check_argument(threshold, size > 0, "left out for this rule", call = call)
  is_valid <- is.numeric(threshold) && length(threshold) == size &&
    isTRUE(all(threshold >= limits[1] & threshold <= limits[2]))
  wanted <- paste0(count_of(size, "number"), describe_range(limits[1], limits[2]))
  check_argument(threshold, is_valid, wanted, call = call)
}

run_rule <- function(index, rule, convention, remove_bias, call, threshold = NULL, anchor = NULL) {
  require_subjects(index$votes, "to screen", call)
  entry <- screening_rules[[rule]]
  settings <- list(
    threads = index$threads, remove_bias = remove_bias, convention = convention,
    threshold = threshold %||% entry$threshold, anchor = anchor, call = call
  )
  keep_someone(c(list(rule = rule), entry$run(index, settings)))
}

# The index of some rows gives, in `rows`, where each stands in the user's votes.
index_of_rows <- function(index, rows, call) {
  part <- index_votes(take_scored(index$votes, rows), index$threads, call)
  c(part, list(rows = index$rows[rows] %||% rows))
}

# What follow_screening() returns, for votes.
screen_votes <- function(index, plan, convention, remove_bias, call) {
  follow_screening(plan, index$subjects, function(rule, excluded) {
    if (any(excluded)) {
      index <- index_of_rows(index, which(!excluded[index$subject + 1L]), call)
    }
    verdict <- run_rule(index, rule, convention, remove_bias, call)
    verdict$subject <- index$subjects
    verdict$reason <- rep(NA_character_, length(index$subjects))
    if (any(verdict$rejected)) {
      verdict$reason[verdict$rejected] <- verdict$explain(verdict$rejected)
    }
    verdict
  })
}
