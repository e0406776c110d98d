# Which scores are better, and in what unit something was subtracted, through the user's steps.
#
# A step that keeps the order of the scores keeps the direction, and one that reverses it turns it.
# After any other step the best stimuli are taken to be the best still, and a warning says so until
# the direction is given again.

# No copy of the scores is kept, only their `profile`. The mean is NA once they were out of sight.
profile_scores <- function(score) {
  score <- if (is.numeric(score)) as.double(score) else numeric()
  if (!is.finite(sum(score))) score <- score[is.finite(score)]
  unit <- max(-min(score, 0), score, .Machine$double.xmin)
  mean <- mean(score)
  centred <- (score - mean) / unit
  variance <- c(crossprod(centred)) / length(score)
  skewness <- zero_if_unknown(c(crossprod(centred^2, centred)) / length(score) / variance^1.5)
  c(n = length(score), mean = mean, sd = unit * sqrt(variance), skewness = skewness)
}

are_facts_current <- function(facts, score) {
  is.null(facts$profile) || are_equal(facts$profile, profile_scores(score))
}

are_equal <- function(x, y) {
  isTRUE(all(abs(x - y) <= 1e-9 * pmax(abs(x), 1)))
}

out_of_sight <- function(facts) {
  if (!is.null(facts$profile)) facts$profile[["mean"]] <- NA
  facts
}

# For `facts` that are true of the votes as they now are.
state_facts <- function(votes, facts = facts_of(votes)) {
  facts$better <- if (identical(facts$better, "lower")) "lower"
  facts$profile <- if (any(facts_of_scores %in% names(facts))) profile_scores(votes[["score"]])
  has_subjects <- !is.null(facts$removed_bias %||% facts$differenced$offsets)
  facts$panel <- if (has_subjects) unique(votes[["subject"]])
  facts$extremes <- if (!is.null(facts$better)) find_extremes(votes)
  facts$unsure <- NULL
  with_facts(votes, facts)
}

# The best stimuli and the worst. A hundred of each keep the attribute small, and they go by
# checksum, so that no label is kept.
find_extremes <- function(votes, better = "lower") {
  score <- as.double(votes[["score"]]) * if (better == "lower") 1 else -1
  means <- mean_by(score, number_values(votes[["stimulus"]]))
  labels <- as_labels(unique(votes[["stimulus"]]))
  labels <- labels[order(signif(means, 10), labels, na.last = NA, method = "radix")]
  n <- min(length(labels) %/% 2, 100)
  list(best = checksums(utils::head(labels, n)), worst = checksums(utils::tail(labels, n)))
}

checksums <- function(labels) {
  vapply(as_labels(labels), checksum, 0, USE.NAMES = FALSE)
}

# Scores that were out of sight get the direction in which the best stimuli beat the worst. Later
# steps are followed from there, but the direction stays `unsure`.
follow_extremes <- function(facts, score, stimulus) {
  if (is.null(facts$better) || !is.numeric(score) || are_facts_current(facts, score)) {
    return(facts)
  }
  known <- checksums(unique(stimulus))[number_values(as.character(stimulus))]
  means <- vapply(facts$extremes, function(side) mean(score[known %in% side], na.rm = TRUE), 0)
  is_turned <- isTRUE(diff(means) * (if (facts$better == "lower") 1 else -1) < 0)
  replace(change_unit(facts, if (is_turned) -1 else 1, score), "unsure", TRUE)
}

# The facts of any table, for the `columns` that are its votes. A table that knows nothing of its
# scores may have got them from one that did: see mark_scores().
current_facts <- function(x, columns = x, mark = attr(.subset2(columns, "score"), "direction")) {
  score <- .subset2(columns, "score")
  subject <- .subset2(columns, "subject")
  facts <- upgrade_facts(facts_of(x, subject), x, score)
  if (is.null(facts$profile) && is.list(mark)) {
    facts <- out_of_sight(c(facts, unclass(mark)))
  }
  if (is.null(facts$profile)) {
    return(facts)
  }
  own <- .subset2(x, "score")
  if (!inherits(x, fact_classes)) {
    facts <- out_of_sight(facts)
  } else if (!identical(own, score) && are_facts_current(facts, own)) {
    facts <- follow_scores(facts, own, score, subject)
  }
  follow_extremes(recognise_scores(facts, score), score, .subset2(columns, "stimulus"))
}

# Release 0.2.0 stored a copy of the votes, in `stated_for`, and labels of subjects.
upgrade_facts <- function(facts, x, score) {
  if (!is.null(facts$profile) || !any(facts_of_scores %in% names(facts))) {
    return(facts)
  }
  then <- attr(x, "stated_for", exact = TRUE) %||% list(score = score, subject = x[["subject"]])
  facts$panel <- if (!is.null(facts$removed_bias %||% facts$differenced$offsets)) {
    unique(then$subject)
  }
  facts$profile <- profile_scores(then$score)
  facts$extremes <- if (!is.null(facts$better) && !is.null(then$stimulus)) find_extremes(then)
  is_aligned <- length(score) == length(then$score) && identical(then$stimulus, x[["stimulus"]])
  old <- if (is_aligned || is.null(then$stimulus)) then$score else mean_scores_for(x, then)
  follow_scores(facts, old, score, .subset2(x, "subject"))
}

