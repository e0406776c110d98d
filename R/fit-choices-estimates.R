# The estimates of stimuli and of conditions from choices; see fit-estimates.R.

estimate_chosen_stimuli <- function(fit, question) {
  model <- list(
    fit = fit, index = question$index, is_reference = fit$stimuli$condition %in% fit$reference
  )
  list(
    estimate = fit$stimuli$estimate, linked = fit$stimuli,
    errors = function(contrasts) choice_contrast_errors(model, contrasts),
    why_unknown = "No comparison links the two, so they lie on different scales."
  )
}

estimate_chosen_conditions <- function(fit, question, call) {
  if (question$subjects != "new" || !is.null(question$variance)) {
    refuse_choices(fit, "Setting `subjects` or `variance`", call)
  }
  model <- choice_condition_model(fit, c(question$classes, question[c("contents", "index")]), call)
  core <- scale_choices(fit, model$index, model$is_reference, model$sampling)
  list(
    estimate = core$quality$estimate, n = sum_by(fit$stimuli$n, model$condition),
    errors = function(contrasts) choice_contrast_errors(model, contrasts),
    diagnostics = note_choice_conditions(fit$method, model$labels, core),
    why_unknown = "A condition needs two subjects, two contents, and comparisons that link it.
      With one content, use {.code contents = \"same\"}."
  )
}

# The conditions take the place of the stimuli in all choices. `model` has each stimulus's
# `condition`, and the conditions' `labels`.
choice_condition_model <- function(fit, model, call) {
  stimuli <- fit$stimuli
  place <- group_ids(c(stimuli[names(stimuli) == "content"], list(model$condition)))
  merged <- place %in% utils::head(place[duplicated(place) & !is.na(model$condition)], 1)
  if (any(merged)) {
    raise_error(
      "choices",
      c(
        "For choices, {.arg by} must tell apart all stimuli of one content.",
        x = "It merges {name_some(stimuli$stimulus[merged])}.",
        i = "Add the columns in which these differ. emmeans can then average over them."
      ),
      call = call
    )
  }
  index <- model$index
  index$stimuli <- model$labels
  index[c("first", "second")] <- lapply(index[c("first", "second")], function(x) model$condition[x])
  crossed <- if (model$contents == "new" && !is.null(index$content)) {
    list(index$content, group_ids(index[c("subject", "content")]))
  }
  references <- model$condition[stimuli$condition %in% fit$reference]
  c(model[names(model) != "index"], list(
    fit = fit, index = index, sampling = c(list(index$subject), crossed),
    is_reference = seq_along(model$labels) %in% references
  ))
}

# The core gives the errors of single scores and of differences, from which those of any longer
# contrast follow. The entries of `contrasts` are in the order of their rows.
choice_contrast_errors <- function(model, contrasts) {
  owner <- contrasts$row
  size <- tabulate(owner, contrasts$rows)
  item <- contrasts$column
  weight <- contrasts$value
  later <- cumsum(size)[owner] - seq_along(item)
  one <- rep(seq_along(item), later)
  other <- sequence(later, from = seq_along(item) + 1L)
  core <- scale_choices(
    model$fit, model$index, model$is_reference, model$sampling,
    pairs = list(first = item[one], second = item[other])
  )
  # var(sum c x) = sum(c) sum(c var(x)) - sum over pairs of c c' var(x - x').
  total <- as.vector(rowsum(weight, owner))[match(owner, unique(owner))]
  alone <- which(abs(total) > 1e-9 * abs(weight))
  part <- c(
    (total * weight * core$quality$error[item]^2)[alone],
    -weight[one] * weight[other] * core$pairs$error^2
  )
  df <- c(core$quality$df[item[alone]], core$pairs$df)
  of <- c(owner[alone], owner[one], seq_along(size))
  sums <- rowsum(rbind(cbind(part, abs(part), abs(part) / df), matrix(0, length(size), 3)), of)
  error <- unname(sqrt(pmax(sums[, 1], 0)))
  error[size == 0] <- NA
  list(
    unlinked = owner[one][is.na(core$pairs$estimate)], error = error,
    df = unname(ifelse(sums[, 3] > 0, sums[, 2] / sums[, 3], Inf))
  )
}
