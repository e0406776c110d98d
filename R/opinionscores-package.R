#' @section Everyday functions:
#' | to | use |
#' |---|---|
#' | read votes | [read_votes()], [as_votes()] |
#' | describe them: MOS, ICC | [describe_votes()], [panel_reliability()] |
#' | get DMOS or z-scores | [difference_scores()], [standardize_scores()], [remove_bias()] |
#' | find outliers among the subjects | [screen_subjects()] |
#' | fit scores | [fit_scores()], also for [several questions][several-questions] |
#' | get scores with confidence intervals | [quality()], [conditions()], [subjects()] |
#' | test differences | [compare_quality()], [anova][anova.opinionscores_fit], [emmeans-support] |
#' | scale paired comparisons: JOD, CMOS | [read_choices()], [as_choices()], [fit_choices()] |
#' | judge metrics, or get a BD-rate | [compare_metrics()], [compare_rates()] |
#' | choose a sample size | [plan_test()] |
#' | show results | [autoplot()][plot-fit], [report_votes()], [describe_fit()] |
#' | try things out | [lab_votes], [crowd_votes], [lab_choices], [lab_rates] |
#'
#' @section Functions for studying methods:
#' | to | use |
#' |---|---|
#' | compare methods by BIC | [compare_methods()] |
#' | look inside a fit | the [tidiers], [generics][fit-generics], [contents()], [score_control()] |
#' | check accuracy and coverage | [study_coverage()], [study_recovery()], [study_subsample()] |
#' | check robustness to outliers | [study_corruption()] |
#' | see whether methods or labs agree | [study_agreement()], [study_labs()] |
#' | simulate votes | [simulate_votes()], [corrupt_votes()] |
#'
#' Start with `vignette("opinionscores")`; `browseVignettes("opinionscores")` lists the rest of the
#' manual. The [glossary] defines the words.
#'
#' @section Errors, warnings and messages:
#' Every error, warning and message has two classes: `opinionscores_error` (or `_warning`, or
#' `_message`), and that with its kind added, such as `opinionscores_warning_collapsed`. Use them to
#' catch or silence one kind: `suppressWarnings(code, classes = "opinionscores_warning_collapsed")`.
#'
#' @section Stability:
#' Functions, arguments and columns are stable. Votes, choices and fits stored with [saveRDS()] open
#' in every later version.
#' @concept subjective quality assessment
#' @concept quality of experience (QoE)
#' @useDynLib opinionscores, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"

#' Glossary of terms
#'
#' The package uses one word for one thing. Words in code type are the names that arguments, columns
#' or classes have for the same thing.
#'
#' | word | meaning | also called |
#' |---|---|---|
#' | vote | one row: a subject's score for a stimulus | rating, opinion score |
#' | choice | one row: which of two stimuli a subject preferred | paired comparison, 2AFC, AB test |
#' | subject | who votes | observer, listener, rater, worker |
#' | stimulus | what is rated | PVS, clip, utterance, image |
#' | content | the source that a stimulus was made from | SRC, scene, sentence, item |
#' | condition | how a stimulus was processed | HRC, system, codec |
#' | reference | the unprocessed stimulus of a content | hidden reference |
#' | metric | a program's prediction of quality | objective model |
#' | repetition | a further vote of one subject on one stimulus | repeat, replicate |
#' | panel | the subjects of a test | |
#' | quality | the score that the panel's average subject would give | true or recovered score |
#' | MOS | the mean of a stimulus's votes | mean opinion score |
#' | DMOS | the mean of [difference scores][difference_scores] | differential MOS |
#' | CMOS | the mean of graded comparisons; see [fit_choices()] | comparison MOS, CCR |
#' | bias | how much higher a subject votes than the average one | offset, leniency |
#' | inconsistency | the standard deviation of a subject's noise | inaccuracy |
#' | subject by condition interaction | a subject's own liking for a condition | `taste` |
#' | content by condition interaction | how well a condition does on one content | |
#' | position bias | a preference for the first or the second of a pair | `lean` |
#' | JOD | the difference that is preferred 75% of the time | just objectionable difference |
#' | Bradley-Terry, Thurstone | the models of choices in [fit_choices()] | logit, probit |
#' | MUSHRA | the test of ITU-R BS.1534; [screen_subjects()] has its rule | |
#' | BD-rate | the change in bitrate at equal quality; see [compare_rates()] | Bjontegaard delta |
#' | ICC | the intraclass correlation; see [panel_reliability()] | inter-rater reliability |
#' | ambiguity | the standard deviation of the noise that a content adds | difficulty |
#' | standard methods | all methods but `"calibrated"` (the default) and `"bounded"` | |
#' | moderated | of a variance: shrunk towards that of a model | empirical Bayes |
#' | screening | judging subjects by a rule, which *rejects* some | outlier detection |
#' | excluded | left out of a fit, by a rule or by name | set aside |
#' | collapse | a subject's estimated inconsistency falling to 0 | degenerate fit |
#' | NBIC | the Bayesian information criterion per vote; see [tidiers] | normalised BIC |
#' | standard error | the standard deviation of an estimate | `std.error` |
#' | confidence interval | a range that covers the true value at a stated rate | CI |
#' | coverage | the share of confidence intervals that cover the true value | |
#' | half-width | half the length of a confidence interval | margin of error |
#' | significantly different | with an adjusted p-value under `1 - conf.level` | |
#' | power | the chance that a true difference is found significant | |
#' | pooled score | a score that borrows from related stimuli | shrinkage, small area estimate |
#' | sensitivity | how far an answer depends on weights or exclusions | `swayed` |
#' | diagnostic | a warning or a remark that stays with votes or a fit | `notes` |
#' | gold question | a stimulus whose right answer is known | trap, as in ITU-T P.808 |
#' @concept terminology
#' @concept Bradley-Terry
#' @concept Thurstone
#' @concept JOD
#' @concept MUSHRA
#' @concept ITU-R BS.1534
#' @concept ITU-T P.808
#' @name glossary
NULL
