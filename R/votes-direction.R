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

is_metadata_current <- function(metadata, score) {
  is.null(metadata$profile) || are_equal(metadata$profile, profile_scores(score))
}

are_equal <- function(x, y) {
  isTRUE(all(abs(x - y) <= 1e-9 * pmax(abs(x), 1)))
}

out_of_sight <- function(metadata) {
  if (!is.null(metadata$profile)) metadata$profile[["mean"]] <- NA
  metadata
}

# For `metadata` that is true of the votes as they now are.
state_metadata <- function(votes, metadata = metadata_of(votes)) {
  metadata$better <- if (identical(metadata$better, "lower")) "lower"
  is_of_scores <- any(metadata_of_scores %in% names(metadata))
  metadata$profile <- if (is_of_scores) profile_scores(votes[["score"]])
  has_subjects <- !is.null(metadata$removed_bias %||% metadata$differenced$offsets)
  metadata$panel <- if (has_subjects) unique(votes[["subject"]])
  metadata$extremes <- if (!is.null(metadata$better)) find_extremes(votes)
  metadata$unsure <- NULL
  with_metadata(votes, metadata)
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
follow_extremes <- function(metadata, score, stimulus) {
  if (is.null(metadata$better) || !is.numeric(score) || is_metadata_current(metadata, score)) {
    return(metadata)
  }
  known <- checksums(unique(stimulus))[number_values(as.character(stimulus))]
  means <- vapply(metadata$extremes, function(side) mean(score[known %in% side], na.rm = TRUE), 0)
  is_turned <- isTRUE(diff(means) * (if (metadata$better == "lower") 1 else -1) < 0)
  replace(change_unit(metadata, if (is_turned) -1 else 1, score), "unsure", TRUE)
}

# The metadata of any table, for the `columns` that are its votes. A table that knows nothing of its
# scores may have got them from one that did: see mark_scores().
current_metadata <- function(x, columns = x, mark = attr(.subset2(columns, "score"), "direction")) {
  score <- .subset2(columns, "score")
  subject <- .subset2(columns, "subject")
  metadata <- upgrade_metadata(metadata_of(x, subject), x, score)
  if (is.null(metadata$profile) && is.list(mark)) {
    metadata <- out_of_sight(c(metadata, unclass(mark)))
  }
  if (is.null(metadata$profile)) {
    return(metadata)
  }
  own <- .subset2(x, "score")
  if (!inherits(x, metadata_classes)) {
    metadata <- out_of_sight(metadata)
  } else if (!identical(own, score) && is_metadata_current(metadata, own)) {
    metadata <- follow_scores(metadata, own, score, subject)
  }
  follow_extremes(recognise_scores(metadata, score), score, .subset2(columns, "stimulus"))
}

# Release 0.2.0 stored a copy of the votes, in `stated_for`, and labels of subjects.
upgrade_metadata <- function(metadata, x, score) {
  if (!is.null(metadata$profile) || !any(metadata_of_scores %in% names(metadata))) {
    return(metadata)
  }
  then <- attr(x, "stated_for", exact = TRUE) %||% list(score = score, subject = x[["subject"]])
  metadata$panel <- if (!is.null(metadata$removed_bias %||% metadata$differenced$offsets)) {
    unique(then$subject)
  }
  metadata$profile <- profile_scores(then$score)
  metadata$extremes <- if (!is.null(metadata$better) && !is.null(then$stimulus)) find_extremes(then)
  is_aligned <- length(score) == length(then$score) && identical(then$stimulus, x[["stimulus"]])
  old <- if (is_aligned || is.null(then$stimulus)) then$score else mean_scores_for(x, then)
  follow_scores(metadata, old, score, .subset2(x, "subject"))
}

upgrade_votes <- function(votes) {
  held <- names(attributes(votes))
  is_old <- any(metadata_of_scores %in% held) && !"profile" %in% held
  if (is_old) with_metadata(votes, current_metadata(votes)) else votes
}

# A linear function of the scores has their skewness, or its negative if it reverses them.
recognise_scores <- function(metadata, score) {
  if (is.null(metadata$profile) || is_metadata_current(metadata, score)) {
    return(metadata)
  }
  then <- metadata$profile
  now <- profile_scores(score)
  turn <- sign(then[["skewness"]] * now[["skewness"]])
  is_linear <- abs(then[["skewness"]]) > 1e-6 &&
    are_equal(then[c("n", "skewness")], c(1, turn) * now[c("n", "skewness")])
  if (is_linear) change_unit(metadata, turn * now[["sd"]] / then[["sd"]], score) else metadata
}

# The metadata after a step that made the scores `new` of the scores `old`, row by row.
follow_scores <- function(metadata, old, new, subject) {
  if (identical(old, new)) {
    return(change_unit(metadata, 1, new))
  }
  known <- if (is.numeric(new) && length(old) == length(new)) which(is.finite(old + new))
  turn <- if (length(known) > 0) compare_orders(old[known], new[known], subject[known]) else NA
  if (length(known) == 0 || (is.na(turn) && !is.null(metadata$better))) {
    return(out_of_sight(metadata))
  }
  change_unit(metadata, (if (is.na(turn)) 1 else turn) * compare_units(old[known], new[known]), new)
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

change_unit <- function(metadata, slope, score) {
  rescale <- function(x) rapply(x, function(x) if (is.double(x)) slope * x else x, how = "replace")
  amounts <- names(metadata) %in% c("differenced", "removed_bias")
  metadata[amounts] <- rescale(metadata[amounts])
  if (slope < 0 && !is.null(metadata$better)) {
    metadata$better <- setdiff(c("lower", "higher"), metadata$better)
  }
  replace(metadata, "profile", list(profile_scores(score)))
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

diagnose_direction <- function(metadata, request) {
  if (isTRUE(metadata$unsure) && is.null(request$better)) {
    new_diagnostic(
      "direction",
      paste(
        "The scores may have changed since their direction was given, and", metadata$better,
        "ones were taken to be better."
      ),
      "Say which are better now, with `better` in `as_votes()`."
    )
  }
}

diagnose_subtracted <- function(metadata, votes) {
  offsets <- metadata$differenced$offsets
  is_known <- c(
    is.null(metadata$panel) || all(votes[["subject"]] %in% metadata$panel),
    is.null(offsets) || all(votes[["content"]] %in% offsets$content),
    !is.null(metadata$better) || is_metadata_current(metadata, votes[["score"]])
  )
  if (!all(is_known)) {
    step <- if (is.null(metadata$removed_bias)) "`difference_scores()`" else "`remove_bias()`"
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
