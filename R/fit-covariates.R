# Columns of the votes that the scores are adjusted for. The mixed model of conditions estimates
# their coefficients, and the method is then fitted to the votes minus their effect.

# The formula loses its environment, which a stored fit would otherwise carry along.
check_covariates <- function(covariates, votes, method, call) {
  if (is.null(covariates)) {
    return(NULL)
  }
  is_valid <- rlang::is_formula(covariates, lhs = FALSE) && length(all.vars(covariates)) > 0 &&
    !"offset" %in% setdiff(all.names(covariates), all.vars(covariates))
  wanted <- "a one-sided formula of columns without offset(), such as ~ factor(day) + order"
  check_argument(covariates, is_valid, wanted, call = call)
  refuse_if(
    !score_methods[[method]]$adjusts, "argument",
    "The method {.val {method}} follows a standard procedure, which has no covariates.",
    i = "Use {.code method = \"calibrated\"} or {.val bounded}, or {.code covariates = NULL}.",
    call = call
  )
  usable <- setdiff(names(votes), "score")
  unknown <- setdiff(all.vars(covariates), usable)
  refuse_if(
    length(unknown) > 0, "column",
    "{.arg covariates} cannot use {name_some(unknown)}.",
    i = "The votes have the columns {name_some(usable, 20)}.",
    call = call
  )
  rlang::new_formula(NULL, covariates[[2]], globalenv())
}

# A dense matrix of this many entries takes 400 MB.
most_covariate_entries <- 5e7

# A row for each vote, without an intercept. `like` is the recipe of an earlier matrix, for new
# rows. Numbers are standardised, and indicators stay sparse.
covariate_matrix <- function(covariates, votes, like = NULL, call = NULL) {
  if (is.null(covariates)) {
    return(NULL)
  }
  data <- list2DF(.subset(votes, all.vars(covariates)))
  x <- rlang::try_fetch(expand_covariates(covariates, data, like), error = function(cause) {
    bullets <- c("Can't use the {.arg covariates}.", i = "Give numbers, or factors of few levels.")
    raise_error("column", bullets, parent = cause, call = call)
  })
  unknown <- which(!is.finite(rowSums(x)))
  refuse_if(
    length(unknown) > 0, "column",
    "The {.arg covariates} are missing or not finite in {name_places(unknown, 'row')}.",
    i = "Fill them in, or remove these votes.",
    call = call
  )
  is_number <- colSums(x != 0 & x != 1) > 0
  recipe <- like %||% c(attr(x, "recipe"), list(
    origin = colMeans(x) * is_number, unit = ifelse(is_number, apply(x, 2, spread_of), 1)
  ))
  structure(t((t(x[, , drop = FALSE]) - recipe$origin) / recipe$unit), recipe = recipe)
}

expand_covariates <- function(covariates, data, like) {
  frame <- stats::model.frame(
    like$terms %||% covariates, data,
    na.action = stats::na.pass, xlev = like$levels, drop.unused.levels = is.null(like)
  )
  terms <- structure(attr(frame, "terms"), intercept = 1L)
  levels <- stats::.getXlevels(terms, frame)
  if (sum(lengths(levels)) > min(most_modelled, most_covariate_entries / nrow(frame))) {
    raise_error("too_large", "They have {count_of(sum(lengths(levels)), 'level')}.", call = NULL)
  }
  contrasts <- if (length(levels) > 0) lapply(levels, function(x) "contr.treatment")
  x <- stats::model.matrix(terms, frame, contrasts)[, -1, drop = FALSE]
  structure(x, dimnames = list(NULL, colnames(x)), recipe = list(terms = terms, levels = levels))
}

# The classes of the model that a fit consults: its conditions, or else its stimuli. If those are
# too many, they count as contents of one condition.
classes_of_index <- function(index, of_stimuli = TRUE) {
  for (labels in list(index$traits[["condition"]], if (of_stimuli) index$stimuli)) {
    if (!all(is.na(labels)) && length(unique(labels)) <= most_modelled) {
      return(classify_votes(index, list(labels)))
    }
  }
  classify_votes(index, list(rep(1L, length(index$stimuli))))
}

# The index with the covariates' effect, estimated from the kept subjects, taken out of the scores.
adjust_for_covariates <- function(index, covariates, method, call, excluded = NULL) {
  if (is.null(covariates)) {
    return(index)
  }
  used <- !index$subject %in% (which(as.logical(excluded)) - 1L)
  index$score <- index$votes$score
  x <- covariate_matrix(covariates, index$votes, call = call)
  model <- fit_condition_model(index, used, classes_of_index(index), x)
  lost <- setdiff(colnames(x), model$covariates)
  refuse_if(
    length(model$covariates) == 0, "confounded",
    "The effect of {name_some(lost)} is confounded with that of the conditions or stimuli.",
    i = "Some conditions or stimuli must be rated at several of its values, as anchors are.",
    call = call
  )
  free <- x[, model$covariates, drop = FALSE]
  stimulus <- index$stimulus + 1L
  index$adjustment <- list(
    recipe = attr(x, "recipe"), columns = model$covariates,
    centre = colMeans(free[used, , drop = FALSE]), coefficients = model$coefficients * model$unit,
    room = response_of(method)$room(mean_by(index$score, stimulus), index$votes)
  )
  # The error of the coefficients reaches each stimulus through the mean covariates of its votes.
  counted <- used | !stimulus %in% stimulus[used]
  means <- rowsum(free[counted, , drop = FALSE], stimulus[counted]) / tabulate(stimulus[counted])
  root <- eigen(model$coefficient_covariance, symmetric = TRUE)
  index$adjustment$loading <- unname(
    index$adjustment$room * model$unit * sweep(means, 2, index$adjustment$centre) %*%
      sweep(root$vectors, 2, sqrt(pmax(root$values, 0)), `*`)
  )
  index$offset <- covariate_effect(index$adjustment, x, stimulus)
  index$score <- index$score - index$offset
  index$covariate_diagnostics <- c(diagnose_condition_model(model), diagnose_if(
    length(lost) > 0, "confounded",
    "The scores are not adjusted for {name_some(lost)}, which the conditions and the other
     covariates determine.",
    "To adjust for it, some conditions must be rated at several of its values."
  ))
  index
}

covariate_effect <- function(adjustment, x, stimulus) {
  centred <- sweep(x[, adjustment$columns, drop = FALSE], 2, adjustment$centre)
  drop(centred %*% adjustment$coefficients) * adjustment$room[stimulus]
}

with_covariate_error <- function(fit, index) {
  if (!is.null(index$adjustment)) {
    fit$adjustment <- c(index$adjustment, list(offset = index$offset))
    fit$stimuli$error <- sqrt(fit$stimuli$error^2 + rowSums(index$adjustment$loading^2))
  }
  fit
}

# For new rows. If these have none of the covariates, the covariates are at their means.
covariate_effect_on <- function(fit, newdata, stimulus, call) {
  needed <- all.vars(fit$covariates)
  absent <- setdiff(needed, names(newdata))
  if (length(absent) == length(needed)) {
    return(0)
  }
  refuse_if(
    length(absent) > 0, "column",
    "{.arg newdata} has some of the fit's covariates, but lacks {name_some(absent)}.",
    i = "Give all of them, or none to predict at their means.", call = call
  )
  x <- covariate_matrix(fit$covariates, newdata, fit$adjustment$recipe, call)
  covariate_effect(fit$adjustment, x, stimulus)
}
