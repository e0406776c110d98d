# The one table of methods.
#
# `core` is the name under which a file in src/core registers the estimator. `components` are the
# kinds of parameter that it estimates, and `intervals` those that quality() offers. `screen` is its
# own rule, and `remove_bias` says that the bias is removed before screening, as in P.913.
# `adjusts` says that conditions() counts subjects alike and adjusts for subjects and contents.
# `response` names how it makes a vote of a quality and a bias; see fit-response.R.
new_method <- function(core, title, components = c("quality", "bias", "inconsistency"),
                       intervals = c("model", "stimulus"), screen = "none", remove_bias = FALSE,
                       adjusts = FALSE, response = "additive", tolerance = 1e-8,
                       max_iterations = 1000) {
  as.list(environment())
}

score_methods <- list(
  calibrated = new_method(
    "calibrated", "subject model with shrinkage",
    intervals = "model", screen = "attention", adjusts = TRUE
  ),
  ap = new_method("ap", "subject model, alternating projection"),
  nr = new_method("nr", "subject model, Newton-Raphson", tolerance = 1e-9, max_iterations = 10000),
  mos = new_method("mos", "mean opinion score", "quality"),
  bt500 = new_method("mos", "mean opinion score after screening", "quality", screen = "kurtosis"),
  p913 = new_method(
    "mos", "mean opinion score after bias removal and screening", c("quality", "bias"),
    screen = "kurtosis", remove_bias = TRUE
  ),
  content = new_method(
    "content", "subject model with content ambiguity",
    c("quality", "bias", "inconsistency", "ambiguity"),
    max_iterations = 10000
  ),
  bounded = new_method(
    "bounded", "subject model on the votes' scale",
    intervals = "model", screen = "attention", adjusts = TRUE, response = "bounded",
    tolerance = 1e-6
  )
)

adjusts <- function(fit) {
  isTRUE(fit[["adjusts"]])
}

has_component <- function(fit, component) {
  component %in% score_methods[[fit$method]]$components
}
