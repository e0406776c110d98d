# Scores of conditions from choices, and the errors of contrasts between any scores of choices.

# The conditions take the place of the stimuli in all choices. `model` has each stimulus's
# `condition`, and the conditions' `labels`.
choice_condition_model <- function(fit, model, call) {
  stimuli <- stimuli_of(fit)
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
  index <- index_of_fit(fit)
  index$stimuli <- model$labels
  index[c("first", "second")] <- lapply(index[c("first", "second")], function(x) model$condition[x])
  crossed <- if (model$contents == "new" && !is.null(index$content)) {
    list(index$content, group_ids(index[c("subject", "content")]))
  }
  references <- model$condition[stimuli$condition %in% settings_of(fit)$reference]
  c(model, list(
    fit = fit, index = index, sampling = c(list(index$subject), crossed),
    is_reference = seq_along(model$labels) %in% references
  ))
}

# Each `estimate`, and each contrast's `error` and `df`. The core gives those of single scores and
# of differences, from which those of any longer contrast follow.
estimate_choice_contrasts <- function(model, contrasts) {
  size <- diff(contrasts$start)
  owner <- rep(seq_along(size), size)
  item <- contrasts$condition
  weight <- contrasts$coefficient
  later <- contrasts$start[owner + 1L] - seq_along(item) - 1L
  one <- rep(seq_along(item), later)
  other <- sequence(later, from = seq_along(item) + 1L)
  core <- scale_choices(
    model$fit, model$index, model$is_reference, model$sampling,
    pairs = list(first = item[one], second = item[other])
  )
  if (!is.null(model$keys)) {
    raise_diagnostics(note_choice_conditions(method_of(model$fit), model$labels, core))
  }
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
    estimate = if (is.null(model$keys)) stimuli_of(model$fit)$estimate else core$quality$estimate,
    unlinked = owner[one][is.na(core$pairs$estimate)], error = error,
    df = unname(ifelse(sums[, 3] > 0, sums[, 2] / sums[, 3], Inf))
  )
}
