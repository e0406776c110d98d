# Likelihoods compare only between fits that kept the same votes.

#' @rdname fit-generics
#' @importFrom stats AIC BIC
#' @export
AIC.opinionscores_fit <- function(object, ..., k = 2) {
  warn_of_unequal_votes(list(object, ...))
  NextMethod()
}

#' @rdname fit-generics
#' @export
BIC.opinionscores_fit <- function(object, ...) {
  warn_of_unequal_votes(list(object, ...))
  NextMethod()
}

warn_of_unequal_votes <- function(models) {
  fits <- Filter(function(model) inherits(model, "opinionscores_fit"), models)
  if (length(fits) < 2) {
    return()
  }
  kept <- lapply(fits, function(fit) {
    votes <- fit$votes[!fit$votes$subject %in% fit$subjects$subject[fit$subjects$excluded], ]
    rows <- order(votes$subject, votes$stimulus, votes$score, method = "radix")
    lapply(.subset(votes, required_roles), `[`, rows)
  })
  if (length(unique(kept)) > 1) {
    raise_warning("unequal_votes", c(
      "These fits kept different votes ({name_some(vapply(kept, function(x) length(x$score), 0))}),
       so their likelihoods do not compare: dropping votes lowers AIC and BIC.",
      i = "Give them the same votes and {.arg screen}, or use
           {.code compare_methods(holdout = TRUE)}."
    ))
  }
}
