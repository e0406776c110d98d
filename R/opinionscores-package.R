#' @section Functions by task:
#' | to | use |
#' |---|---|
#' | get votes in | [read_votes()], [as_votes()], [simulate_votes()], [lab_votes], [crowd_votes] |
#' | change them | [difference_scores()], [standardize_scores()], [remove_bias()] |
#' | fit | [fit_scores()], [score_control()], [screen_subjects()], [compare_methods()] |
#' | scale paired comparisons | [read_choices()], [as_choices()], [fit_choices()], [lab_choices] |
#' | read a fit | [quality()], [subjects()], [contents()], the [tidiers], [generics][fit-generics] |
#' | describe the votes | [describe_votes()], [panel_reliability()] |
#' | compare systems | [conditions()], [compare_quality()], [emmeans][emmeans-support] |
#' | judge metrics and bitrates | [compare_metrics()], [compare_rates()] |
#' | plan the next test | [plan_test()] |
#' | test a method | [study_coverage()], [study_recovery()], [study_subsample()] |
#' | test its robustness | [study_corruption()], [corrupt_votes()] |
#' | see who agrees | [study_agreement()], [study_labs()] |
#' | show results | `autoplot()` on votes, a fit or a table; [report_votes()], [describe_fit()] |
#'
#' Start with `vignette("opinionscores")`; `browseVignettes("opinionscores")` lists the rest of the
#' manual. The [glossary] defines the words.
#'
#' @section Conditions:
#' Every error, warning and message has two classes: `opinionscores_error` (or `_warning`, or
#' `_message`), and that with its kind added, such as `opinionscores_warning_collapsed`. Use them to
#' catch or silence one kind: `suppressWarnings(code, classes = "opinionscores_warning_collapsed")`.
#'
#' @section Stability:
#' Functions, arguments and columns are stable. Votes, choices and fits stored with [saveRDS()] open
#' in every later version.
#' @useDynLib opinionscores, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang %||%
"_PACKAGE"

#' Glossary
#'
#' The package uses one word for one thing.
#'
#' | word | meaning | also called |
#' |---|---|---|
#' | vote | one row: a subject's score for a stimulus | rating, opinion score |
#' | choice | one row: which of two stimuli a subject preferred | paired comparison, 2AFC, AB test |
#' | subject | who votes | observer, listener, rater, worker |
#' | stimulus | what is rated | PVS, clip, utterance, image |
#' | content | the source that a stimulus was made from | SRC, scene, sentence, item |
#' | condition | how it was processed | HRC, system, codec |
#' | reference | the unprocessed stimulus of a content | hidden reference |
#' | metric | a program's prediction of quality | objective model |
#' | repetition | a further vote of one subject on one stimulus | repeat, replicate |
#' | panel | the subjects of a test | |
#' | quality | the score that the panel's average subject would give | true or recovered score |
#' | MOS | the mean of a stimulus's votes | mean opinion score |
#' | bias | how much higher a subject votes than the average one | offset, leniency |
#' | inconsistency | the standard deviation of a subject's noise | inaccuracy |
#' | taste | a subject's own liking for a condition | interaction |
#' | JOD | the difference that is preferred 75% of the time | just objectionable difference |
#' | ambiguity | the standard deviation of the noise that a content adds | difficulty |
#' | screening | judging subjects by a rule, which *rejects* some | outlier detection |
#' | excluded | left out of a fit, by a rule or by name | set aside |
#' | collapse | a subject's estimated inconsistency running off to 0 | degenerate fit |
#' | NBIC | the Bayesian information criterion per vote; see [tidiers] | normalised BIC |
#'
#' @name glossary
NULL
