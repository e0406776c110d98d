# What a plan starts from: the `components` of a difference's error; the `error`, `df` and `votes`
# of some `stimuli`; the number of `contents`; the share of the subjects that rate a stimulus
# (`filled`); how many times as many rate a content under a condition (`raters`); and whether the
# method `adjusts` its conditions.

guessed_components <- c("noise", "taste", "content")

read_pilot <- function(fit, conditions, call) {
  fit <- open_fit(fit, call = call)
  scores <- stimuli_of(fit)
  index <- weighted_index(fit)
  condition <- scores[["condition"]] %||% rep(NA_character_, length(scores$n))
  chosen <- rep(TRUE, length(condition))
  if (!is.null(conditions)) {
    conditions <- unique(as_labels(conditions))
    locate_labels(conditions, unique(condition[!is.na(condition)]), "conditions", call)
    if (length(conditions) < 2) {
      raise_bad_argument(conditions, "two conditions or more", "conditions", call)
    }
    chosen <- condition %in% conditions
  }
  condition <- number_sorted(replace(condition, !chosen, NA))
  content <- number_contents(scores[["content"]], scores$stimulus)
  cells <- !is.na(condition) & !duplicated(group_ids(list(condition, content)))
  contents <- if (any(cells)) tabulate(condition[cells]) else max(content)

  counted <- index$weight > 0 & !duplicated(group_ids(index[c("subject", "stimulus")]))
  votes <- tabulate(index$stimulus[counted] + 1L, length(chosen))
  known <- chosen & !is.na(scores$error) & !scores$rescued
  if (!any(known)) {
    raise_error(
      "too_few",
      c("No stimulus of the pilot has an interval.", i = "Add subjects, or use {.arg guess}."),
      call = call
    )
  }
  core <- core_components(index, condition, content)
  list(
    components = core$components, raters = core$raters,
    stimuli = list(error = scores$error[known], df = scores$df[known], votes = votes[known]),
    contents = max(2, round(stats::median(contents))),
    filled = if (is_anonymous(votes_of(fit))) {
      1
    } else {
      mean(votes[known]) / sum(!panel_of(fit)$excluded)
    },
    adjusts = adjusts(fit)
  )
}

guess_pilot <- function(guess, conditions, call) {
  if (!is.null(conditions)) {
    raise_bad_argument(conditions, "NULL where there is no pilot", "conditions", call)
  }
  list(
    components = c(guess[guessed_components], liking = 0),
    stimuli = list(error = sqrt(guess[["noise"]]^2 + guess[["taste"]]^2), df = Inf, votes = 1),
    filled = 1, raters = 1, adjusts = TRUE
  )
}
