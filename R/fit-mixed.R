# Linear mixed models, by the core's REML.

# A covariance matrix of more estimates has over a million pairs.
most_modelled <- 1414

# `fixed` is a sparse matrix of full rank. `terms` is a named list of sparse matrices or of vectors
# of levels, which need not hold the noise. Of terms that cannot be told apart, the first is kept,
# and the others' variance is NA. `of_subjects` says which terms are nested in subjects. Gives the
# fixed effects' `estimate` and `covariance`, the terms' `variances`, and the
# `covariance_of_variances` of those above 0 where the fit `is_exact`.
fit_mixed <- function(score, fixed, terms, of_subjects = rep(TRUE, length(terms))) {
  unit <- spread_of(score)
  terms <- lapply(c(list(residual = seq_along(score)), terms), function(term) {
    if (is.list(term)) term else indicators(number_values(term))
  })
  found <- within_limits(core_fit_mixed(score / unit, fixed, terms, c(TRUE, of_subjects)))
  names(found$variances) <- names(terms)
  powers <- c(estimate = 1, covariance = 2, variances = 2, covariance_of_variances = 4)
  found[names(powers)] <- Map(`*`, found[names(powers)], unit^powers)
  found
}

# The standard deviation, without overflow, or 1 if nothing varies.
spread_of <- function(x) {
  x <- x - x[1]
  largest <- max(abs(x))
  if (largest > 0) largest * stats::sd(x / largest) else 1
}

within_limits <- function(code) {
  withCallingHandlers(code, "std::length_error" = function(error) raise_too_large_model())
}

raise_too_large_model <- function() {
  raise_error(
    "too_large",
    c(
      "The mixed model of these votes is too large.",
      i = "With a standard method, leave out {.arg variance} and {.arg subjects}, or use
           {.code method = \"calibrated\"}. Otherwise take fewer conditions."
    ),
    call = NULL
  )
}
