// A fit of choices as the caller takes it: in JOD, or in log-odds for the logistic model.
#pragma once

#include <vector>

#include "errors.h"

namespace opinionscores::choices {

struct ChoiceOptions {
  ScaleOptions scale;
  Flags excluded;      // for each subject
  Flags is_reference;  // for each stimulus. A group is centred on its first, or else on its mean.
  Sampling sampling;
  std::vector<Contrast> pairs;  // further differences to give standard errors for
};

struct Estimates {
  Vector value;
  Vector error;
  Vector df;
};

struct ChoiceFit {
  Estimates quality;
  Integers group;
  Integers choices_used;
  Flags separated;
  Estimates pairs;
  Estimates position_bias;  // one figure, unknown if the order did not vary
  Estimates threshold;      // one figure, unknown if ties are not modelled
  double log_likelihood = 0;
  double parameters = 0;
  int iterations = 0;
  bool converged = false;
  bool drawn = false;
};

ChoiceFit fit_choices(const Choices& choices, const ChoiceOptions& options, const Runtime& runtime);

// The chance that the first of two stimuli is chosen, where it is better by `difference`.
Vector chance_of_first(const Vector& difference, bool logistic);

}  // namespace opinionscores::choices
