# Codecs that were tested on different ladders of resolution.

# The best of two equal scores lies 0.56 standard errors above them, and the best of three 0.85.
# Beyond this ratio of the two curves' counts, what is left of that in their gap is no longer small.
most_ladder_ratio <- 1.5

# For each row of the core's changes: the change in rate on the resolutions that both codecs have
# for its content, or NULL if no ladders differ. `compare` runs the core on some of the points.
change_on_shared_ladders <- function(points, pairs, compare) {
  members <- split(seq_along(points$curve), points$curve)
  ladder <- number_sorted(points$resolution)
  both <- which(!is.na(pairs$tested + pairs$baseline))
  sides <- cbind(pairs$tested[both], pairs$baseline[both])
  on_both <- function(own, other) own[ladder[own] %in% ladder[other]]
  shared <- Map(on_both, members[sides], members[sides[, 2:1]])
  if (identical(lengths(shared), lengths(members[sides]))) {
    return(NULL)
  }
  # The baseline's curve is cut anew for each codec, so each side of a pair is a curve of its own.
  curve <- replace(cumsum(lengths(shared) > 0), lengths(shared) == 0, NA)
  pairs$tested[both] <- curve[seq_along(both)]
  pairs$baseline[both] <- curve[-seq_along(both)]
  pairs$tested[-both] <- pairs$baseline[-both] <- NA
  if (all(is.na(curve))) {
    return(rep(NA_real_, length(pairs$family) + length(pairs$family_like)))
  }
  compare(unlist(shared), rep(curve, lengths(shared)), pairs)$rate$estimate
}

as_change <- function(per_cent) {
  ifelse(is.na(per_cent), "unknown", sprintf("%+.0f%%", per_cent))
}

warn_of_other_ladders <- function(table) {
  overall <- lapply(as.list(table), `[`, table$overall)
  both <- sprintf(
    "%s: %s on all resolutions, %s on the shared ones", quote_labels(as_labels(overall[[1]])),
    as_change(overall$rate.change), as_change(overall$rate.change.shared)
  )
  raise_warning("uneven_resolutions", c(
    "The codecs were tested at different resolutions, so the change is partly that of the ladder.",
    i = as_bullets(paste0(name_places(both, most = 3), ".")),
    i = "The column {.field rate.change.shared} has the second figure for each content."
  ))
}

name_curves <- function(points) {
  keys <- c("content", intersect(c("by", "within"), names(attr(points, "roles"))))
  name_combinations(as.list(points)[keys])
}

warn_of_uneven_ladders <- function(points, pairs) {
  # How many of a curve's resolutions span one of its rates, on average.
  competing <- vapply(split(seq_along(points$curve), points$curve), function(members) {
    rate <- points$rate[members]
    ladders <- split(rate, points$resolution[members], drop = TRUE)
    sum(vapply(ladders, function(own) mean(rate >= min(own) & rate <= max(own)), 0))
  }, 0)
  ratio <- competing[pairs$tested] / competing[pairs$baseline]
  uneven <- which(pmax(ratio, 1 / ratio) > most_ladder_ratio)
  favoured <- match(unique(ifelse(ratio > 1, pairs$tested, pairs$baseline)[uneven]), points$curve)
  warn_if(
    length(favoured) > 0, "uneven_resolutions",
    "More resolutions compete at a rate in {count_and_name(name_curves(points)[favoured], 'curve')}
     than in the other codec's.",
    i = "The best of more noisy scores is better by chance. The confidence intervals miss that.",
    i = "Keep the resolutions that both codecs have, or compare them one by one with {.arg within}."
  )
}
