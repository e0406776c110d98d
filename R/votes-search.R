# Columns for roles that no name gives away, judged by their values. They are only ever offered.

most_guesses <- 6

offer_missing_roles <- function(columns, roles) {
  lacking <- setdiff(required_roles, names(roles))
  taken <- unlist(roles[intersect(required_roles, names(roles))])
  columns <- lapply(Filter(is_plain_column, columns), function(x) {
    as_labels(utils::head(x, audited_votes))
  })
  free <- utils::head(setdiff(names(columns), c(taken, "read_from")), 40)
  candidates <- lapply(stats::setNames(nm = required_roles), function(role) {
    if (role %in% lacking) {
      as.list(Filter(function(name) could_play(columns[[name]], name, role), free))
    } else {
      list(intersect(roles[[role]], names(columns)))
    }
  })
  if ("stimulus" %in% lacking && length(candidates$stimulus) %in% 2:8) {
    candidates$stimulus <- c(
      candidates$stimulus, utils::combn(unlist(candidates$stimulus), 2, simplify = FALSE)
    )
  }
  c(
    offer_each(rank_castings(columns, candidates), function(casting) {
      code <- vapply(casting[lacking], columns_as_code, "")
      offer("By the look of the columns", code, rank = "guess")
    }),
    if (identical(lacking, "subject")) offer("If no one knows whose a vote is", anonymous = "TRUE")
  )
}

could_play <- function(x, name, role) {
  values <- unique(x[!is.na(x)])
  # In a few rows nothing need come again, but then nothing speaks for a subject either.
  is_few <- length(x) < 4 && role != "subject"
  asides <- c(
    "time", "date", "timestamp", "duration", "rt", "age", "order", "progress", "status",
    "trial type", "trial index", "node", "slider start"
  )
  fits <- if (role == "score") {
    scores <- cell_scores(values)
    # More whole numbers than a slider has, or one for each row, count or identify something.
    is_serial <- all(scores %% 1 == 0, na.rm = TRUE) &
      length(values) > min(201, max(0.9 * length(x), 20))
    isTRUE(mean(!is.na(scores)) > 0.8) & !is_serial
  } else {
    is_measured <- any(text_to_numbers(values) %% 1 != 0, na.rm = TRUE)
    !is_measured & mean(is.na(x)) < 0.5 & (is_few | length(values) < length(x))
  }
  all(fits, is_few | length(values) > 1, !has_word(name, asides), !is_summary_name(name))
}

# The likeliest ways to give each role one of its candidates: those with the fewest repeated votes,
# and of these, those on which subjects agree best.
rank_castings <- function(columns, candidates) {
  picks <- utils::head(expand.grid(lapply(candidates, seq_along)), 500)
  castings <- lapply(seq_len(nrow(picks)), function(row) Map(`[[`, candidates, picks[row, ]))
  castings <- Filter(function(x) !anyDuplicated(unlist(x)) && all(lengths(x) > 0), castings)
  groups <- lapply(columns, number_values)
  scores <- lapply(columns[unlist(candidates$score)], cell_scores)
  fits <- vapply(castings, function(casting) {
    score <- scores[[casting$score]]
    known <- which(is.finite(score))
    if (length(known) == 0) {
      return(c(Inf, 0))
    }
    group_of <- function(names) number_values(Reduce(cross_groups, groups[names])[known])
    stimulus <- group_of(casting$stimulus)
    repeats <- 1 - max(cross_groups(group_of(casting$subject), stimulus)) / length(known)
    design <- list(score = score[known] / max(abs(score[known]), 1))
    share <- measure_agreement(design, stimulus)$share
    # A column that never varies within a stimulus describes it.
    c(round(repeats, 1), if (share > 1 - 1e-9) -1 else share - 0.05 * length(casting$stimulus))
  }, numeric(2))
  castings[utils::head(order(fits[1, ], -fits[2, ]), most_guesses)]
}
