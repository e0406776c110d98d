// The errors and degrees of freedom of the calibrated estimator.
#ifndef OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_
#define OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_

#include "fit.h"

namespace opinionscores {

struct SubjectEvidence {
  Vector df;                // d_i
  Vector bias_information;  // P_i - 1 / tau^2: the precision that the votes alone give a bias
  Vector excess;            // w v^2, which is 1 unless some weights are at their floor
  Flags sets_weight;        // the subject's own inconsistency, and not that floor
  double prior_df;          // nu
};

// The design has its final weights, and the fit its quality, bias and bias_sd.
void add_calibrated_intervals(const Design& design, const Groups& groups,
                              const SubjectEvidence& evidence, Fit& fit);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_CALIBRATED_INTERVALS_H_
