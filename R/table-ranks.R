# Ranks of conditions, with letters for those that cannot be told apart.

# `differ` says for each of all_pairs() whether the two differ. Those that are not `tested` get
# no letter.
rank_conditions <- function(estimate, better, differ, tested) {
  n <- length(estimate)
  shortfall <- if (better == "lower") estimate else -estimate
  rank <- rank(without_rounding(shortfall), na.last = "keep", ties.method = "min")
  apart <- matrix(FALSE, n, n)
  apart[lower.tri(apart)] <- differ %in% TRUE
  shown <- order(rank)[tested[order(rank)]]
  group <- rep(NA_character_, n)
  group[shown] <- letter_groups(!(apart | t(apart))[shown, shown, drop = FALSE])
  list(rank = as.integer(rank), group = group)
}

# Scores that differ only by the order of their sums are tied.
without_rounding <- function(scores) {
  signif(scores, 12)
}

# Two rows share a letter exactly where they are `alike`. Each letter starts from the first pair
# that has none yet, and takes in every row that is like all its members.
letter_groups <- function(alike) {
  open <- alike
  marks <- character(nrow(alike))
  count <- 0
  for (first in seq_along(marks)) {
    while (any(open[, first])) {
      members <- unique(c(first, max(which(open[, first]))))
      fitting <- setdiff(which(alike[, first] & alike[, max(members)]), members)
      while (length(fitting) > 0) {
        members <- c(members, fitting[1])
        fitting <- fitting[-1][alike[fitting[-1], fitting[1]]]
      }
      open[members, members] <- FALSE
      marks[members] <- paste0(marks[members], name_group(count))
      count <- count + 1
    }
  }
  marks
}

# Counting from 0: "a" to "z", "A" to "Z", then "a2" and so on.
name_group <- function(count) {
  paste0(c(letters, LETTERS)[count %% 52 + 1], if (count >= 52) count %/% 52 + 1)
}
