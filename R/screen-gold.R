# Gold and trap questions, whose right answers are known. They judge subjects, and are never scored.

gold_statistics <- c("n", "seen", "failed", "share")

# One step of five points, as is usual in tests after ITU-T P.808.
gold_tolerance <- 1 / 4
# As ITU-R BS.1534 allows for hidden references. Of up to six questions, all must pass.
gold_share <- 0.15

# The table of verdicts, for votes or choices. `by` names columns that split a subject's rows.
screen_by_gold <- function(x, tolerance = NULL, max_failed = NULL, by = NULL, call) {
  gold <- gold_of(x)
  require_trait(list(gold = gold), "gold", "with the right answers of gold questions", call)
  refuse_if(
    is_anonymous(x) || anyNA(x$subject), "anonymous",
    "Gold questions judge subjects, and these are unknown.",
    i = "Use `screen = \"none\"`.",
    call = call
  )
  max_failed <- max_failed %||% gold_share
  if (is_choices(x)) {
    is_wrong <- x$choice != gold
  } else {
    scale <- scale_of(x) %||% range(x$score, gold, na.rm = TRUE)
    tolerance <- tolerance %||% (gold_tolerance * diff(scale))
    rounding <- 8 * .Machine$double.eps * pmax(abs(gold), abs(x$score))
    is_wrong <- abs(x$score - gold) > tolerance + rounding
  }
  keys <- vctrs::new_data_frame(as.list(x)[union("subject", by)])
  part <- vctrs::vec_group_id(keys)
  count <- function(rows) tabulate(part[rows], attr(part, "n"))
  seen <- count(!is.na(gold))
  failed <- count(which(is_wrong))
  rejected <- seen > 0 & failed / seen > max_failed
  row <- which(is_wrong)[match(which(rejected), part[which(is_wrong)])]
  reason <- rep(NA_character_, length(seen))
  reason[rejected] <- sprintf(
    "failed %d of %d gold questions: %s", failed[rejected], seen[rejected],
    describe_failure(x[row, ], tolerance)
  )
  new_table(
    c(keys[!duplicated(part), , drop = FALSE], list(
      n = count(is.na(gold)), seen = seen, failed = failed, share = divide_or_na(failed, seen),
      rejected = rejected, reason = reason
    )),
    "opinionscores_screening",
    rule = "gold", thresholds = c(share = max_failed), tolerance = tolerance, by = by,
    diagnostics = diagnose_hard_questions(x[!is.na(gold), ], is_wrong[!is.na(gold)])
  )
}

# A question that clearly more than half fail, by a sign test, rejects honest subjects.
diagnose_hard_questions <- function(rows, is_wrong) {
  shown <- if (is_choices(rows)) paste(rows$first, "against", rows$second) else rows$stimulus
  question <- vctrs::vec_group_id(data.frame(shown, rows$gold))
  seen <- tabulate(question)
  failed <- tabulate(question[is_wrong], length(seen))
  is_hard <- stats::pbinom(failed - 1, seen, 0.5, lower.tail = FALSE) < 0.05
  hard <- unique(shown[!duplicated(question)][is_hard])
  diagnose_if(
    any(is_hard), "hard_gold",
    "Most answers to {count_and_name(hard, 'gold question')} count as wrong: {sum(failed[is_hard])}
     of {sum(seen[is_hard])}. That may reject honest subjects.",
    "Check the right answer, and remove the rows of a question that is too hard.",
    facts = list(questions = hard)
  )
}

describe_failure <- function(rows, tolerance) {
  if (is_choices(rows)) {
    return(sprintf(
      "answered \"%s\" to %s against %s, where \"%s\" is right",
      rows$choice, quote_labels(rows$first), quote_labels(rows$second), rows$gold
    ))
  }
  sprintf(
    "gave %g to %s, more than %g from the right %g",
    rows$score, quote_labels(rows$stimulus), tolerance, rows$gold
  )
}

# A stimulus whose rows were all withheld is in no table, so the fit must name it.
diagnose_withheld <- function(all_stimuli, fitted_stimuli) {
  lost <- setdiff(all_stimuli, fitted_stimuli)
  diagnose_if(
    length(lost) > 0, "unscored",
    "The verdicts leave no vote on {count_stimuli(lost)}, so there is no score.",
    "Collect more votes on these stimuli.", facts = list(stimuli = lost)
  )
}
