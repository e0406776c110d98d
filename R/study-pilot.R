# What a plan starts from: the variance `components` of a difference, as standard deviations; the
# standard `error`, `df` and `votes` of some `stimuli`; the number of `contents`; the share of the
# subjects that rate a stimulus (`filled`); how many times as many rate a content under a condition
# (`raters`); and the number of `conditions` that the variances are moderated over.

guessed_components <- c("noise", "taste", "content")

read_pilot <- function(fit, conditions, call) {
  fit <- open_fit(fit, choices = TRUE, call = call)
  scores <- stimuli_of(fit)
  condition <- scores[["condition"]] %||% rep(NA_character_, length(scores$n))
  chosen <- rep(TRUE, length(condition))
  if (!is.null(conditions)) {
    conditions <- unique(as_labels(conditions))
    locate_labels(conditions, unique(condition[!is.na(condition)]), "conditions", call)
    check_argument(conditions, length(conditions) > 1, "two conditions or more", "conditions", call)
    chosen <- condition %in% conditions
  }
  if (is_choice_fit(fit)) {
    return(read_choice_pilot(fit, chosen, call))
  }
  index <- weighted_index(fit)
  condition <- number_sorted(replace(condition, !chosen, NA))
  content <- number_contents(scores[["content"]], scores$stimulus)
  cells <- !is.na(condition) & !duplicated(group_ids(list(condition, content)))
  contents <- if (any(cells)) tabulate(condition[cells]) else max(content)

  counted <- index$weight > 0 & !duplicated(group_ids(index[c("subject", "stimulus")]))
  votes <- tabulate(index$stimulus[counted] + 1L, length(chosen))
  known <- chosen & !is.na(scores$error) & !scores$rescued
  check_pilot(any(known), call)
  n_kept <- sum(!panel_of(fit)$excluded)
  model <- pilot_model(index, condition, content, if (adjusts(fit)) "moderated" else "separate")
  list(
    components = model$components, raters = model$raters,
    stimuli = list(error = scores$error[known], df = scores$df[known], votes = votes[known]),
    contents = max(2, round(stats::median(contents))),
    filled = if (is_anonymous(votes_of(fit))) 1 else mean(votes[known]) / n_kept,
    conditions = if (adjusts(fit)) max(2, condition, na.rm = TRUE) else 2
  )
}

check_pilot <- function(is_enough, call, remedy = "Add subjects",
                        problem = "No stimulus has a confidence interval.") {
  refuse_if(!is_enough, "too_few", problem, i = "{remedy}, or use {.arg guess}.", call = call)
}

# The planned test compares the pairs of conditions in the pilot's proportions. The noise of a
# choice reaches a difference by the effective resistance between the two in the graph of pairs.
read_choice_pilot <- function(fit, chosen, call) {
  scores <- stimuli_of(fit)
  index <- index_of_fit(fit)
  condition <- number_values(scores$condition)
  pooled <- pool_contents(index, condition)
  spread <- spread_of_choices(fit, pooled)
  known <- which(chosen & scores$error > 0)
  check_pilot(length(known) > 0, call, "Let several subjects compare each content")
  check_pilot(
    all(spread$group == 1), call, "Give the conditions the same labels in all contents",
    "No comparison links all conditions of the pilot."
  )

  used <- !panel_of(fit)$excluded[index$subject] & index$first != index$second
  size <- max(condition)
  links <- matrix(tabulate((pooled$first + size * (pooled$second - 1))[used], size^2), size)
  links <- links + t(links)
  wanted <- unique(condition[chosen])
  inverse <- solve(diag(rowSums(links)) - links + 1)[wanted, wanted]
  resistance <- stats::median((outer(diag(inverse), diag(inverse), `+`) - 2 * inverse)[
    lower.tri(inverse)
  ])
  stimulus <- c(index$first[used], index$second[used])
  is_new <- !duplicated(cross_groups(stimulus, rep(index$subject[used], 2)))
  votes <- tabulate(stimulus[is_new], length(condition))
  met <- stats::median(sum_by(votes, condition)[wanted])
  sd <- as.list(spread$sd)
  noise <- sd$residual^2 * resistance * met / 2 + zero_if_unknown(sd$`subject:content:condition`)^2
  list(
    components = c(
      noise = sqrt(noise), taste = sd$`subject:condition`, content = sd$`content:condition`,
      liking = 0
    ),
    stimuli = list(error = scores$error[known], df = scores$df[known], votes = votes[known]),
    contents = max(2, round(stats::median(tabulate(condition)[wanted]))), raters = 1,
    filled = mean(votes[known]) / sum(!panel_of(fit)$excluded), conditions = size
  )
}

# The variances of the mixed model of conditions. Real pairs differ severalfold, and their mean
# describes few of them, so the variances are scaled to the median pair's.
pilot_model <- function(index, condition, content, kind) {
  classes <- classify_votes(index, list(condition))
  used <- index$weight > 0 & !is.na(classes$of_vote)
  if (length(unique(classes$of_vote[used])) < 2) {
    return(list(components = c(noise = NA_real_, taste = NA, content = NA, liking = 0), raters = 1))
  }
  model <- fit_condition_model(index, used, classes)
  variance <- as.list(model$variances * median_pair_share(model, kind))
  known <- function(...) sum(unlist(variance[c(...)]), na.rm = TRUE)
  subject <- index$subject[used]
  stimulus <- index$stimulus[used] + 1L
  cell <- cross_groups(condition, content)[stimulus]
  row <- cross_groups(subject, cell)
  rating <- cross_groups(subject, stimulus)
  # Where each condition has contents of its own, nothing of a content cancels in a difference.
  is_nested <- length(unique(cell)) == length(unique(content[stimulus]))
  noise <- variance$residual * mean(1 / tabulate(row)) +
    known("subject:stimulus") * mean(1 / tabulate(row[!duplicated(rating)])) +
    known("subject:content:condition", if (is_nested) "subject:content")
  list(
    components = model$unit * sqrt(c(
      noise = noise, taste = variance$`subject:condition`,
      content = if (is_nested) variance$content else variance$`content:condition`,
      liking = known(if (!is_nested) "subject:content")
    )),
    raters = (max(row) / length(unique(cell))) / (max(rating) / length(unique(stimulus)))
  )
}

guess_pilot <- function(guess, conditions, call) {
  check_argument(conditions, is.null(conditions), "NULL where there is no pilot", call = call)
  list(
    components = c(guess[guessed_components], liking = 0),
    stimuli = list(error = sqrt(guess[["noise"]]^2 + guess[["taste"]]^2), df = Inf, votes = 1),
    filled = 1, raters = 1, conditions = 2
  )
}
