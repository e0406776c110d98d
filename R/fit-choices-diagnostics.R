# What needs the user's attention in a fit of choices.

# The scale of the conditions, `pooled`, is fitted only if a diagnostic asks for it.
diagnose_choice_fit <- function(fit, index, pooled = scale_pooled(fit, index)) {
  c(
    diagnose_unused_choices(fit, index), diagnose_choice_groups(fit, pooled),
    diagnose_separated_stimuli(fit, pooled), diagnose_one_subject(fit, index),
    diagnose_graded_fit(fit), diagnose_fixed_order(fit, index, pooled),
    diagnose_choice_solver(fit$method, fit$model)
  )
}

diagnose_unused_choices <- function(fit, index) {
  same <- which(index$first == index$second)
  # A label that is only ever set against itself names a null pair, and needs no score.
  compared <- tabulate(c(index$first, index$second), length(index$stimuli)) >
    2 * tabulate(index$first[same], length(index$stimuli))
  unscored <- fit$stimuli$stimulus[fit$stimuli$n == 0 & compared]
  is_unused <- is.na(fit$model$lean$estimate)
  c(
    diagnose_if(
      length(same) > 0, "self_comparison",
      "{if (is_unused) 'Left out' else 'Used only for the position bias'}:
       {count_of(length(same), 'choice')} between a stimulus and itself
       ({name_places(same, 'row')}).",
      "If these are different stimuli, name them by more columns in `first` and `second`.",
      warning_if(is_unused)
    ),
    diagnose_if(
      length(unscored) > 0, "unscored",
      "No kept subject compared {count_stimuli(unscored)} with another: the score is NA.",
      "Collect more choices, or use `screen = \"none\"` to keep everyone."
    )
  )
}

# `labels` has the first member of each group.
count_groups <- function(labels, members) {
  named <- name_some(labels, 3)
  paste0(count_of(length(labels), "group"), " of ", members, " (beginning with ", named, ")")
}

diagnose_unconnected <- function(labels, members, ...) {
  diagnose_if(
    length(labels) > 1, "unconnected",
    "No comparison links {count_groups(labels, members)}. Each has its own zero, so scores and ranks
     compare only within a group.", ...
  )
}

diagnose_choice_groups <- function(fit, pooled) {
  stimuli <- fit$stimuli
  begins <- match(seq_len(max(stimuli$group)), stimuli$group)
  content <- stimuli[["content"]][begins] %||% character(length(begins))
  apart <- stimuli$stimulus[begins[content %in% content[duplicated(content)]]]
  is_harmless <- length(apart) > 0 && is_test_of_conditions(stimuli, pooled)
  remedy <- if (is_harmless) {
    "This concerns single stimuli. The contents together link all conditions."
  } else {
    "Compare some stimuli across the groups, or name the `content` if they are contents."
  }
  lacking <- setdiff(seq_along(begins), stimuli$group[stimuli$condition %in% fit$reference])
  c(diagnose_unconnected(apart, "stimuli", remedy, warning_if(!is_harmless)), diagnose_if(
    length(fit$reference) > 0 && length(lacking) > 0, "no_reference",
    "The reference is missing from {count_groups(stimuli$stimulus[begins[lacking]], 'stimuli')}.
     These are centred on their mean.",
    "Give the label of each content's reference in `reference`."
  ))
}

# As with a content for each prompt: most stimuli have too few choices to meet each other condition
# once, so no content was meant to be scaled alone, and together they link all conditions.
is_test_of_conditions <- function(stimuli, pooled) {
  stats::median(stimuli$n) < vctrs::vec_unique_count(stimuli$condition) &&
    max(pooled$stimuli$group) == 1
}

# The conditions are scaled in a fit of their own, when a table asks for them.
diagnose_unconnected_conditions <- function(labels, group) {
  diagnose_unconnected(
    labels[match(seq_len(max(group)), group)], "conditions",
    "If the contents went through the same conditions, give these the same labels in all."
  )
}