upgrade_votes <- function(votes) {
  held <- names(attributes(votes))
  is_old <- any(facts_of_scores %in% held) && !"profile" %in% held
  if (is_old) with_facts(votes, current_facts(votes)) else votes
}

# A linear function of the scores has their skewness, or its negative if it reverses them.
recognise_scores <- function(facts, score) {
  if (is.null(facts$profile) || are_facts_current(facts, score)) {
    return(facts)
  }
  then <- facts$profile
  now <- profile_scores(score)
  turn <- sign(then[["skewness"]] * now[["skewness"]])
  is_linear <- abs(then[["skewness"]]) > 1e-6 &&
    are_equal(then[c("n", "skewness")], c(1, turn) * now[c("n", "skewness")])
  if (is_linear) change_unit(facts, turn * now[["sd"]] / then[["sd"]], score) else facts
}

# The facts after a step that made the scores `new` of the scores `old`, row by row.
follow_scores <- function(facts, old, new, subject) {
  if (identical(old, new)) {
    return(change_unit(facts, 1, new))
  }
  known <- if (is.numeric(new) && length(old) == length(new)) which(is.finite(old + new))
  turn <- if (length(known) > 0) compare_orders(old[known], new[known], subject[known]) else NA
  if (length(known) == 0 || (is.na(turn) && !is.null(facts$better))) {
    return(out_of_sight(facts))
  }
  change_unit(facts, (if (is.na(turn)) 1 else turn) * compare_units(old[known], new[known]), new)
}

# Scores that were mended or clipped here and there are still in their unit.
compare_units <- function(old, new) {
  ratio <- divide_or_na(stats::sd(new), stats::sd(old))
  if (mean(old == new) > 0.5 || is.na(ratio)) 1 else ratio
}

# 1 if `new` is in the order of `old`, overall or for every subject; -1 if in the reverse; or NA.
compare_orders <- function(old, new, subject) {
  correlation <- suppressWarnings(stats::cor(old, new))
  if (isTRUE(abs(correlation) > 1 - 1e-12)) {
    return(sign(correlation))
  }
  old <- signif(old, 10)
  for (group in Filter(length, list(0 * old, number_values(as.character(subject))))) {
    keeps <- function(sign) {
      sorted <- order(group, old, sign * new)
      all(diff(sign * new[sorted])[diff(group[sorted]) == 0] >= 0)
    }
    holds <- c(keeps(1), keeps(-1))
    if (sum(holds) == 1) {
      return(c(1, -1)[holds])
    }
  }
  if (all(old == signif(new, 10))) 1 else NA
}

change_unit <- function(facts, slope, score) {
  rescale <- function(x) rapply(x, function(x) if (is.double(x)) slope * x else x, how = "replace")
  amounts <- names(facts) %in% c("differenced", "removed_bias")
  facts[amounts] <- rescale(facts[amounts])
  if (slope < 0 && !is.null(facts$better)) {
    facts$better <- setdiff(c("lower", "higher"), facts$better)
  }
  replace(facts, "profile", list(profile_scores(score)))
}

# For each row of a `summary`, the mean of the `votes` that have its labels.
mean_scores_for <- function(summary, votes) {
  keys <- setdiff(intersect(names(summary), names(votes)), "score")
  keys <- Filter(function(name) all(summary[[name]] %in% votes[[name]]), keys)
  if (length(keys) > 0) {
    group <- group_ids(Map(c, .subset(votes, keys), .subset(summary, keys)))
    own <- seq_along(votes$score)
    scored <- replace(group[own], is.na(votes$score), NA)
    tapply(votes$score, factor(scored, seq_len(max(group))), mean)[group[-own]]
  }
}

check_one_direction <- function(directions, call) {
  if (length(unique(directions)) > 1) {
    raise_error(
      "direction",
      c(
        "Can't bind votes on which lower is better to votes on which higher is better.",
        i = "Reverse the scores of one part first, as in {.code transform(x, score = 6 - score)}.",
        i = "If lower is better on all, say so for each part, with {.arg better} in {.fn as_votes}."
      ),
      call = call
    )
  }
}

diagnose_direction <- function(facts, request) {
  if (isTRUE(facts$unsure) && is.null(request$better)) {
    new_diagnostic(
      "direction",
      paste(
        "The scores may have changed since their direction was given, and", facts$better,
        "ones were taken to be better."
      ),
      "Say which are better now, with `better` in `as_votes()`."
    )
  }
}

diagnose_subtracted <- function(facts, votes) {
  offsets <- facts$differenced$offsets
  is_known <- c(
    is.null(facts$panel) || all(votes[["subject"]] %in% facts$panel),
    is.null(offsets) || all(votes[["content"]] %in% offsets$content),
    !is.null(facts$better) || are_facts_current(facts, votes[["score"]])
  )
  if (!all(is_known)) {
    step <- if (is.null(facts$removed_bias)) "`difference_scores()`" else "`remove_bias()`"
    new_diagnostic(
      "subtracted",
      paste(
        "What", step, "subtracted is not known for all of these votes, so their confidence",
        "intervals may be wrong."
      ),
      paste0("Join, rescale and relabel the votes before ", step, ", not after.")
    )
  }
}
