// Each contrast's own standard error, where a condition's score is the mean of a fit's qualities.
// It is cluster-robust, needs no model, and holds no matrix of the conditions.
#ifndef OPINIONSCORES_CORE_CONTRASTS_SEPARATE_H_
#define OPINIONSCORES_CORE_CONTRASTS_SEPARATE_H_

#include <vector>

#include "../mixed/moderated.h"
#include "influence.h"

namespace opinionscores {

struct StimulusClasses {
  Integers condition;  // of each stimulus, or -1
  Integers content;    // of each stimulus
  bool new_contents;   // or else the standard errors are for these very stimuli
};

// The parts of a condition's error.
struct ConditionParts {
  Clusters subjects;
  std::vector<double> shares;               // of each of these subjects in the score
  std::vector<double> weights;              // and in the estimation of the biases
  Influence influence;                      // of the estimated biases
  Clusters contents;                        // in the order of their numbers
  std::vector<std::vector<Cluster>> cells;  // the subjects of each of these contents
  double cell_squares = 0;
  double cell_concentration = 0;
};

// The biases are subtracted from the design. After the conditions comes one for all stimuli that
// have none, since those can link the subjects of two.
std::vector<ConditionParts> split_errors(const Design& design, const StimulusClasses& classes,
                                         const BiasInfluence& biases, const Vector& pull);

// Takes the votes that a fit used, with the weights that it gave them. A row for each contrast.
Errors separate_errors(Design& design, const StimulusClasses& classes, const FittedSubjects& fitted,
                       const Sparse& contrasts);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_SEPARATE_H_
