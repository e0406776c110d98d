#' Contrasts of conditions, with emmeans
#'
#' `emmeans::emmeans(fit, ~ codec | bitrate)` scores each combination of the named columns, as
#' [conditions()] does with `by`. Every contrast that follows from it, such as `pairs()`,
#' `contrast()` or `test(delta = )` for equivalence, has the error and the degrees of freedom of
#' that analysis: it is for new subjects and new contents. The intervals are always symmetric, so
#' near an end they can leave the scale, even with `method = "bounded"`. Take that method's
#' intervals of single conditions from [conditions()].
#'
#' The columns must hold one value for each stimulus. Numbers count as labels, and a combination
#' that no stimulus has is not estimable. `emmeans()` and `ref_grid()` take two more arguments:
#'
#' * `contents`, a string, as in [conditions()].
#' * `factors`, a character vector: the columns of the reference grid. They are by default those
#'   that the call to `emmeans()` names, in `at` too, or else `"condition"`.
#'
#' A column that is not among them is averaged over as it was tested. If one codec lacks a bitrate,
#' `~ codec` thus compares unlike mixtures, and warns; name the bitrates that all have in `at`.
#'
#' Tests of several contrasts at once, as from `joint_tests(fit, factors = )`, pool the error within
#' each main effect and interaction, as an analysis of variance does. They keep the degrees of
#' freedom of a single contrast. That makes them cautious, unless one contrast of a term varies far
#' more between subjects or contents than the others do.
#'
#' @examplesIf requireNamespace("emmeans", quietly = TRUE)
#' votes <- subset(lab_votes, !is_reference)
#' votes$codec <- sub("_.*", "", votes$condition)
#' votes$rate <- sub(".*_", "", votes$condition)
#' pairs(emmeans::emmeans(fit_scores(votes), ~ codec | rate))
#' @family tables
#' @name emmeans-support
NULL

#' @rawNamespace S3method(emmeans::recover_data, opinionscores_fit, recover_stimuli)
recover_stimuli <- function(object, ..., factors = factors_asked_for()) {
  object <- open_fit(object, choices = TRUE, call = NULL)
  columns <- tryCatch(
    grouping_columns(object, rlang::quo(!!factors), call = NULL),
    opinionscores_error = conditionMessage
  )
  # emmeans raises a string as its error, and would hide a condition behind words of its own.
  if (is.character(columns)) {
    return(columns)
  }
  data <- list2DF(lapply(columns, as_ordered_labels))
  terms <- stats::terms(stats::reformulate(paste0("`", names(data), "`", collapse = " * ")))
  emmeans::recover_data(call("fit_scores"), terms, na.action = NULL, data = data)
}

#' @rawNamespace S3method(emmeans::emm_basis, opinionscores_fit, condition_basis)
condition_basis <- function(object, trms, xlev, grid, ..., contents = "new") {
  factors <- all.vars(trms)
  columns <- grouping_columns(object, rlang::quo(!!factors), call = NULL)
  model <- condition_model(object, columns, contents, call = NULL)
  k <- length(model$labels)
  result <- estimate_contrasts(model, contrasts_of(seq_len(k)))
  warn_of_imbalance(model, result, identity, function(row) name_some(model$labels[row]))

  # One more coefficient, which is unknown, stands for every combination that has no stimulus.
  both <- Map(c, lapply(model$keys, as_labels), lapply(grid[factors], as.character))
  place <- pmin(number_conditions(both)$condition[-seq_len(k)], k + 1)
  estimate <- c(result$estimate, NA)
  basis <- diag(k + 1)
  known <- which(!is.na(estimate))
  covariance <- nearest_covariance(condition_covariance(model, known))
  warn_of_unknown_conditions(model, result$error)
  list(
    X = basis[place, , drop = FALSE], bhat = estimate,
    nbasis = basis[, -known, drop = FALSE],
    V = pool_within_terms(covariance, lapply(model$keys, `[`, known)),
    dffun = function(k, dfargs) dfargs$df(k),
    dfargs = list(df = function(coefficients) {
      row <- replace(numeric(k), known, coefficients)
      estimate_contrasts(model, contrasts_of_matrix(rbind(row)))$df
    }),
    misc = list(
      estHook = function(object, ...) estimate_rows(object, model),
      vcovHook = function(object, ...) covariance_of_rows(object, covariance)
    )
  )
}

