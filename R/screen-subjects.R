#' Screen subjects by a rule
#'
#' Says which subjects a rule rejects, and on what statistics. To fit without them, name the rule in
#' `fit_scores(screen = )`, or pass this table there. If a rule would reject everyone, it rejects no
#' one and warns. The ITU rules follow other implementations of the recommendations; they are not
#' certified against the texts.
#'
#' @section Rules:
#' **`"kurtosis"`** (ITU-R BT.500). A vote is outlying at 2 standard deviations from its stimulus's
#' mean, or `sqrt(20)` where the votes' kurtosis is outside 2 to 4. `above` and `below` count such
#' votes. A subject is rejected if their `share` is over 0.05 and their `imbalance`,
#' `|above - below| / (above + below)`, is under 0.3. Implementations differ:
#'
#' | `convention` | `"sureal"`, which gives the paper's tables | `"itu"` |
#' |---|---|---|
#' | divisor of the variance | n | n - 1 |
#' | repetitions | pooled | each its own presentation, in the order of the rows |
#' | `share` is out of | stimuli times the most repetitions | the subject's own votes |
#' | a unanimous stimulus | counts above and below, for everyone | is skipped |
#'
#' There is a warning whenever unanimous stimuli change who is rejected.
#'
#' **`"attention"`**, the rule of the calibrated method, finds subjects who vote at random, vote one
#' value or reverse the scale. From each subject's `correlation` with the others it works out the
#' `probability` that they attended to the stimuli, and rejects under `threshold` (0.05). It judges
#' no one on fewer than 5 stimuli, and a fit keeps the votes of a stimulus that would have none
#' left. A subject under the threshold is kept all the same if the votes may be honest. `spared`
#' then says why, and so does the printed fit:
#'
#' * `"taste"`: they agree with other such subjects, in a way that is no mirror image of the rest.
#' * `"mirror"`: they run against the rest, and nothing shows whether that is a taste or a reversed
#'   scale. A warning gives both answers.
#' * `"subtle"`: the stimuli differ so little beside the noise that one may well not see it.
#'
#' **`"correlation"`** (BT.500). `correlation` is the smaller of `pearson` and `spearman` against
#' the mean opinion scores, and 0 for a constant voter. A subject is rejected at or below the
#' smaller of `threshold` (0.7; use 0.85 for SAMVIQ and DSCQS) and the subjects' mean less their
#' standard deviation. On a sparse test this rejects many.
#'
#' **`"pearson"`** (ITU-T P.913, Annex A). A subject fails if `pearson`, against the mean opinion
#' scores, is under `threshold[1]` (0.75) and, where the votes have conditions, `pearson.condition`
#' of the means for each condition is under `threshold[2]` (0.8). The subject furthest below is
#' removed and all is worked out again, until no one fails. A rejected subject keeps the figures of
#' their last round. Neither correlation rule judges on fewer than 3 stimuli.
#'
#' **`"mushra"`** (ITU-R BS.1534-3). `reference.share` is the share of a subject's contents whose
#' hidden reference they scored under `threshold` (90), and `anchor.share` that whose mid anchor
#' they scored over it. Either rejects when over 0.15. An anchor that over a quarter of its subjects
#' score over the threshold counts against no one. References come from `is_reference`, or else from
#' a condition called "reference".
#'
#' @inheritParams fit_scores
#' @param rule A string: `"kurtosis"`, `"attention"`, `"correlation"`, `"pearson"` or `"mushra"`.
#' @param convention A string, `"sureal"` or `"itu"`: how the `"kurtosis"` rule counts.
#' @param threshold A number (two for `"pearson"`), or `NULL` for the rule's own. `"kurtosis"` has
#'   none to set.
#' @param anchor For `"mushra"`, a string: the condition that is the mid anchor. `NULL` finds it by
#'   its name and says so, and `NA` means that there is none.
#' @return A tibble of class `opinionscores_screening`, with a row for each subject: `subject`, `n`,
#'   the rule's statistics, `rejected` and, for `"attention"`, `spared`.
#'   `autoplot()` draws it.
#' @family fitting
#' @examples
#' screen_subjects(lab_votes, "kurtosis")
#'
#' strict <- screen_subjects(lab_votes, "pearson", threshold = c(0.8, 0.85))
#' fit_scores(lab_votes, "mos", screen = strict)
#' @export
screen_subjects <- function(votes, rule = "kurtosis", convention = "sureal", threshold = NULL,
                            anchor = NULL, ...) {
  check_no_dots(...)
  check_choice(rule, names(screening_rules))
  check_choice(convention, conventions)
  check_threshold(threshold, rule)
  if (!is.null(anchor) && rule != "mushra") {
    raise_bad_argument(anchor, "left out unless the rule is \"mushra\"", "anchor", environment())
  }
  index <- index_votes(votes, usable_threads())
  result <- run_rule(index, rule, convention, FALSE, environment(), threshold, anchor)
  raise_diagnostics(result$diagnostics)
  columns <- c(
    list(subject = index$subjects, n = core_count_numbers(index$subject, length(index$subjects))),
    result$statistics, list(rejected = result$rejected), result$verdicts
  )
  new_table(
    columns, "opinionscores_screening",
    rule = rule, thresholds = result$thresholds, findings = result$findings
  )
}

