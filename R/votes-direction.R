# Which scores are better, and in what unit something was subtracted, through the user's steps.
#
# A step that keeps the order of the scores keeps the direction, and one that reverses it turns it.
# After any other step the best stimuli are taken to be the best still, and a warning says so until
# the direction is given again.

# No copy of the scores is kept, only their moments.
profile_scores <- function(score) {
  score <- if (is.numeric(score)) as.double(score) else numeric()
  if (!is.finite(sum(score))) score <- score[is.finite(score)]
  unit <- max(-min(score, 0), score, .Machine$double.xmin)
  mean <- sum(score) / length(score)
  moments <- core_central_sums(score, mean, unit) / length(score)
  skewness <- zero_if_unknown(moments[2] / moments[1]^1.5)
  c(n = length(score), mean = mean, sd = unit * sqrt(moments[1]), skewness = skewness)
}

is_metadata_current <- function(metadata, score) {
  is.null(metadata$profile) || are_equal(metadata$profile, profile_scores(score))
}

are_equal <- function(x, y) {
  isTRUE(all(abs(x - y) <= 1e-9 * pmax(abs(x), 1)))
}

# For `metadata` that is true of the votes as they now are.
state_metadata <- function(votes, metadata = metadata_of(votes)) {
  metadata$better <- if (identical(metadata$better, "lower")) "lower"
  with_metadata(votes, tie_to_scores(metadata, votes))
}

tie_to_scores <- function(metadata, votes) {
  is_of_scores <- any(metadata_of_scores %in% names(metadata))
  metadata$profile <- if (is_of_scores) profile_scores(votes[["score"]])
  has_subjects <- !is.null(metadata$removed_bias %||% metadata$differenced$offsets)
  metadata$panel <- if (has_subjects) unique(votes[["subject"]])
  metadata$extremes <- find_extremes(votes, metadata$better)
  metadata$unsure <- NULL
  metadata
}

# The best stimuli and the worst, of as many as the audit would look at. A hundred of each keep the
# attribute small, and they go by checksum, so that no label is kept.
find_extremes <- function(votes, better) {
  if (is.null(better) || is.null(votes[["stimulus"]]) || is.null(votes[["score"]])) {
    return(NULL)
  }
  stimuli <- index_values(votes[["stimulus"]])
  rows <- which(stimuli$index <= audited_votes)
  score <- as.double(votes[["score"]][rows]) * if (better == "lower") 1 else -1
  means <- mean_by(score, stimuli$index[rows])
  labels <- as_labels(stimuli$values[seq_along(means)])
  labels <- labels[order(signif(means, 10), labels, na.last = NA, method = "radix")]
  n <- min(length(labels) %/% 2, 100)
  list(best = checksums(utils::head(labels, n)), worst = checksums(utils::tail(labels, n)))
}

# The metadata of any table, for the `columns` that are its votes. A table that knows nothing of its
# scores may have got them from one that did: see mark_scores().
current_metadata <- function(x, columns = x, mark = attr(.subset2(columns, "score"), "direction")) {
  metadata <- metadata_of(x, .subset2(columns, "subject"))
  if (is.null(metadata$profile)) {
    if (any(metadata_of_scores %in% names(metadata))) {
      return(upgrade_metadata(metadata, x, columns))
    }
    return(if (is.list(mark)) follow_scores(c(metadata, unclass(mark)), columns) else metadata)
  }
  own <- .subset2(x, "score")
  was_seen <- inherits(x, metadata_classes) && is_metadata_current(metadata, own)
  is_same <- was_seen && identical(own, .subset2(columns, "score"))
  if (is_same) metadata else follow_scores(metadata, columns, if (was_seen) own)
}

# Release 0.2.0 stored a copy of the votes, in `stated_for`, and labels of subjects.
upgrade_metadata <- function(metadata, x, columns) {
  copy <- attr(x, "stated_for", exact = TRUE)
  then <- copy %||% columns
  is_aligned <- is.null(copy) || identical(copy$stimulus, x[["stimulus"]])
  old <- if (is_aligned) then[["score"]] else mean_scores_for(x, copy)
  follow_scores(tie_to_scores(metadata, then), columns, old)
}

upgrade_votes <- function(votes) {
  if (is.null(attr(votes, "profile"))) with_metadata(votes, current_metadata(votes)) else votes
}

