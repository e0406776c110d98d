template:
  bootstrap: 5

reference:
  - title: Overview
    contents: [opinionscores-package, glossary]

  - title: Everyday functions
  - subtitle: Read, describe and transform votes
    contents: [read_votes, as_votes, describe_votes, panel_reliability, difference_scores, remove_bias]
  - subtitle: Find outliers and fit scores
    contents: [screen_subjects, fit_scores, several-questions]
  - subtitle: Get scores and test differences
    contents: [quality, conditions, subjects, compare_quality, anova.opinionscores_fit, emmeans-support]
  - subtitle: Scale paired comparisons
    contents: [read_choices, as_choices, fit_choices, choice-tables]
  - subtitle: Metrics, BD-rate and sample size
    contents: [compare_metrics, compare_rates, plan_test]
  - subtitle: Show results
    contents: [report_votes, describe_fit, starts_with("plot-")]
  - subtitle: Example data
    contents: [has_keyword("datasets")]

  - title: Functions for studying methods
  - subtitle: Compare methods and look inside a fit
    contents: [compare_methods, tidiers, fit-generics, predict.opinionscores_fit, contents, score_control]
  - subtitle: Accuracy, coverage, robustness and agreement
    contents: [studies, starts_with("study_")]
  - subtitle: Simulate votes
    contents: [simulate_votes, corrupt_votes]
