# What needs the user's attention in a fit.

note_fit <- function(fit) {
  c(note_solver(fit), note_links(fit), note_noise(fit), note_stimuli(fit))
}

note_solver <- function(fit) {
  collapsed <- fit$subjects$subject[fit$subjects$collapsed]
  c(
    if (length(collapsed) > 0) note_collapse(fit$method, collapsed),
    if (!fit$model$converged) {
      new_note(
        "not_converged",
        paste0(
          "The \"", fit$method, "\" fit did not converge in ",
          count_of(fit$model$iterations, "round"), "."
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

note_collapse <- function(method, collapsed) {
  calibrated <- method == "calibrated"
  new_note(
    "collapsed",
    paste0(
      "In the \"", method, "\" fit the inconsistency of ", count_and_name(collapsed, "subject"),
      " collapsed", if (calibrated) " and is held at a twentieth of the usual" else " to 0",
      ": the scores copy their votes, and the intervals are too short."
    ),
    if (calibrated) {
      "Check for votes that were copied from one subject to another, or are all the same."
    } else {
      "Use `method = \"calibrated\"`, which is made for small panels and sparse tests."
    }
  )
}

note_links <- function(fit) {
  groups <- max(fit$stimuli$group)
  c(
    if (groups > 1) {
      first <- fit$stimuli$stimulus[match(seq_len(groups), fit$stimuli$group)]
      new_note(
        "unconnected",
        paste0(
          "The votes form ", count_of(groups, "group"), " that share no subject or stimulus ",
          "(beginning with ", name_some(first, 3),
          "). They cannot place one group against another, so all are taken to be equally severe."
        ),
        "To compare groups with confidence, let them share some subjects or stimuli.",
        warn = has_component(fit, "bias")
      )
    },
    if (fit$model$weakly_linked) {
      new_note(
        "weakly_linked",
        paste(
          "The subjects hang together by so few votes that the errors of their biases did not",
          "converge: intervals may be too short between stimuli far apart."
        ),
        "Use `method = \"calibrated\"`, or fit linked parts of the test alone."
      )
    }
  )
}

note_noise <- function(fit) {
  model <- fit$model
  if (model$saturated) {
    new_note(
      "saturated",
      paste(
        "The scores and biases use up every vote, and none is left to measure the noise with:",
        "intervals and inconsistencies are NA."
      ),
      "The subject model needs at least two subjects who both rate two stimuli."
    )
  } else if (model$noise_free) {
    new_note(
      "noise_free",
      paste(
        "The fit explains every vote exactly, so the noise cannot be measured: intervals",
        if (has_component(fit, "inconsistency")) "and inconsistencies are NA." else "have no width."
      ),
      "Check that the scores are single votes, not means or copies."
    )
  } else if (model$confounded) {
    new_note(
      "confounded",
      "These votes cannot tell bias from noise. All of it counts as noise, and biases are 0.",
      "To estimate bias, at least two subjects must both rate two stimuli."
    )
  }
}

note_stimuli <- function(fit) {
  stimuli <- fit$stimuli
  single <- if (!has_component(fit, "inconsistency")) stimuli$n == 1 & !stimuli$rescued
  c(
    if (any(stimuli$n == 0)) {
      new_note(
        "unscored",
        paste0(
          "All subjects of ", count_stimuli(stimuli$stimulus[stimuli$n == 0]),
          " were excluded, so the \"", fit$method, "\" score is NA."
        ),
        "Use `screen = \"none\"` to keep everyone."
      )
    },
    if (any(stimuli$rescued)) {
      new_note(
        "rescued",
        paste0(
          "All subjects of ", count_stimuli(stimuli$stimulus[stimuli$rescued]),
          " were excluded. The score is the mean of their votes, with a wide interval."
        ),
        "Collect more votes on these stimuli."
      )
    },
    if (any(single)) {
      new_note(
        "single_vote",
        paste0(
          "One vote gives \"", fit$method, "\" no interval: it is NA for ",
          count_stimuli(stimuli$stimulus[single]), "."
        ),
        "`method = \"calibrated\"` takes the noise from the subject's other votes."
      )
    }
  )
}
