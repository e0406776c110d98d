# Gold questions are never scored.

# Of votes or choices.
scored_rows <- function(x, call) {
  rows <- which(is.na(gold_of(x) %||% rep(NA, nrow(x))))
  refuse_if(
    length(rows) == 0, "column", "Every row is a gold question, so none is left to score.",
    i = "{.field gold} must be {.code NA} in all other rows, and not a code such as 0.", call = call
  )
  rows
}

# Some rows of votes or choices, which hold no gold question and so no longer declare any.
take_scored <- function(x, rows = scored_rows(x, call), call = rlang::caller_env()) {
  if (is.null(gold_of(x)) && missing(rows)) {
    return(x)
  }
  if (is_choices(x)) {
    return(new_choices(lapply(x, vctrs::vec_slice, rows), setdiff(declared_of(x), "gold")))
  }
  part <- x[rows, ]
  attr(part, "gold") <- NULL
  part
}

# For a step that changes the scores, after which no vote can be held against its right answer.
drop_gold <- function(votes, call = rlang::caller_env()) {
  if (missing(votes) || is.null(gold_of(votes))) {
    return(rlang::maybe_missing(votes))
  }
  raise_warning("gold", c(
    "Dropped the gold questions, since new scores cannot be held against their right answers.",
    i = "To screen by them, pass {.code screen_subjects(votes, \"gold\")} of the votes before this
         step to {.code fit_scores(screen = )}."
  ))
  take_scored(coerce_votes(votes, call), call = call)
}
