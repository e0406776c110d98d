// Standard errors that rest on a fit's own scores and need no mixed model. Each function takes the
// votes that the fit used, with the weights that it gave them, and answers in the caller's unit.
#pragma once

#include <optional>

#include "../mixed/moderated.h"
#include "influence.h"

namespace opinionscores {

struct StimulusClasses {
  Integers condition;  // of each stimulus, or -1
  Integers content;    // of each stimulus
  bool new_contents;   // or else the standard errors are for these very stimuli
};

// Each contrast's own standard error, where a condition's score is the mean of the fit's qualities.
// It is cluster-robust, and holds no matrix of the conditions. A row for each contrast.
Errors separate_errors(Design& design, const StimulusClasses& classes, const FittedSubjects& fitted,
                       const Sparse& contrasts);

// How a subject model compares stimuli. The weights and `bias_sd` are on the scale on which bias
// adds to quality. Without a population of biases, unconnected groups cannot be compared.
struct NoiseModel {
  Vector noise_se;  // of each stimulus's score
  Vector df;
  Vector slope;  // of each stimulus's score against that scale
  double weight_unit;
  double bias_sd;
  bool moderates;  // the variance of a pair; the design's scores are then the residuals
};

// Without a model of the `noise`, the votes less their `bias` are compared as in a paired t-test.
struct PairModel {
  std::optional<NoiseModel> noise;
  Vector bias;
};

Errors pair_errors(Design& design, const PairModel& model, const Integers& first,
                   const Integers& second);
// Fills the caller's matrix, so that the largest is held once. `se` is that of each stimulus.
void stimulus_covariance(Design& design, const PairModel& model, const Integers& stimuli,
                         const Vector& se, Eigen::Map<Matrix> result);

// Where the mean vote on a reference was subtracted: each subject's part in that mean's error.
struct ReferenceParts {
  Integers subject;  // -1 for one who is no longer among the votes
  Integers content;
  Vector part;
};

// The standard error that each content's reference adds to difference scores, beyond the `noise_se`
// that the subject model sees. `content` is -1 for the references.
Vector reference_errors(Design& design, const FittedSubjects& fitted, const Integers& content,
                        const Vector& noise_se, const ReferenceParts& parts);

}  // namespace opinionscores