# emmeans builds its grid before it looks at what was asked, and does not pass that on. A grid of
# all the votes' columns would be mostly empty, so the question is read from the call.
factors_asked_for <- function() {
  for (frame in rev(seq_len(sys.nframe()))) {
    if (identical(sys.function(frame), emmeans::emmeans)) {
      asked <- c(variables_of(sys.frame(frame)$specs), sys.frame(frame)$by)
      at <- eval(quote(list(...)), sys.frame(frame))[["at"]]
      asked <- setdiff(c(asked, names(at)), c("1", "."))
      if (length(asked) > 0) {
        return(asked)
      }
    }
  }
  "condition"
}

variables_of <- function(specs) {
  if (inherits(specs, "formula")) {
    all.vars(specs[[length(specs)]])
  } else if (is.list(specs)) {
    unlist(lapply(specs, variables_of))
  } else if (is.character(specs)) {
    specs
  }
}

as_ordered_labels <- function(x) {
  order <- if (is.character(x)) unique(x) else sort(unique(x))
  factor(as_labels(x), unique(as_labels(order)))
}

# Variances found pair by pair need not fit one matrix, which `vcov()` of a grid must give.
nearest_covariance <- function(covariance) {
  covariance[is.na(covariance)] <- 0
  parts <- eigen(covariance, symmetric = TRUE)
  parts$vectors %*% (pmax(parts$values, 0) * t(parts$vectors))
}

# A joint test inverts the covariance as if it were known. From a few contents its small directions
# are mere chance, and would make nearly every test significant. So each term of the factorial gets
# its mean variance in all its directions.
pool_within_terms <- function(covariance, keys) {
  terms <- unlist(lapply(seq_along(keys), utils::combn, x = length(keys), simplify = FALSE), FALSE)
  cells <- lapply(terms, function(term) number_conditions(keys[term])$condition)
  cells <- c(list(rep(1L, nrow(covariance))), cells)
  indicators <- lapply(cells, function(cell) outer(cell, seq_len(max(cell)), `==`))
  decomposed <- qr(do.call(cbind, indicators))
  term <- rep(seq_along(cells), vapply(indicators, ncol, 0L))[decomposed$pivot]
  directions <- qr.Q(decomposed)
  variance <- colSums(directions * (covariance %*% directions))
  directions %*% (stats::ave(variance, term[seq_along(variance)]) * t(directions))
}

covariance_of_rows <- function(grid, covariance) {
  unknown <- is.na(grid@bhat)
  coefficients <- drop_rounding(grid@linfct)
  coefficients[!drop(abs(coefficients) %*% unknown) %in% 0, ] <- NA
  coefficients <- coefficients[, !unknown, drop = FALSE]
  coefficients %*% tcrossprod(covariance, coefficients)
}

# Coefficients that should cancel may leave a rounding error.
drop_rounding <- function(coefficients) {
  replace(coefficients, abs(coefficients) < 1e-12 * apply(abs(coefficients), 1, max), 0)
}

# The estimate, error and degrees of freedom of each shown row of an emmGrid.
estimate_rows <- function(grid, model) {
  shown <- grid@misc$display
  rows <- if (length(shown) == nrow(grid@linfct)) which(shown) else seq_len(nrow(grid@linfct))
  coefficients <- drop_rounding(grid@linfct[rows, , drop = FALSE])
  unknown <- is.na(grid@bhat)
  estimable <- drop(abs(coefficients) %*% unknown) %in% 0
  coefficients[!estimable, ] <- 0
  errors <- estimate_contrasts(model, contrasts_of_matrix(coefficients))
  estimate <- drop(coefficients %*% replace(grid@bhat, unknown, 0)) +
    (grid@grid$.offset.[rows] %||% 0)
  cbind(replace(estimate, !estimable, NA), errors$error, errors$df)
}
