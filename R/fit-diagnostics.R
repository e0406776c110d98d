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
  is_collapsed <- length(collapsed) > 0
  c(
    diagnose_if(
      is_collapsed && adjusts(fit), "collapsed",
      "The votes of {count_and_name(collapsed, 'subject')} agree too well to be independent: the
       scores are pulled towards them, and the confidence intervals are too short.",
      "Check for votes that were copied from one subject to another, or are all the same."
    ),
    diagnose_if(
      is_collapsed && !adjusts(fit), "collapsed",
      "In the \"{fit$method}\" fit the inconsistency of {count_and_name(collapsed, 'subject')}
       collapsed to 0: the scores copy their votes, and the confidence intervals are too short.",
      "Use `method = \"calibrated\"`, which is made for small panels and sparse tests."
    ),
    diagnose_if(
      !fit$model$converged, "not_converged",
      "The \"{fit$method}\" fit did not converge in {count_of(fit$model$iterations, 'iteration')}.",
      if (is_collapsed) {
        "A collapse slows it down: mend that first."
      } else {
        "Raise `max_iterations` in `score_control()`."
      }
    )
  )
}

diagnose_links <- function(fit) {
  stimuli <- fit$stimuli
  groups <- max(stimuli$group)
  # As in a Latin square, where every group has every condition.
  share_conditions <- groups > 1 && length(unique(stimuli[["condition"]])) > 1 &&
    is_crossed(stimuli$group, stimuli$condition)
  c(
    diagnose_if(
      groups > 1 && !is_anonymous(fit$votes) && !isTRUE(fit$model$biases_modelled), "unconnected",
      "The votes form {count_of(groups, 'group')} that share no subject or stimulus (beginning with
       {name_some(stimuli$stimulus[match(seq_len(groups), stimuli$group)], 3)}). They cannot place
       one group against another, so all are taken to be equally severe.",
      if (share_conditions) {
        "This concerns single stimuli. The groups share their conditions, so those compare well."
      } else {
        "To compare groups with confidence, let them share some subjects or stimuli."
      },
      severity = warning_if(has_component(fit, "bias") && !share_conditions)
    ),
    diagnose_if(
      fit$model$weakly_linked, "weakly_linked",
      "The subjects are linked by so few votes that the standard errors of their biases did not
       converge: confidence intervals may be too short between stimuli far apart.",
      "Use `method = \"calibrated\"`, or fit linked parts of the test alone."
    )
  )
}

# Only the first of these that holds is reported.
diagnose_noise <- function(fit) {
  diagnose_if(
    fit$model$saturated, "saturated",
    "The scores and biases use up every vote, and none is left to measure the noise with:
     confidence intervals and inconsistencies are NA.",
    "The subject model needs at least two subjects who both rate two stimuli."
  ) %||% diagnose_if(
    fit$model$noise_free, "noise_free",
    "The fit explains every vote exactly, so no noise can be measured: confidence intervals
     {if (has_component(fit, 'inconsistency')) 'and inconsistencies are NA' else 'have no width'}.",
    "Check that the scores are single votes, not means or copies."
  ) %||% diagnose_if(
    fit$model$confounded, "confounded",
    "In these votes bias is confounded with noise. All of it counts as noise, and biases are 0.",
    "To estimate bias, at least two subjects must both rate two stimuli."
  )
}

diagnose_scores <- function(fit) {
  stimuli <- fit$stimuli
  single <- if (!has_component(fit, "inconsistency")) stimuli$n == 1 & !stimuli$rescued
  unanimous <- which(stimuli$error == 0 & stimuli$scatter == 0 & !fit$model$noise_free)
  c(
    diagnose_if(
      length(unanimous) > 0, "zero_width",
      "The votes on {count_stimuli(stimuli$stimulus[unanimous])} are all the same, so
       \"{fit$method}\" gives a confidence interval of zero width, which overstates what they
       show.",
      "`method = \"calibrated\"` takes the noise from the subjects' other votes.",
      severity = "remark"
    ),
    diagnose_if(
      any(stimuli$n == 0), "unscored",
      "All subjects of {count_stimuli(stimuli$stimulus[stimuli$n == 0])} were excluded, so the
       \"{fit$method}\" score is NA.",
      "Use `screen = \"none\"` to keep everyone."
    ),
    diagnose_if(
      any(stimuli$rescued), "rescued",
      "All subjects of {count_stimuli(stimuli$stimulus[stimuli$rescued])} were excluded. The score
       is the mean of their votes, with a wide confidence interval.",
      "Collect more votes on these stimuli."
    ),
    diagnose_if(
      any(single), "single_vote",
      "One vote gives \"{fit$method}\" no confidence interval: it is NA for
       {count_stimuli(stimuli$stimulus[single])}.",
      "`method = \"calibrated\"` takes the noise from the subject's other votes."
    )
  )
}

diagnose_grouping <- function(votes) {
  diagnose_if(
    inherits(votes, "grouped_df"), "grouped",
    "The votes are grouped by {name_some(setdiff(names(attr(votes, 'groups')), '.rows'))}, but one
     fit pools all groups.",
    "`ungroup()` the votes. To fit each group alone, then name these columns in `by`."
  )
}

diagnose_contents <- function(fit) {
  diagnose_if(
    has_unequal_contents(fit$stimuli), "unequal_contents",
    "The conditions were not all rated on the same contents.",
    if (adjusts(fit)) {
      "`conditions()` adjusts for that, as far as they share contents."
    } else {
      "`conditions()` adjusts for that only with `method = \"calibrated\"`."
    },
    severity = "remark"
  )
}

has_unequal_contents <- function(stimuli) {
  known <- !is.na(stimuli[["content"]]) & !is.na(stimuli[["condition"]])
  any(known) && !is_crossed(stimuli$content[known], stimuli$condition[known])
}
