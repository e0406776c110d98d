# Ranks of conditions, with their compact letter display and the range of ranks that tests allow.

# Beyond this many conditions, letters are too long to read and slow to find.
most_given_letters <- 100

# Scores of these votes or this table, turned so that more is better.
merit <- function(scores, of) {
  if (better_of(of) == "lower") -scores else scores
}

# `differ` says for each of all_pairs() whether the two differ significantly. Those that are not
# `tested` get no letter and no range.
rank_conditions <- function(merits, differ, tested) {
  n <- length(merits)
  rank <- rank(-without_rounding(merits), na.last = "keep", ties.method = "min")
  apart <- matrix(FALSE, n, n)
  apart[lower.tri(apart)] <- differ %in% TRUE
  apart <- apart | t(apart)
  shown <- order(rank)[tested[order(rank)]]
  group <- rep(NA_character_, n)
  if (n <= most_given_letters) {
    group[shown] <- letter_groups(!apart[shown, shown, drop = FALSE])
  } else {
    raise_message("no_letters", c(
      "{.field group} is NA for more than {most_given_letters} conditions.",
      i = "{.field rank.low} and {.field rank.high} give the ranks that the tests leave possible."
    ))
  }
  count <- function(is_beyond) as.integer(ifelse(tested, rowSums(apart & is_beyond, TRUE), NA))
  list(
    rank = as.integer(rank), group = group, rank.low = 1L + count(outer(rank, rank, `>`)),
    rank.high = sum(!is.na(rank)) - count(outer(rank, rank, `<`))
  )
}

# Scores that differ only by the order of their sums are tied.
without_rounding <- function(scores) {
  signif(scores, 12)
}

# Two rows share a letter exactly where they are `alike`. The letters go to the sets in the order of
# their first rows, then of their second and so on, and so run down the ranking.
letter_groups <- function(alike) {
  sets <- lapply(sets_of_alike(alike), sort)
  keys <- vapply(sets, function(rows) paste(sprintf("%09d", rows), collapse = ""), "")
  sets <- sets[order(keys, method = "radix")]
  marks <- character(nrow(alike))
  for (k in seq_along(sets)) {
    marks[sets[[k]]] <- paste0(marks[sets[[k]]], name_letter(k - 1))
  }
  marks
}

# Each set starts from a pair that is in none yet, and takes in every row that is like all its
# members.
sets_of_alike <- function(alike) {
  open <- alike
  sets <- list()
  for (first in seq_len(nrow(alike))) {
    while (any(open[, first])) {
      members <- unique(c(first, max(which(open[, first]))))
      fitting <- setdiff(which(alike[, first] & alike[, max(members)]), members)
      while (length(fitting) > 0) {
        members <- c(members, fitting[1])
        fitting <- fitting[-1][alike[fitting[-1], fitting[1]]]
      }
      open[members, members] <- FALSE
      sets[[length(sets) + 1]] <- members
    }
  }
  sets
}

# Counting from 0: "a" to "z", "A" to "Z", then "a2" and so on.
name_letter <- function(count) {
  paste0(c(letters, LETTERS)[count %% 52 + 1], if (count >= 52) count %/% 52 + 1)
}
