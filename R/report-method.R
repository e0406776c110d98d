# The paragraph on the method of a fit, as plain text.

# `findings` has the `fit`, the `conf.level` and the `question`, and may have the parts of a report.
describe_method <- function(findings) {
  fit <- findings$fit
  question <- findings$question
  as_paragraph(c(
    fill_in("We analysed {size_of_fit(fit)} with the R package opinionscores, version
             {format(utils::packageVersion('opinionscores'))}."),
    if (is_choice_fit(fit)) describe_choice_estimator(fit) else describe_scoring(fit),
    describe_screening(settings_of(fit), panel_of(fit)$reason),
    describe_intervals(fit, question, findings$conf.level),
    if (!is.null(question$by)) describe_ranking(fit, question),
    "The p-values of differences were adjusted for the number of pairs, after Holm (1979).",
    if (length(findings$groups) > 0) {
      "Each group of subjects was compared with the others in the mixed model, with the group as a
       factor between subjects."
    },
    if (!is.null(findings$comparison)) describe_comparison(findings$comparison)
  ))
}

as_paragraph <- function(sentences) {
  gsub("\\s+", " ", paste(sentences, collapse = " "))
}

size_of_fit <- function(fit) {
  if (is_choice_fit(fit)) {
    return(describe_choices(choices_of(fit)))
  }
  size <- glance(fit)
  describe_size(size$nobs, size$n.subjects, size$n.stimuli)
}

describe_intervals <- function(fit, question, conf.level) {
  basis <- if (question$interval == "stimulus") {
    paste0(
      "the scatter of each stimulus's residuals",
      if (method_of(fit) == "ap" && question$stimuli_subjects == "same") ", as in ITU-T P.910"
    )
  } else if ("stimulus" %in% intervals_of(fit) && has_component(fit, "inconsistency")) {
    "the subjects' inconsistencies alone (the first interval of Li et al., not the ITU's)"
  }
  paste0(
    "The ", as_per_cent(conf.level), " confidence intervals of the stimuli are for ",
    name_population(question$stimuli_subjects), if (!is.null(basis)) ", and rest on ", basis, "."
  )
}

describe_scoring <- function(fit) {
  formula <- settings_of(fit)$covariates
  covariates <- if (!is.null(formula)) labels(stats::terms(formula))
  c(
    describe_steps(votes_of(fit)),
    paste(capitalise(better_of(votes_of(fit))), "scores are better."),
    describe_estimator(method_of(fit)),
    state_labels("All scores are adjusted for the covariates", covariates, most = Inf),
    if (adjusts(fit)) {
      "In the scores of stimuli, subjects were weighted by their consistency, but only so far that
       the scores kept the spread of the plain means."
    }
  )
}

step_descriptions <- c(
  acr_hr = "Each vote was turned into a difference score, as in ITU-T P.910: the vote, less the
    subject's own vote on the hidden reference, plus the top of the scale.",
  sureal = "Each vote was turned into a difference score: the vote, less the mean vote on the hidden
    reference, plus the top of the scale.",
  live = "Each vote was turned into a difference score: the subject's own vote on the hidden
    reference, less the vote.",
  crush = "A difference score d above 5 was replaced by 7d / (2 + d).",
  remove_bias = "Each subject's mean distance from the mean opinion scores was subtracted from their
    votes, as in ITU-T P.913.",
  standardize = "Each subject's votes were standardised to a mean of 0 and a standard deviation of
    1."
)

describe_steps <- function(votes) {
  steps <- attr(votes, "steps", exact = TRUE)
  differenced <- any(steps %in% c("acr_hr", "sureal", "live"))
  c(
    unname(step_descriptions[steps]),
    if (differenced && !any(votes[["is_reference"]] %in% TRUE)) "The references were left out."
  )
}

variance_descriptions <- c(
  moderated = "Each contrast's cluster-robust variance was moderated towards that of the mixed model
    (Smyth, 2004), and has Satterthwaite's degrees of freedom.",
  pooled = "The standard errors are those of the mixed model, in which all pairs of conditions vary
    alike.",
  separate = "Each contrast has its own cluster-robust variance."
)

describe_ranking <- function(fit, question) {
  usual <- if (adjusts(fit)) "moderated" else if (!is_choice_fit(fit)) "separate"
  variance <- question[["variance"]] %||% usual
  is_modelled <- !is_choice_fit(fit) && (adjusts(fit) || question$is_between)
  c(
    if (is_choice_fit(fit)) {
      "The conditions were scaled from all choices together."
    } else if (is_modelled) {
      "The conditions' scores are the fixed effects of a linear mixed model of the kept subjects'
       votes, fitted by REML, with effects for subjects, contents and their interactions."
    } else {
      "A condition's score is the mean quality of its stimuli."
    },
    if (!is.null(variance)) variance_descriptions[[variance]],
    fill_in("The conditions' confidence intervals are for
             {name_population(question$subjects, question$contents_are)}."),
    if (question$contents_are == "unnamed") {
      "No contents were named, so the stimuli were assumed to be independent of one another."
    },
    if (length(question$by) > 1) "Main effects and interactions had F tests of type III."
  )
}

describe_estimator <- function(method) {
  model <- "Quality was estimated with the subject model of Li et al. (2020), in which a vote is the
    stimulus's quality, plus the subject's bias, plus normal noise whose standard deviation is the
    subject's inconsistency."
  mean <- "The quality of a stimulus is its mean opinion score"
  switch(method,
    calibrated = c(
      model, "The package's calibrated estimator was used, which treats the subjects as drawn from
      one population and so shrinks their biases and inconsistencies towards the panel's."
    ),
    bounded = "Quality was estimated with the package's form of the subject model of Li et al.
      (2020) for a bounded scale. A stimulus's level and a subject's bias add up on the logit of the
      scale, noise shrinks towards its ends, and a score is the panel's mean expected vote.",
    ap = c(model, "Its likelihood was maximised by alternating projection, as in ITU-T P.910."),
    nr = c(model, "Its likelihood was maximised by the Newton-Raphson method."),
    content = c(
      model, "Each content adds noise of its own, its ambiguity (Li and Bampis, 2017), and the
      likelihood was maximised with the smallest ambiguity fixed at 0."
    ),
    p913 = paste0(mean, " after each subject's bias was removed, as in ITU-T P.913."),
    mos = ,
    bt500 = paste0(mean, "."),
    paste0("Quality was estimated by this method: ", score_methods[[method]]$title, ".")
  )
}

rule_descriptions <- c(
  attention = "the package's attention rule, which finds subjects who ignore the stimuli,",
  kurtosis = "the kurtosis rule of ITU-R BT.500",
  correlation = "the correlation rule of ITU-R BT.500",
  pearson = "the correlation rule of ITU-T P.913",
  mushra = "the rule of ITU-R BS.1534-3 (MUSHRA)", gold = "gold questions",
  zscore = "the z-score rule (MAZ) of Saupe and Bleile (2025)"
)

# `reasons` has an element for each subject, NA for the kept.
describe_screening <- function(settings, reasons) {
  steps <- if (rlang::is_bare_list(settings$screen)) settings$screen else list(settings$screen)
  tables <- Filter(is.data.frame, steps)
  # A fit for each question is handed the exclusions of the other fits, as its first table.
  is_shared <- any(grepl("^for .*\": ", reasons))
  tables <- tables[seq_along(tables) > is_shared]
  based_on <- vapply(tables, function(table) attr(table, "rule", exact = TRUE) %||% "given", "")
  rules <- setdiff(settings$rule, c(based_on, "none", "given"))
  how <- c(
    if ("given" %in% based_on) "the analyst's own verdicts",
    sprintf("the analyst's verdicts, based on %s", rule_descriptions[setdiff(based_on, "given")]),
    paste0(
      rule_descriptions[rules],
      ifelse(rules == "kurtosis", sprintf(' (convention "%s")', settings$convention), "")
    )
  )
  named <- sum(reasons %in% reason_by_name)
  by_name <- if (named > 0) paste0("The analyst excluded ", count_of(named, "subject"), " by name.")
  if (length(how) == 0) {
    return(if (named > 0) c(by_name, "No rule was applied.") else "Subjects were not screened.")
  }
  excluded <- sum(!is.na(reasons)) - named
  outcome <- if (excluded == 0) "no one" else count_of(excluded, "subject")
  c(
    by_name,
    paste0("Screening by ", paste(how, collapse = " and then by "), " excluded ", outcome, "."),
    if (is_shared) "That includes exclusions for answers in another part of the test."
  )
}

describe_comparison <- function(comparison) {
  sources <- c(bt500 = "\"bt500\" follows ITU-R BT.500.", p913 = "\"p913\" follows ITU-T P.913.")
  is_validated <- "holdout.quality.rmse" %in% names(comparison)
  c(
    "Methods were compared by",
    if (is_validated) "the prediction error of their scores in five-fold cross-validation, and by",
    "the normalised Bayesian information criterion, NBIC (Li et al., 2020).",
    sprintf("The method %s", sources[names(sources) %in% comparison$method])
  )
}
