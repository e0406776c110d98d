// Graded comparisons, as in a CCR or CMOS test. With a shown first and b second,
//
//   -grade = q_a - q_b + position bias + the like differences of random effects + noise,
//
// with an effect of each subject and of each content on each stimulus, one of each subject on each
// stimulus within a content, and a position bias for each subject.
#pragma once

#include <array>

#include "../mixed/moderated.h"
#include "pairs.h"

namespace opinionscores::choices {

inline constexpr std::array<const char*, 5> kGradeTerms = {
    "residual", "subject:condition", "content:condition", "subject:content:condition", "subject"};

struct GradeOptions {
  Flags excluded;    // for each subject
  Integers content;  // of each choice; empty if contents are no sample
  // A position bias that was estimated elsewhere, and its standard error.
  double position_bias = kUnknown;
  double position_bias_error = 0;
};

struct GradeFit {
  // Of the stimuli. Only differences within a group have a meaning.
  CovarianceEvidence evidence;
  Integers group;
  Integers grades_used;
  double position_bias = kUnknown;
  Errors position_bias_error{1};
  Vector variances = Vector::Constant(kGradeTerms.size(), kUnknown);
  bool is_measurable = false;
  bool is_exact = true;
  bool converged = true;
};

// The grades have a root mean square of about 1.
GradeFit fit_grades(const Choices& choices, const GradeOptions& options, const Runtime& runtime);

}  // namespace opinionscores::choices
