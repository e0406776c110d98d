# Warnings that an answer in a table would be another under another analysis. `contrast` turns
# scores into the table's estimates, and `name` words one of its rows.

state_both <- function(what, estimate, how, other) {
  as_bullets(sprintf("%s is %.3g; %s, it is about %.3g.", what, estimate, how, other))
}

warn_of_unknown_conditions <- function(model, error) {
  if (anyNA(error)) {
    raise_warning("no_interval", c(
      "The interval is NA for {count_and_name(model$labels[is.na(error)], 'condition')}.",
      i = "A condition needs two subjects, two contents, and votes that differ.",
      i = if (model$contents == "new") "With one content, use {.code contents = \"same\"}."
    ))
  }
}

# A fit of choices has no weights, and its own note says what its exclusions change.
check_sway <- function(model, result, figures, contrast, name) {
  fit <- model$fit
  if (is_choice_fit(fit)) {
    return()
  }
  credit <- model[["credit"]]
  weighted <- if (is.null(credit)) has_component(fit, "inconsistency") else any(credit < 1)
  if (weighted || any(panel_of(fit)$excluded)) {
    other <- contrast(scores_of_everyone(model, result))
    warn_of_sway(fit, figures$estimate, other, figures$conf.high - figures$estimate, weighted, name)
  }
}

# What the compared scores would be with no subject weighted or excluded.
scores_of_everyone <- function(model, result) {
  plain <- measure_sway(model$fit, model$index)$plain
  if (model$kind == "stimulus") {
    return(plain)
  }
  mean_by_condition(plain, model) + if (adjusts(model$fit)) result$adjustment else 0
}

# `other` holds the estimates with all subjects counted alike, and `reach` the half-widths.
warn_of_sway <- function(fit, estimate, other, reach, weighted, name) {
  verdict <- function(x) sign(x) * (abs(x) > reach)
  shift <- abs(other - estimate)
  changed <- verdict(other) != verdict(estimate) | shift > notable_change * abs(estimate)
  swayed <- which(shift > reach & changed)
  # Among many pairs a few move that far by chance.
  if (length(swayed) <= sum(!is.na(reach)) / 100) {
    return()
  }
  row <- swayed[which.max((shift / reach)[swayed])]
  other_call <- if (weighted) "method = \"mos\", screen = \"none\"" else "screen = \"none\""
  raise_warning("swayed", c(
    "For {count_of(length(swayed), 'pair')}, the answer rests on
     {name_sway(weighted, any(panel_of(fit)$excluded))} subjects.",
    x = state_both(name(row), estimate[row], "with all subjects counted alike", other[row]),
    i = paste0("{.code update(fit, ", other_call, ")} gives the other answer.")
  ))
}
