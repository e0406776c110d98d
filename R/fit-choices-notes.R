# What needs the user's attention in a fit of choices.

note_choice_fit <- function(fit, index) {
  c(
    note_unused_choices(fit, index), note_choice_groups(fit),
    note_separated_stimuli(fit, index), note_choosers(fit, index), note_grades(fit),
    note_order(fit, index), note_choice_solver(fit$method, fit$model)
  )
}

note_unused_choices <- function(fit, index) {
  same <- which(index$first == index$second)
  unscored <- fit$stimuli$stimulus[fit$stimuli$n == 0]
  c(
    if (length(same) > 0) {
      is_unused <- is.na(fit$model$lean$estimate)
      new_diagnostic(
        "self_comparison",
        paste0(
          if (is_unused) "Left out: " else "Used only for the position bias: ",
          count_of(length(same), "choice"), " between a stimulus and itself (",
          name_places(same, "row"), ")."
        ),
        "If these are different stimuli, name them by more columns in `first` and `second`.",
        warning_if(is_unused)
      )
    },
    if (length(unscored) > 0) {
      new_diagnostic(
        "unscored",
        paste0(
          "No kept subject compared ", count_stimuli(unscored), " with another: the score is NA."
        ),
        "Collect more choices, or use `screen = \"none\"` to keep everyone."
      )
    }
  )
}

note_choice_groups <- function(fit) {
  stimuli <- fit$stimuli
  begins <- match(seq_len(max(stimuli$group)), stimuli$group)
  content <- stimuli[["content"]][begins] %||% character(length(begins))
  is_split <- content %in% content[duplicated(content)]
  lacking <- setdiff(seq_along(begins), stimuli$group[stimuli$condition %in% fit$reference])
  c(
    if (any(is_split)) {
      new_diagnostic(
        "unconnected",
        paste0(
          "No comparison links ", count_of(sum(is_split), "group"), " of stimuli (beginning with ",
          name_some(stimuli$stimulus[begins[is_split]], 3),
          "). Each has its own zero, so scores compare only within a group."
        ),
        "Compare some stimuli across the groups, or name the `content` if they are contents."
      )
    },
    if (length(fit$reference) > 0 && length(lacking) > 0) {
      new_diagnostic(
        "no_reference",
        paste0(
          "The reference is missing from ", count_of(length(lacking), "group"),
          " of stimuli (beginning with ", name_some(stimuli$stimulus[begins[lacking]], 3),
          "). These are centred on their mean."
        ),
        "Give the label of each content's reference in `reference`."
      )
    }
  )
}

# A content with a few choices nearly always has a stimulus that never lost. That is no fault where
# the contents together give the conditions an estimate.
note_separated_stimuli <- function(fit, index) {
  notes <- note_separation(fit$method, fit$stimuli)
  if (is.null(notes) || !anyDuplicated(fit$stimuli$condition)) {
    return(notes)
  }
  if (any(scale_pooled(fit, index)$stimuli$separated)) {
    return(notes)
  }
  new_diagnostic(
    "separated",
    paste0(
      "Within their contents, ", count_stimuli(fit$stimuli$stimulus[fit$stimuli$separated]),
      " never won or never lost, and a weak prior keeps their scores finite."
    ),
    "The scores of `conditions()` need no prior.", "remark"
  )
}

# `stimuli` has the labels in `stimulus`, and the core's flags in `separated`.
note_separation <- function(method, stimuli) {
  separated <- stimuli$stimulus[stimuli$separated]
  if (length(separated) > 0) {
    new_diagnostic(
      "separated",
      paste0(
        "The \"", method, "\" estimate does not exist: ", count_stimuli(separated),
        " never won or never lost against the rest. A weak prior keeps the scores finite wherever ",
        "this is so."
      ),
      "Use `method = \"calibrated\"`, whose intervals allow for this."
    )
  }
}

note_choosers <- function(fit, index) {
  panel <- fit$subjects
  if (sum(!panel$excluded) == 1) {
    taken <- if (identical(index$sample, index$subject)) "choices" else "trials"
    new_diagnostic(
      "one_subject",
      paste(
        if (anyNA(panel$subject)) "No one knows who chose," else "There is one subject,",
        "so", taken, "are taken as independent. The intervals leave out how tastes differ."
      ),
      "To speak of a panel, give the choices of several subjects, with the `subject` of each.",
      severity = warning_if(fit$method == "calibrated")
    )
  }
}

# The order may be fixed within each content, and still vary for the conditions.
note_order <- function(fit, index) {
  if (fit$method == "calibrated" && is.na(fit$model$lean$estimate)) {
    is_fixed <- is_graded(fit) || is.na(scale_pooled(fit, index)$model$lean$estimate)
    new_diagnostic(
      "fixed_order",
      paste0(
        "Under a tenth of the choices depart from one fixed order of presentation, so a position ",
        "bias cannot be told from quality. Any such bias is in the scores",
        if (!is_fixed) " of stimuli, though not in those of conditions", "."
      ),
      "If the order varied, give the stimuli in `first` and `second` as they were shown.", "remark"
    )
  }
}

note_choice_solver <- function(method, model) {
  c(
    if (!model$converged) {
      new_diagnostic(
        "not_converged",
        paste0(
          "The \"", method, "\" fit of the choices stopped unconverged after ",
          count_of(model$iterations, "round"), "."
        ),
        "Raise `max_iterations` in `score_control()`."
      )
    },
    if (model$drawn) {
      new_diagnostic(
        "drawn",
        "Over 1,000 stimuli share a scale, so their errors come from random draws.",
        "They are good to a few per cent, and the intervals allow for that.",
        severity = "remark"
      )
    }
  )
}

# The conditions are scaled in a fit of their own, when a table asks for them.
note_unlinked <- function(labels, group) {
  if (max(group) > 1) {
    new_diagnostic(
      "unconnected",
      paste0(
        "No comparison links ", count_of(max(group), "group"), " of conditions (beginning with ",
        name_some(labels[match(seq_len(max(group)), group)], 3),
        "). Each has its own zero, so scores and ranks compare only within a group."
      ),
      "If the contents went through the same conditions, give these the same labels in all."
    )
  }
}

note_grades <- function(fit) {
  lean <- fit$model$lean
  is_clear <- isTRUE(abs(lean$estimate) > core_t_multiplier(0.95, lean$df) * lean$error)
  c(
    if (!is.null(grade_of(fit$choices)) && !is_graded(fit)) {
      new_diagnostic(
        "grades_unused", paste0("The \"", fit$method, "\" method uses only the sign of a grade."),
        "The default method uses its size too.", "remark"
      )
    },
    if (is_graded(fit) && is_clear && abs(lean$estimate) > largest_condition_gap(fit$stimuli)) {
      new_diagnostic(
        "position", "The position bias is larger than any difference between conditions.",
        "If the grades were already turned to favour one system, put that one in `second`.",
        "remark"
      )
    }
  )
}

largest_condition_gap <- function(stimuli) {
  scored <- stimuli$n > 0
  diff(range(mean_by(stimuli$estimate[scored], number_values(stimuli$condition[scored]))))
}
