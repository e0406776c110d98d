# The scores of quality(pool = TRUE): `estimate`, `error` and `df` for each stimulus.
pooled_scores <- function(fit, call = rlang::caller_env()) {
  fit <- open_fit(fit, call = call)
  stimuli <- stimuli_of(fit)
  traits <- Filter(has_kin, lapply(stimuli[trait_names(stimuli)], number_classes))
  if (length(traits) == 0) {
    raise_error(
      "column",
      c(
        "Pooling needs a column {.field condition} or {.field content} with two values or more,
         and stimuli that share one.",
        i = "Name it with {.code condition = } or {.code content = } in {.fn as_votes} or
             {.fn read_votes}."
      ),
      call = call
    )
  }
  index <- weighted_index(fit)
  model <- list(
    estimate = response_of(method_of(fit))$unshrunk(fit, index, vote_term("residual", fit, index)),
    least_error = ifelse(stimuli$rescued, stimuli$error, 0),
    bias_removed = has_component(fit, "bias")
  )
  pooled <- core_pool(index, model, traits)
  signal_pool_fault(pooled$fault, call)
  pooled$error <- sqrt(pooled$error^2 + error_shared_by_content(fit)^2)
  pooled[c("estimate", "error", "df")]
}

# All difference scores of a content err with its reference, so pooling cannot remove that.
error_shared_by_content <- function(fit) {
  noise <- attr(votes_of(fit), "differenced", exact = TRUE)$noise
  content <- stimuli_of(fit)[["content"]] %||% NA
  error <- zero_if_unknown(as.double(noise$error)[match(content, noise$content)])
  pmax(abs(error), common_reference_error(fit) %||% 0)
}

has_kin <- function(classes) {
  max(classes) > 1 && max(classes) < length(classes)
}

signal_pool_fault <- function(fault, call) {
  switch(fault,
    no_noise = raise_error(
      "too_few",
      c(
        "These votes show no noise, so there is no telling how far to pool their scores.",
        i = "Pooling needs stimuli with two subjects or more, who sometimes disagree."
      ),
      call = call
    ),
    too_tangled = raise_error(
      "too_large",
      c(
        "There are too many conditions and contents, too freely mixed, to pool over both.",
        i = "Leave the column {.field content} out of the votes, or make its classes fewer."
      ),
      call = call
    ),
    not_converged = raise_warning("not_converged", c(
      "The variances behind the pooled scores did not converge.",
      i = "Check that the conditions and the contents are not the same classes under two names."
    ))
  )
}
