# Pooled scores; see src/core/contrasts/pooling.h.

# `classes` and `numbers` are lists of columns, with a row for each stimulus of the fit and then for
# any that no one rated. Gives each row's `estimate`, `error` and `df`, and for those with votes the
# `unpooled_error` and the `standard_residual`.
pooled_scores <- function(fit, classes, numbers, call) {
  size <- length(c(classes, numbers)[[1]])
  pooled <- fit_pooling(fit, classes, numbers, size, call)
  # A stimulus with neither votes nor a covariate is predicted by the model without that covariate.
  absent <- lapply(numbers, function(x) is.na(x) & is.na(pooled$unpooled_error))
  is_incomplete <- vapply(absent, any, NA)
  if (any(is_incomplete)) {
    rows <- Reduce(`|`, absent)
    without <- fit_pooling(fit, classes, numbers[!is_incomplete], size, call)
    for (name in c("estimate", "error")) pooled[[name]][rows] <- without[[name]][rows]
  }
  pooled
}

fit_pooling <- function(fit, classes, numbers, size, call) {
  stimuli <- fit$stimuli
  rated <- seq_along(stimuli$n)
  index <- weighted_index(fit)
  score <- response_of(fit$method)$unshrunk(fit, index, vote_term("residual", fit, index))
  # Curves for each condition would be confounded with the stimuli's own effects.
  curved <- if (length(numbers) > 0) classes[names(classes) != "condition"]
  model <- list(
    score = replace(score, stimuli$n == 0, NA)[seq_len(size)],
    least_error = ifelse(stimuli$rescued, stimuli$error, 0),
    bias_removed = has_component(fit, "bias"), curved = as.list(curved)
  )
  traits <- lapply(classes[names(classes) %in% c("content", "condition")], `[`, rated)
  terms <- pooling_terms(classes, curved, numbers, !is.na(model$score))
  pooled <- withCallingHandlers(
    core_pool(index, model, traits, terms),
    "std::length_error" = function(error) {
      raise_error("too_large", call = call, c(
        "There are too many conditions and contents, too freely mixed, to pool over both.",
        i = "Leave the column {.field content} out of the votes, or make its classes fewer."
      ))
    }
  )
  refuse_if(
    length(pooled$estimate) == 0, "too_few",
    "These votes show no noise, so the amount of pooling cannot be estimated.",
    i = "Pooling needs stimuli with two subjects or more, who sometimes disagree.",
    call = call
  )
  warn_if(
    !pooled$converged, "not_converged",
    "The variances behind the pooled scores did not converge.",
    i = "Use fewer covariates, or check that no two classes are the same under two names."
  )
  shared <- zero_if_unknown(error_shared_by_content(fit)[seq_len(size)])
  for (name in c("error", "unpooled_error")) pooled[[name]] <- sqrt(pooled[[name]]^2 + shared^2)
  # A prediction is not extrapolated beyond the range of the votes and the scores.
  pooled$estimate <- keep_within(pooled$estimate, range(index$score, score, na.rm = TRUE))
  pooled
}

# The random terms: the effects of each class; each covariate's curve; and each class's departures
# from that curve. Each has a variance of its own, so that a useless covariate drops out.
pooling_terms <- function(classes, curved, numbers, is_scored) {
  size <- length(is_scored)
  curves <- lapply(numbers, curve_of, is_scored)
  within <- function(level, x) {
    column <- outer((level - 1) * ncol(x), seq_len(ncol(x)), `+`)
    new_sparse(row(x), column, x, size, max(level) * ncol(x))
  }
  sloped <- c(list(rep(1L, size)), curved)
  absent <- Filter(length, lapply(numbers, function(x) which(is.na(x) & is_scored)))
  lacking <- lapply(absent, function(rows) new_sparse(rows, seq_along(rows), 1, size))
  slopes <- lapply(sloped, function(level) lapply(curves, within, level = level))
  unname(c(lapply(classes, indicators), unlist(slopes, recursive = FALSE), lacking))
}

# A linear and a square term, standardised over the scored stimuli, and 0 where x is missing.
curve_of <- function(x, is_scored) {
  standardise <- function(x) {
    known <- x[is_scored & !is.na(x)]
    (x - mean(known)) / spread_of(known)
  }
  line <- standardise(x)
  is_curved <- length(unique(stats::na.omit(x[is_scored]))) > 2
  zero_if_unknown(cbind(line, if (is_curved) standardise(line^2)))
}

# All difference scores of a content share the error of its reference, which pooling cannot remove.
error_shared_by_content <- function(fit) {
  noise <- attr(fit$votes, "differenced", exact = TRUE)$noise
  content <- fit$stimuli[["content"]] %||% rep(NA, length(fit$stimuli$n))
  error <- zero_if_unknown(as.double(noise$error)[match(content, noise$content)])
  pmax(abs(error), common_reference_error(fit) %||% 0)
}
