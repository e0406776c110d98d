# The parts of a report that are its own where the fit is one of choices.

# NULL where there are none, which leaves the entry out of the design.
count_labels <- function(x) {
  if (!all(is.na(x))) format_count(length(unique(stats::na.omit(x))))
}

gather_of_choices <- function(fit, overview, ...) {
  choices <- choices_of(fit)
  size <- overview$glance
  known <- !anyNA(choices$subject)
  share <- function(answer) sprintf("%.1f%%", 100 * mean(choices$choice == answer))
  list(
    panel = if (known) overview$subjects,
    design = c(
      "Choices" = format_count(nrow(choices)), "Subjects" = count_labels(choices$subject[known]),
      "Contents" = count_labels(choices[["content"]]),
      "Conditions" = count_labels(overview$quality$condition), "First chosen" = share("first"),
      "Second chosen" = share("second"), "Ties" = share("tie")
    ),
    diagnostics = if (isTRUE(sign(size$lean.low) == sign(size$lean.high))) {
      sprintf(
        "The stimulus shown %s had a position bias of %.2f %s. The scores allow for that.",
        if (size$lean > 0) "first" else "second", abs(size$lean), choice_unit(fit)
      )
    }
  )
}

describe_choice_estimator <- function(fit) {
  textbook <- "by maximum likelihood, counting a tie as half a win. The confidence intervals of
    single stimuli take all choices as independent."
  c(
    switch(if (is_graded(fit)) "graded" else method_of(fit),
      graded = "Each grade was modelled as the difference of two scores, plus a position bias where
        the order varied, plus random effects of the subject and of the content on both stimuli.
        This linear mixed model was fitted by REML, and its standard errors were combined with
        cluster-robust ones.",
      thurstone = paste("The choices were scaled with Thurstone's case V model", textbook),
      "bradley-terry" = paste("The choices were scaled with the Bradley-Terry model", textbook),
      "The choices were scaled with Thurstone's case V model under a weak prior, with a threshold
       for any ties and, where the order varied, a position bias. The confidence intervals
       count subjects as the sample."
    ),
    paste0(
      "Scores are in ", choice_unit(fit), ", with 0 for the ",
      if (is.null(settings_of(fit)$reference)) "mean" else "reference",
      " of the stimuli that were compared."
    )
  )
}

state_grade <- function(fit, conf.level, question) {
  c(
    paste0("The CMOS is ", state_cmos(fit, conf.level, question$contents), "."),
    if (is.na(overall_of(fit)$lean$estimate)) {
      "That is the mean grade by which one system is better, with any position bias included."
    } else {
      "That is the mean grade by which one system is better, whichever was presented first."
    },
    if (is.null(settings_of(fit)$reference)) {
      "The two scores are centred on 0, so each is half of the CMOS."
    }
  )
}
