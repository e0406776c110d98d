# The mixed model of conditions, on the kept subjects' votes; see src/core/contrasts/conditions.h.

# `classes` come from classify_votes(), and `covariates` is a matrix with a row for each vote. With
# `method`, the covariance is that of a fit's own scores. The result is the core's, with the `unit`
# of its figures, and each condition's `estimate` and `place` among the conditions of the model.
fit_condition_model <- function(index, used, classes, covariates = NULL, contents = "new",
                                subjects = "new", method = NULL, is_pooled = FALSE) {
  of_vote <- function(of_stimulus) of_stimulus[index$stimulus[used] + 1L]
  score <- index$score[used]
  treatment <- with_linking_stimuli(classes$treatment[used], of_vote(index$traits[["condition"]]))
  group <- number_values(classes$group[used])
  condition <- cross_groups(treatment, group)
  if (max(condition) > 2 * most_modelled) raise_too_large_model()
  covariates <- free_covariates(covariates[used, , drop = FALSE], condition)
  unit <- spread_of(score)
  votes <- list(
    score = (score - score[1]) / unit, subject = number_values(index$subject[used]),
    stimulus = number_values(index$stimulus[used]),
    content = number_values(of_vote(number_classes(index$traits[["content"]] %||% index$stimuli))),
    treatment = treatment, group = group, condition = condition,
    covariates = as_sparse(covariates), new_subjects = subjects == "new",
    new_contents = contents == "new", observes_information = is_pooled
  )
  if (!is.null(method)) {
    method <- with_vote_shares(method, index, used, votes)
  }
  model <- remember(list(votes, method), within_limits(core_fit_conditions(votes, method)))
  place <- condition[match(seq_along(classes$labels), classes$of_vote[used])]
  c(model[names(model) != "estimate"], list(
    estimate = score[1] + unit * model$estimate[place], centred = model$estimate, place = place,
    unit = unit, covariates = colnames(covariates), subjects = unique(index$subject[used]) + 1L
  ))
}

# Stimuli outside the conditions, such as anchors, stay in the model, since they link subjects.
with_linking_stimuli <- function(treatment, label) {
  outside <- is.na(treatment)
  link <- number_values(label[outside] %||% logical(sum(outside)))
  if (max(link, 0L) > most_modelled / 2) {
    link[] <- 1L
  }
  number_values(replace(treatment, outside, -link))
}

# The columns that the conditions and the columns before them do not determine.
free_covariates <- function(covariates, condition) {
  if (length(covariates) == 0) {
    return(matrix(0, length(condition), 0))
  }
  within <- covariates - (rowsum(covariates, condition) / tabulate(condition))[condition, ]
  varies <- which(colSums(within^2) > 1e-12 * colSums(covariates^2))
  decomposed <- qr(within[, varies, drop = FALSE])
  covariates[, varies[sort(decomposed$pivot[seq_len(decomposed$rank)])], drop = FALSE]
}

# A standard method counts the stimuli of a condition alike, and their votes by its weights.
with_vote_shares <- function(fitted, index, used, votes) {
  weight <- index$weight[used]
  share <- weight / sum_by(weight, votes$stimulus)[votes$stimulus]
  list(
    index = index, fitted = fitted, subject = index$subject[used] + 1L,
    stimulus = index$stimulus[used] + 1L, weight = weight,
    share = share / sum_by(share, votes$condition)[votes$condition]
  )
}

# A report asks several questions of one model, and a script often does. So the last few models are
# kept, for this R process alone.
remembered <- new.env()
most_remembered <- 3

remember <- function(key, value) {
  for (entry in remembered$entries) {
    if (identical(entry$key, key)) {
      return(entry$value)
    }
  }
  entries <- c(list(list(key = key, value = value)), remembered$entries)
  remembered$entries <- utils::head(entries, most_remembered)
  value
}

# The median over the pairs of their `variance`, as a share of the pooled one.
median_pair_share <- function(model, variance) {
  size <- length(model$centred)
  pairs <- pair_contrasts(all_pairs(seq_len(size)), size)
  errors <- lapply(c(variance, "pooled"), function(kind) {
    core_moderated_errors(core_moderate(model$evidence, kind, 1L), pairs)$error
  })
  share <- stats::median(errors[[1]] / errors[[2]], na.rm = TRUE)^2
  if (size > 2 && !is.na(share)) share else 1
}

diagnose_condition_model <- function(model) {
  c(
    diagnose_if(
      !model$converged, "not_converged", "The variances of the mixed model did not converge.",
      "Check for copied votes, and compare with `conditions(variance = \"separate\")`."
    ),
    diagnose_if(
      !model$is_exact, "approximate",
      "The mixed model is too large for REML, and was fitted approximately.",
      "`vignette(\"methods\")` says how.", severity = "remark"
    )
  )
}
