// The mixed model behind every conclusion about conditions:
//
//   score = condition + covariates + subject + content
//           + subject:condition + content:condition + subject:content + noise
#pragma once

#include <array>

#include "../mixed/moderated.h"

namespace opinionscores {

// Each vote's classes, numbered from 0 without gaps. A condition is a treatment of the stimuli in a
// group of the subjects; mostly there is one group. Scores have a standard deviation of about 1.
struct ConditionDesign {
  Vector score;
  Integers subject;
  Integers stimulus;
  Integers content;
  Integers treatment;
  Integers group;
  Integers condition;
  Sparse covariates;  // a score is at their means
  bool new_subjects = true;
  bool new_contents = true;
  bool observes_information = false;  // see MixedFit
  // A method's own weights: of each vote in its condition's votes, and then in every score.
  Vector share = {};
  std::function<Matrix()> weights = {};
};

inline constexpr std::array kConditionTerms{"residual",
                                            "subject",
                                            "content",
                                            "subject:condition",
                                            "content:condition",
                                            "subject:content",
                                            "content:group",
                                            "content:condition:group",
                                            "subject:content:condition",
                                            "subject:stimulus",
                                            "stimulus"};

struct ConditionFit {
  CovarianceEvidence evidence;
  Vector variances;             // of kConditionTerms; unknown for a term that is left out
  ModelEstimates coefficients;  // of the covariates
  Vector bias;                  // of each subject
  Vector bias_variance;
  bool is_measurable = true;  // or else a condition has just one subject, or one content, to go by
  bool is_exact = true;
  bool converged = true;
};

// Throws std::length_error for a design that is too large.
ConditionFit fit_conditions(const ConditionDesign& design, const Runtime& runtime);

}  // namespace opinionscores
