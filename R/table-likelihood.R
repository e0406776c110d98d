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
    rows <- votes_of(fit)[required_roles] %||% choices_of(fit)[required_choice_roles]
    rows <- as.list(rows[!rows$subject %in% panel_of(fit)$subject[panel_of(fit)$excluded], ])
    lapply(rows, `[`, do.call(order, c(unname(rows), method = "radix")))
  })
  warn_if(
    length(unique(kept)) > 1, "unequal_votes",
    "These fits kept different votes ({name_some(vapply(kept, function(x) length(x[[1]]), 0))}),
     so their likelihoods do not compare: dropping votes lowers AIC and BIC.",
    i = "Give them the same votes and {.arg screen}, or use
         {.code compare_methods(holdout = TRUE)}."
  )
}
