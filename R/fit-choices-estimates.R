# The estimates of stimuli and of conditions from choices; see fit-estimates.R.

estimate_chosen_stimuli <- function(fit, question) {
  model <- list(
    fit = fit, index = question$index, is_reference = fit$stimuli$condition %in% fit$reference
  )
  list(
    estimate = fit$stimuli$estimate, linked = fit$stimuli,
    errors = if (is_graded(fit)) {
      estimate_graded_stimuli(fit, question$index)
    } else {
      function(contrasts) choice_contrast_errors(model, contrasts)
    },
    why_unknown = "No comparison links the two, so they lie on different scales."
  )
}

# Up to this many conditions, all pairs cost less than a second fit.
most_paired_at_once <- 200

estimate_chosen_conditions <- function(fit, question, call) {
  if (question$subjects != "new" || !is.null(question$variance) && !is_graded(fit)) {
    refuse_choices(fit, paste0("Setting `subjects`", if (!is_graded(fit)) " or `variance`"), call)
  }
  classes <- question$classes
  cells <- classes$cells %||% classes
  model <- choice_condition_model(fit, c(cells, question[c("contents", "index")]))
  found <- if (is_graded(fit)) {
    estimate_graded_conditions(model, question$variance)
  } else {
    estimate_binary_conditions(model)
  }
  found$estimate <- found$estimate[seq_along(cells$labels)]
  if (!is.null(classes$cells)) {
    first <- match(seq_along(cells$labels), cells$condition)
    found <- average_cells(found, classes$condition[first])
    found$diagnostics <- c(found$diagnostics, classes$diagnostics)
  }
  c(found, list(
    n = sum_by(fit$stimuli$n, question$classes$condition),
    why_unknown = "A condition needs two subjects, two contents, comparisons that link it, and
      answers that differ. With one content, use {.code contents = \"same\"}."
  ))
}

# Marginal means: the estimates of cells, averaged with equal weights in each cell's `class`.
average_cells <- function(cells, class) {
  members <- split(seq_along(class), class)
  weights <- outer(seq_along(members), class, `==`) / lengths(members)
  errors <- function(contrasts) {
    size <- lengths(members)[contrasts$column]
    cells$errors(new_sparse(
      rep(contrasts$row, size), unlist(members[contrasts$column]),
      rep(contrasts$value / size, size), contrasts$rows, length(class)
    ))
  }
  averaged <- list(estimate = mean_by(cells$estimate, class), errors = errors)
  utils::modifyList(cells, c(averaged, if (!is.null(cells$test)) combine_scores(cells, weights)))
}

# `model` comes from choice_condition_model().
estimate_graded_conditions <- function(model, variance) {
  excluded <- model$fit$subjects$excluded
  content <- if (model$contents == "new") model$index[["content"]]
  arguments <- list(model$index, excluded, model$is_reference, content)
  fitted <- remember(arguments, do.call(fit_grade_model, arguments))
  variance <- variance %||% grade_variance(fitted)
  found <- grade_errors(fitted, variance)
  pair <- find_inconsistent_pair(model$index, excluded, content, fitted, found$errors)
  c(found, list(
    estimate = fitted$estimate, variance = variance, components = fitted$variances * fitted$unit^2,
    diagnostics = c(
      diagnose_unconnected_conditions(model$labels, fitted$group), diagnose_condition_model(fitted),
      diagnose_inconsistency(model$labels[pair$ends], pair$estimates)
    )
  ))
}

estimate_binary_conditions <- function(model) {
  fit <- model$fit
  pairs <- if (length(model$labels) <= most_paired_at_once) all_pairs(seq_along(model$labels))
  core <- scale_choices(fit, model$index, model$is_reference, model$sampling, pairs)
  model$with_all_pairs <- if (!is.null(pairs)) core
  list(
    estimate = core$quality$estimate,
    errors = function(contrasts) choice_contrast_errors(model, contrasts),
    diagnostics = c(
      diagnose_unconnected_conditions(model$labels, core$stimuli$group),
      diagnose_separation(fit$method, model$labels[core$stimuli$separated]),
      diagnose_choice_solver(fit$method, core$model)
    )
  )
}

# The conditions take the place of the stimuli in all choices. `model` has each stimulus's
# `condition`, and the conditions' `labels`. Stimuli in no condition, such as a reference without
# the factors' levels, still link the others, and follow them under their own labels.
choice_condition_model <- function(fit, model) {
  stimuli <- fit$stimuli
  outside <- is.na(model$condition)
  links <- unique(stimuli$condition[outside])
  model$condition[outside] <- length(model$labels) + match(stimuli$condition[outside], links)
  model$labels <- c(model$labels, links)
  index <- pool_contents(model$index, model$condition)
  crossed <- if (model$contents == "new" && !is.null(index$content)) {
    list(index$content, cross_groups(index$sample, index$content))
  }
  references <- model$condition[stimuli$condition %in% fit$reference]
  c(model[names(model) != "index"], list(
    fit = fit, index = index, sampling = c(list(index$sample), crossed),
    is_reference = seq_along(model$labels) %in% references
  ))
}

scale_pairs <- function(model, pairs) {
  core <- model[["with_all_pairs"]]
  if (is.null(core)) {
    return(scale_choices(model$fit, model$index, model$is_reference, model$sampling, pairs))
  }
  low <- pmin(pairs$first, pairs$second)
  place <- (low - 1) * (length(model$labels) - low / 2) + abs(pairs$first - pairs$second)
  replace(core, "pairs", list(lapply(core$pairs, `[`, place)))
}

# The core gives the standard errors of single scores and of differences, from which those of any
# longer contrast follow. The entries of `contrasts` are in the order of their rows.
choice_contrast_errors <- function(model, contrasts) {
  owner <- contrasts$row
  size <- tabulate(owner, contrasts$rows)
  item <- contrasts$column
  weight <- contrasts$value
  later <- cumsum(size)[owner] - seq_along(item)
  one <- rep(seq_along(item), later)
  other <- sequence(later, from = seq_along(item) + 1L)
  core <- scale_pairs(model, list(first = item[one], second = item[other]))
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

# The core's answer for the fit's own stimuli.
scale_stimuli <- function(fit, index, with_errors = TRUE) {
  if (is_graded(fit)) {
    return(scale_grades(fit, index, with_errors))
  }
  scale_choices(fit, index, index$traits$condition %in% fit$reference, if (!with_errors) list())
}

# Only the scores, with other subjects `excluded`.
rescale_choices <- function(fit, index, excluded) {
  fit$subjects$excluded <- excluded
  scale_stimuli(fit, index, with_errors = FALSE)$quality$estimate
}
