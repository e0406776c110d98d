# A matrix of wins as the columns of choices.

# A row for each choice would not fit in 4 GB of memory beyond this.
most_wins <- 2e7

# Rows beat columns, unless the names of the dimensions say otherwise.
columns_win <- function(wins) {
  sides <- rlang::names2(dimnames(wins) %||% list(NULL, NULL))
  mentions(sides[1], loser_words) ||
    (mentions(sides[2], winner_words) && !mentions(sides[2], loser_words))
}

describe_wins <- function(wins) {
  sides <- if (columns_win(wins)) c("column", "row") else c("row", "column")
  sprintf(
    "Took each cell for how often the stimulus of its %s was preferred to that of its %s.",
    sides[1], sides[2]
  )
}

is_matrix_of_wins <- function(x) {
  is.matrix(x) && is.numeric(x) && nrow(x) == ncol(x)
}

# Each pair is listed in one order, since the order of presentation is not known.
wins_to_columns <- function(wins, origin) {
  if (columns_win(wins)) {
    wins <- t(wins)
  }
  labels <- as_labels(rownames(wins) %||% colnames(wins) %||% seq_len(nrow(wins)))
  across <- as_labels(colnames(wins) %||% labels)
  refuse_if(
    anyNA(labels) || anyDuplicated(labels) || !setequal(labels, across), "label",
    "A matrix of wins must name each stimulus once in its rows, and once in its columns.",
    x = "The rows are {name_some(labels)}; the columns are {name_some(across)}.", call = origin$call
  )
  wins <- unclass(wins)[, match(labels, across), drop = FALSE]
  check_wins(wins, labels, origin)
  wins <- zero_if_unknown(wins)
  cells <- which(upper.tri(wins) & wins + t(wins) > 0, arr.ind = TRUE)
  won <- wins[cells]
  counts <- c(rbind(floor(won), floor(t(wins)[cells]), 2 * (won %% 1)))
  pair <- rep(rep(seq_len(nrow(cells)), each = 3), counts)
  check_some_choices(length(pair) > 0, origin)
  list(
    subject = rep(NA_character_, length(pair)),
    first = labels[cells[pair, 1]], second = labels[cells[pair, 2]],
    choice = rep(rep(choice_outcomes, nrow(cells)), counts)
  )
}

check_wins <- function(wins, labels, origin) {
  refuse_cells <- function(faulty, rule, remedy) {
    cells <- which(faulty, arr.ind = TRUE)
    if (nrow(cells) > 0) {
      places <- encodeString(sprintf("[%s, %s]", labels[cells[, 1]], labels[cells[, 2]]))
      refuse(origin, "wins", rule, remedy, as_bullets(paste0("See ", name_places(places), ".")))
    }
  }
  halves <- list(upper.tri(wins), lower.tri(wins))
  for (half in halves[vapply(halves, function(half) all(is.na(wins[half])), NA)]) {
    refuse_cells(
      half & t(wins) > 0, "Half of the matrix is empty, so the losses are not known.",
      "Fill in the wins of both stimuli of each pair, with 0 for none."
    )
  }
  wins <- zero_if_unknown(wins)
  counts <- "Give counts, not shares; a tie is half a win for both."
  refuse_cells(!is.finite(wins) | wins < 0, "Wins must be finite, and 0 or more.", counts)
  refuse_cells(
    wins != 0 & row(wins) == col(wins), "A stimulus cannot win against itself.",
    "Make the diagonal 0 or {.code NA}."
  )
  refuse_cells(
    (2 * wins) %% 1 != 0 | (wins + t(wins)) %% 1 != 0,
    "The wins of a pair must add up to whole choices.", counts
  )
  refuse_cells(
    wins == max(wins) & sum(wins) > most_wins, "A matrix can hold at most 20 million wins.",
    "Check that its cells are counts."
  )
}
