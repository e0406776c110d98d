# What needs the user's attention in a fit.

diagnose_fit <- function(fit) {
  c(
    diagnose_solver(fit), diagnose_links(fit), diagnose_noise(fit), diagnose_scores(fit),
    diagnose_contents(fit)
  )
}

# Of votes or choices: what the attention rule could not settle.
diagnose_unjudged <- function(fit) {
  if ("attention" %in% fit$rule) {
    panel <- fit$subjects
    c(
      diagnose_spared(panel$subject, panel$flag, if (is_choice_fit(fit)) "opposed" else "minority"),
      if (!"gold" %in% fit$rule) diagnose_sparse_crowd(panel$n, length(fit$stimuli$n))
    )
  }
}

diagnose_solver <- function(fit) {
  collapsed <- fit$subjects$subject[fit$subjects$collapsed]
  c(
    if (length(collapsed) > 0) diagnose_collapse(fit$method, collapsed),
    if (!fit$model$converged) {
      new_diagnostic(
        "not_converged",
        paste0(
          "The \"", fit$method, "\" fit did not converge in ",
          count_of(fit$model$iterations, "iteration"), "."
        ),
        if (length(collapsed) > 0) {
          "A collapse slows it down: mend that first."
        } else {
          "Raise `max_iterations` in `score_control()`."
        }
      )
    }
  )
}

diagnose_collapse <- function(method, collapsed) {
  who <- count_and_name(collapsed, "subject")
  if (score_methods[[method]]$adjusts) {
    return(new_diagnostic(
      "collapsed",
      paste0(
        "The votes of ", who, " agree too well to be independent: the scores are pulled towards ",
        "them, and the confidence intervals are too short."
      ),
      "Check for votes that were copied from one subject to another, or are all the same."
    ))
  }
  new_diagnostic(
    "collapsed",
    paste0(
      "In the \"", method, "\" fit the inconsistency of ", who,
      " collapsed to 0: the scores copy their votes, and the confidence intervals are too short."
    ),
    "Use `method = \"calibrated\"`, which is made for small panels and sparse tests."
  )
}

diagnose_links <- function(fit) {
  groups <- max(fit$stimuli$group)
  c(
    if (groups > 1 && !is_anonymous(fit$votes) && !isTRUE(fit$model$biases_modelled)) {
      first <- fit$stimuli$stimulus[match(seq_len(groups), fit$stimuli$group)]
      is_linked <- share_conditions(fit$stimuli)
      new_diagnostic(
        "unconnected",
        paste0(
          "The votes form ", count_of(groups, "group"), " that share no subject or stimulus ",
          "(beginning with ", name_some(first, 3),
          "). They cannot place one group against another, so all are taken to be equally severe."
        ),
        if (is_linked) {
          "This concerns single stimuli. The groups share their conditions, so those compare well."
        } else {
          "To compare groups with confidence, let them share some subjects or stimuli."
        },
        severity = warning_if(has_component(fit, "bias") && !is_linked)
      )
    },
    if (fit$model$weakly_linked) {
      new_diagnostic(
        "weakly_linked",
        paste(
          "The subjects are linked by so few votes that the standard errors of their biases did",
          "not converge: confidence intervals may be too short between stimuli far apart."
        ),
        "Use `method = \"calibrated\"`, or fit linked parts of the test alone."
      )
    }
  )
}

# As in a Latin square, where every group has every condition.
share_conditions <- function(stimuli) {
  condition <- stimuli[["condition"]]
  n_conditions <- length(unique(condition))
  n_conditions > 1 &&
    max(cross_groups(stimuli$group, condition)) == n_conditions * max(stimuli$group)
}

diagnose_noise <- function(fit) {
  model <- fit$model
  if (model$saturated) {
    new_diagnostic(
      "saturated",
      paste(
        "The scores and biases use up every vote, and none is left to measure the noise with:",
        "confidence intervals and inconsistencies are NA."
      ),
      "The subject model needs at least two subjects who both rate two stimuli."
    )
  } else if (model$noise_free) {
    new_diagnostic(
      "noise_free",
      paste(
        "The fit explains every vote exactly, so no noise can be measured: confidence intervals",
        if (has_component(fit, "inconsistency")) "and inconsistencies are NA." else "have no width."
      ),
      "Check that the scores are single votes, not means or copies."
    )
  } else if (model$confounded) {
    new_diagnostic(
      "confounded",
      "These votes cannot tell bias from noise. All of it counts as noise, and biases are 0.",
      "To estimate bias, at least two subjects must both rate two stimuli."
    )
  }
}

diagnose_scores <- function(fit) {
  stimuli <- fit$stimuli
  single <- if (!has_component(fit, "inconsistency")) stimuli$n == 1 & !stimuli$rescued
  unanimous <- which(stimuli$error == 0 & stimuli$scatter == 0 & !fit$model$noise_free)
  c(
    if (length(unanimous) > 0) {
      new_diagnostic(
        "zero_width",
        paste0(
          "The votes on ", count_stimuli(stimuli$stimulus[unanimous]), " are all the same, so \"",
          fit$method, "\" gives a confidence interval of zero width, ",
          "which overstates what they show."
        ),
        "`method = \"calibrated\"` takes the noise from the subjects' other votes.",
        severity = "remark"
      )
    },
    if (any(stimuli$n == 0)) {
      new_diagnostic(
        "unscored",
        paste0(
          "All subjects of ", count_stimuli(stimuli$stimulus[stimuli$n == 0]),
          " were excluded, so the \"", fit$method, "\" score is NA."
        ),
        "Use `screen = \"none\"` to keep everyone."
      )
    },
    if (any(stimuli$rescued)) {
      new_diagnostic(
        "rescued",
        paste0(
          "All subjects of ", count_stimuli(stimuli$stimulus[stimuli$rescued]),
          " were excluded. The score is the mean of their votes, with a wide confidence interval."
        ),
        "Collect more votes on these stimuli."
      )
    },
    if (any(single)) {
      new_diagnostic(
        "single_vote",
        paste0(
          "One vote gives \"", fit$method, "\" no confidence interval: it is NA for ",
          count_stimuli(stimuli$stimulus[single]), "."
        ),
        "`method = \"calibrated\"` takes the noise from the subject's other votes."
      )
    }
  )
}

diagnose_grouping <- function(votes) {
  if (inherits(votes, "grouped_df")) {
    groups <- setdiff(names(attr(votes, "groups")), ".rows")
    new_diagnostic(
      "grouped",
      paste0("The votes are grouped by ", name_some(groups), ", but one fit pools all groups."),
      "To fit each alone, `split()` the votes first. To pool them, `ungroup()` them."
    )
  }
}

diagnose_contents <- function(fit) {
  if (has_unequal_contents(fit$stimuli)) {
    new_diagnostic(
      "unequal_contents", "The conditions were not all rated on the same contents.",
      if (adjusts(fit)) {
        "`conditions()` adjusts for that, as far as they share contents."
      } else {
        "`conditions()` adjusts for that only with `method = \"calibrated\"`."
      },
      severity = "remark"
    )
  }
}

has_unequal_contents <- function(stimuli) {
  if (is.null(stimuli[["content"]]) || is.null(stimuli[["condition"]])) {
    return(FALSE)
  }
  known <- !is.na(stimuli$content) & !is.na(stimuli$condition)
  content <- match(stimuli$content[known], unique(stimuli$content[known]))
  condition <- match(stimuli$condition[known], unique(stimuli$condition[known]))
  contents <- as.double(max(content, 0))
  length(unique(content + contents * condition)) < contents * max(condition, 0)
}
