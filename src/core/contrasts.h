// Scores of conditions, and differences between two conditions or two stimuli, from a fit.
#ifndef OPINIONSCORES_CORE_CONTRASTS_H_
#define OPINIONSCORES_CORE_CONTRASTS_H_

#include "design.h"

namespace opinionscores {

struct Pairs {
  Integers first;
  Integers second;
};

// Errors are in the caller's unit, and unknown where the votes cannot give one.
struct Errors {
  explicit Errors(Eigen::Index size)
      : error(Vector::Constant(size, kUnknown)), df(Vector::Constant(size, kUnknown)) {}

  Vector error;
  Vector df;
};

// Each function below takes the votes that a fit used, with the weights that it gave them.

struct ConditionModel {
  Integers condition;  // of each stimulus, or -1
  Integers content;    // of each stimulus
  Vector bias;         // of each subject, as the fit subtracted it
  Vector weight_df;    // behind each subject's weight; infinite where it is not estimated
  double weight_unit;
};

// For new subjects and new contents.
Errors condition_errors(Design& design, const ConditionModel& model);
Errors condition_pair_errors(Design& design, const ConditionModel& model, const Pairs& pairs);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_H_