conventions <- c("sureal", "itu")

check_threshold <- function(threshold, rule, call = rlang::caller_env()) {
  size <- length(screening_rules[[rule]]$threshold)
  limits <- screening_rules[[rule]]$limits
  if (is.null(threshold)) {
    return()
  }
  if (size == 0) {
    raise_bad_argument(threshold, "left out for this rule", "threshold", call)
  }
  if (!is.numeric(threshold) || length(threshold) != size ||
        !isTRUE(all(threshold >= limits[1] & threshold <= limits[2]))) {
    wanted <- paste0(count_of(size, "number"), describe_range(limits[1], limits[2]))
    raise_bad_argument(threshold, wanted, "threshold", call)
  }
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

keep_someone <- function(result) {
  if (all(result$rejected)) {
    result$rejected[] <- FALSE
    result$diagnostics <- c(result$diagnostics, new_diagnostic(
      "all_rejected",
      paste0("The \"", result$rule, "\" rule would reject every subject, so it rejects no one."),
      "Choose a rule that suits this test, or none."
    ))
  }
  result
}

# The verdicts for a fit: `rule`, `rejected`, `reason`, `diagnostics`, `minority` and `standing`.
screen_for_fit <- function(index, screen, convention, remove_bias, call) {
  rules <- c("none", names(screening_rules))
  result <- if (is.data.frame(screen)) {
    given_verdicts(index, screen, call)
  } else if (!rlang::is_string(screen) || !screen %in% rules) {
    exclude_by_name(index, screen, rules, convention, remove_bias, call)
  } else if (screen == "none") {
    list(rule = "none", rejected = logical(length(index$subjects)))
  } else {
    run_rule(index, screen, convention, remove_bias, call)
  }
  reason <- rep(NA_character_, length(index$subjects))
  if (any(result$rejected)) {
    reason[result$rejected] <- result$explain(result$rejected)
  }
  c(
    c(result[c("rule", "rejected")], list(reason = reason, diagnostics = result$diagnostics)),
    place_findings(result$findings, index$subjects, result$rejected)
  )
}

# Beside its verdicts, a rule may name an honest `minority`, and the `doubted` with their
# `standing` (see screen.h). These are labels, since it may have seen other subjects than the fit.
place_findings <- function(findings, subjects, rejected) {
  placed <- list(minority = logical(length(subjects)), standing = rep(1, length(subjects)))
  if (is.null(findings)) {
    return(placed)
  }
  placed$minority[subjects %in% findings$minority & !rejected] <- TRUE
  row <- match(findings$doubted, subjects, nomatch = 0L)
  placed$standing[row] <- findings$standing[row > 0]
  placed
}

given_verdicts <- function(index, table, call) {
  rejected <- table[["rejected"]]
  if (is.null(table[["subject"]]) || !is.logical(rejected) || anyNA(rejected)) {
    wanted <- "a rule, or a table with the columns `subject` and `rejected` (TRUE or FALSE)"
    raise_bad_argument(table, wanted, "screen", call)
  }
  listed <- as_labels(table[["subject"]])
  if (!any(listed %in% index$subjects) && length(listed) > 0) {
    locate_labels(listed, index$subjects, "screen", call)
  }
  rule <- attr(table, "rule", exact = TRUE) %||% "given"
  keep_someone(list(
    rule = rule, rejected = index$subjects %in% listed[rejected],
    findings = attr(table, "findings", exact = TRUE),
    explain = function(rows) "rejected in the table given as `screen`"
  ))
}

reason_by_name <- "excluded by name"

# The rule in `screen`, if any, judges those whom it does not name.
exclude_by_name <- function(index, screen, rules, convention, remove_bias, call) {
  wanted <- parse_screen(screen, index$subjects, rules, call)
  named <- wanted$named
  rule <- wanted$rule
  result <- list(rule = "given", rejected = named)
  reason <- rep(reason_by_name, length(named))
  if (any(rule != "none")) {
    rows <- which(!named[index$subject + 1L])
    rest <- c(index_votes(index$votes[rows, ], index$threads, call), list(rows = rows))
    result <- run_rule(rest, rule, convention, remove_bias, call)
    if (any(result$rejected)) {
      reason[!named][result$rejected] <- result$explain(result$rejected)
    }
    result$rejected <- replace(named, !named, result$rejected)
  }
  result$explain <- function(rows) reason[rows]
  result
}