# A content with a few choices nearly always has a stimulus that never lost. That is no fault where
# the contents together give the conditions an estimate.
diagnose_separated_stimuli <- function(fit, pooled) {
  separated <- fit$stimuli$stimulus[fit$stimuli$separated]
  if (length(separated) == 0 || any(pooled$stimuli$separated)) {
    return(diagnose_separation(fit$method, separated))
  }
  new_diagnostic(
    "separated",
    fill_in("Within their contents, {count_stimuli(separated)} never won or never lost, and a weak
      prior keeps their scores finite."),
    "The scores of `conditions()` need no prior.", "remark"
  )
}

diagnose_separation <- function(method, separated) {
  diagnose_if(
    length(separated) > 0, "separated",
    "The \"{method}\" estimate does not exist: {count_stimuli(separated)} never won or never lost
     against the rest. A weak prior keeps the scores finite wherever this is so.",
    "Use `method = \"calibrated\"`, whose confidence intervals allow for this."
  )
}

diagnose_one_subject <- function(fit, index) {
  diagnose_if(
    sum(!fit$subjects$excluded) == 1, "one_subject",
    "{if (anyNA(index$subjects)) 'No one knows who chose' else 'There is one subject'}, so
     {if (identical(index$sample, index$subject)) 'choices' else 'trials'} are taken as independent.
     The confidence intervals leave out how subjects differ.",
    "To speak of a panel, give the choices of several subjects, with the `subject` of each.",
    warning_if(fit$method == "calibrated")
  )
}

# The order may be fixed within each content, and still vary for the conditions. A file that lists
# each pair one way may not record the order at all. One that has both orders does, and gets a
# warning.
diagnose_fixed_order <- function(fit, index, pooled) {
  if (fit$method != "calibrated" || !is.na(fit$model$lean$estimate)) {
    return(NULL)
  }
  both_win <- all(1:2 %in% index$outcome)
  in_conditions <- is_graded(fit) || is.na(pooled$model$lean$estimate)
  new_diagnostic(
    "fixed_order",
    paste0(
      if (both_win) {
        "Under a tenth of the choices depart from one fixed order of presentation"
      } else {
        "One side never wins"
      }, ", so no position bias is estimated. Any such bias is in the scores",
      if (!in_conditions) " of stimuli, though not in those of conditions", "."
    ),
    "If the order varied, give the stimuli in `first` and `second` as they were shown.",
    warning_if(both_win && in_conditions && has_both_orders(index))
  )
}

has_both_orders <- function(index) {
  condition <- number_values(index$traits$condition)
  shown <- vctrs::data_frame(a = condition[index$first], b = condition[index$second])
  any(vctrs::vec_in(shown, stats::setNames(rev(shown), names(shown))) & shown$a != shown$b)
}

diagnose_choice_solver <- function(method, model) {
  c(diagnose_solver(list(method = method, model = model)), diagnose_if(
    model$drawn, "drawn",
    "Over 1,000 stimuli share a scale, so their standard errors come from random draws.",
    "They are good to a few per cent, and the confidence intervals allow for that.", "remark"
  ))
}

diagnose_graded_fit <- function(fit) {
  if (!is_graded(fit)) {
    return(diagnose_if(
      !is.null(grade_of(fit$choices)), "grades_unused",
      "The \"{fit$method}\" method uses only the sign of a grade.",
      "The default method uses its size too.", "remark"
    ))
  }
  bias <- fit$model$lean
  half_width <- margin_of_error(bias, 0.95)
  diagnose_if(
    isTRUE(abs(bias$estimate) > max(half_width, range_of_conditions(fit))), "position",
    "The position bias is larger than any difference between conditions.",
    "If the grades were already turned to favour one system, put that one in `second`.", "remark"
  )
}

# For the pair that find_inconsistent_pair() gives.
diagnose_inconsistency <- function(labels, estimates) {
  diagnose_if(
    length(labels) > 0, "inconsistent",
    "The grades do not fit one scale: {name_some(labels[1])} less {name_some(labels[2])} is
     {signif(estimates[['joint']], 3)}, but that pair's own grades give
     {signif(estimates[['direct']], 3)}. Other differences are affected too.",
    c(
      "If an anchor's grades lie near the end of the scale, fit without its rows.",
      "For the CMOS of one pair, fit only the rows of that pair."
    ),
    facts = as.list(estimates)
  )
}

range_of_conditions <- function(fit) {
  scored <- fit$stimuli$n > 0
  diff(range(mean_by(fit$stimuli$estimate[scored], number_values(fit$stimuli$condition[scored]))))
}