# The metadata for the scores that a step left in `columns`. `old` has the score of each row before
# it, and `from` the whole table, where these were seen.
follow_scores <- function(metadata, columns, old = NULL, from = NULL) {
  new <- .subset2(columns, "score")
  profile <- profile_scores(new)
  slope <- slope_from_rows(old, new, .subset2(columns, "subject"), metadata$better) %||%
    slope_from_profiles(metadata$profile, profile)
  if (is.null(slope) && is.null(metadata$unsure)) {
    # Rows may have gone, or labels changed, since the extremes were found.
    metadata$extremes <- find_extremes(from, metadata$better) %||% metadata$extremes
  }
  if (is.null(slope) && is.numeric(new) && !is.null(metadata$better)) {
    slope <- slope_from_extremes(metadata, new, .subset2(columns, "stimulus"))
    metadata$unsure <- TRUE
  }
  # The scores may have changed unseen. Without its mean, the profile is current for none.
  metadata$profile[["mean"]] <- NA
  if (is.null(slope)) metadata else change_unit(metadata, slope, profile)
}

# Each slope_from_*() gives the slope of the new scores on the old, or NULL if it cannot tell.

# Scores that were corrected or clipped here and there are still in their unit.
slope_from_rows <- function(old, new, subject, better) {
  if (!all(is.numeric(old), is.numeric(new), length(old) == length(new))) {
    return(NULL)
  }
  if (identical(old, new)) {
    return(1)
  }
  known <- which(is.finite(old + new))
  old <- as.vector(old)[known]
  new <- as.vector(new)[known]
  ratio <- divide_or_na(stats::sd(new), stats::sd(old))
  unit <- if (is.na(ratio) || mean(old == new) > 0.5) 1 else ratio
  turn <- compare_orders(old, new, subject[known]) %||% if (is.null(better)) 1
  if (length(known) > 0 && !is.null(turn)) turn * unit
}

# 1 if `new` is in the order of `old`, overall or for every subject; -1 if in the reverse; or NULL.
compare_orders <- function(old, new, subject) {
  correlation <- suppressWarnings(stats::cor(old, new))
  if (isTRUE(abs(correlation) > 1 - 1e-12)) {
    return(sign(correlation))
  }
  for (group in Filter(length, list(0L, index_values(subject)$index))) {
    rows <- vctrs::vec_unique(vctrs::data_frame(group = group, old = old, new = new))
    keeps <- function(sign) {
      sorted <- order(rows$group, signif(rows$old, 10), sign * rows$new)
      all(diff(sign * rows$new[sorted])[diff(rows$group[sorted]) == 0] >= 0)
    }
    holds <- c(keeps(1), keeps(-1))
    if (sum(holds) == 1) {
      return(c(1, -1)[holds])
    }
  }
  if (are_equal(rows$old, rows$new)) 1
}

# A linear function of the scores has their skewness, or its negative if it reverses them.
slope_from_profiles <- function(then, now) {
  turn <- sign(then[["skewness"]] * now[["skewness"]])
  is_linear <- abs(then[["skewness"]]) > 1e-6 &&
    are_equal(then[c("n", "skewness")], c(1, turn) * now[c("n", "skewness")])
  if (is_linear) turn * now[["sd"]] / then[["sd"]]
}

# The last resort: the direction in which the best stimuli still beat the worst.
slope_from_extremes <- function(metadata, score, stimulus) {
  stimuli <- index_values(stimulus)
  known <- checksums(as_labels(stimuli$values))
  mean_of <- function(side) mean(score[(known %in% side)[stimuli$index]], na.rm = TRUE)
  rise <- mean_of(metadata$extremes$worst) - mean_of(metadata$extremes$best)
  if (isTRUE(if (metadata$better == "lower") rise < 0 else rise > 0)) -1 else 1
}

change_unit <- function(metadata, slope, profile) {
  rescale <- function(x) if (is.double(x)) slope * x else x
  amounts <- names(metadata) %in% c("differenced", "removed_bias")
  metadata[amounts] <- rapply(metadata[amounts], rescale, how = "replace")
  if (slope < 0 && !is.null(metadata$better)) {
    metadata$better <- opposite_of(metadata$better)
  }
  replace(metadata, "profile", list(profile))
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

check_one_direction <- function(directions, origin = NULL) {
  if (length(unique(directions)) > 1) {
    problem <- "Can't bind votes on which lower is better to votes on which higher is better."
    refuse(origin, "direction", problem, c(
      "Reverse the scores of one part first, as in {.code transform(x, score = 6 - score)}.",
      "If lower is better on all, say so for each part, with {.arg better} in {.fn as_votes}."
    ))
  }
}

diagnose_direction <- function(metadata, request) {
  if (isTRUE(metadata$unsure) && is.null(request$better)) {
    audit_warning(
      "direction", "The scores may have changed since their direction was given, and
                    {metadata$better} ones were taken to be better.",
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
    audit_warning(
      "subtracted", "What {step} subtracted is not known for all of these votes, so their
                     confidence intervals may be wrong.",
      paste0("Join, rescale and relabel the votes before ", step, ", not after.")
    )
  }
}
