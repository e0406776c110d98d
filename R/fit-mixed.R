# Linear mixed models, by the core's REML.

# A covariance matrix of more estimates has over a million pairs.
most_modelled <- 1414

# The fixed effects of `score ~ 0 + fixed + (1 | random)`. `fixed` numbers its levels from 1.
fit_random_intercepts <- function(score, fixed, random) {
  unit <- spread_of(score)
  terms <- list(residual = indicators(seq_along(score)), random = indicators(number_values(random)))
  unit * within_limits(core_fixed_effects(score / unit, indicators(fixed), terms))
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
  raise_error("too_large", call = NULL, c(
    "The mixed model of these votes is too large.",
    i = "With a standard method, leave out {.arg variance} and {.arg subjects}, or use
         {.code method = \"calibrated\"}. Otherwise take fewer conditions."
  ))
}
