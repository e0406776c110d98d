// The errors and degrees of freedom of the calibrated estimator.
#ifndef OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_
#define OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_

#include "fit.h"

namespace opinionscores {

struct SubjectEvidence {
  Vector df;              // of each subject's residuals
  Vector bias_precision;  // from the votes alone
  Vector excess;          // w v^2, which is 1 unless some weights are at their floor
  Flags sets_weight;      // the subject's own inconsistency, and not that floor
  double prior_df;        // of the population of inconsistencies
};

// The design has its final weights, and the fit its quality, bias and bias_sd.
void add_calibrated_intervals(const Design& design, const Groups& groups,
                              const SubjectEvidence& evidence, Fit& fit);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_
