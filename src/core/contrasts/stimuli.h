// Differences between two stimuli of a fit, and the covariance of their scores.
#ifndef OPINIONSCORES_CORE_CONTRASTS_STIMULI_H_
#define OPINIONSCORES_CORE_CONTRASTS_STIMULI_H_

#include <memory>

#include "../design.h"
#include "../mixed/moderated.h"

namespace opinionscores {

struct Pairs {
  Integers first;
  Integers second;
};

// The error of a difference, in the caller's unit, and the correlation of the two scores.
struct PairError {
  double error = kUnknown;
  double df = kUnknown;
  double correlation = 0;
};

// How a method compares two stimuli. It borrows the votes that the fit used, with their weights.
class StimulusComparer {
 public:
  explicit StimulusComparer(const Design& design) : design_(design) {}
  virtual ~StimulusComparer() = default;

  // In the caller's unit.
  Errors errors(const Pairs& pairs);
  // Fills the caller's matrix, so that the largest is held once. `error` is that of each stimulus.
  void covariance(const Integers& stimuli, const Vector& error, Eigen::Map<Eigen::MatrixXd> result);

 private:
  // It may be far quicker if j is that of the call before.
  virtual PairError compare(int j, int k) = 0;

  const Design& design_;
};

// For the methods that take plain means: as in a paired t-test, wherever subjects are shared.
std::unique_ptr<StimulusComparer> compare_as_paired(Design& design, const Vector& bias);

// The weights and `bias_sd` are on the scale on which bias adds to quality.
struct NoiseModel {
  Vector noise_error;  // of each stimulus's score
  Vector df;
  Vector slope;  // of each stimulus's score against that scale
  double weight_unit;
  double bias_sd;
  bool moderates;  // the variance of a pair; the design's scores are then the residuals
};

// For the subject models. Without a population of biases, unconnected groups cannot be compared.
std::unique_ptr<StimulusComparer> compare_as_modelled(Design& design, const NoiseModel& model);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_STIMULI_H_
