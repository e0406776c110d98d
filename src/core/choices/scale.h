// The qualities of stimuli from choices between them, in the unit of the distribution function.
#pragma once

#include <vector>

#include "outcome.h"

namespace opinionscores::choices {

struct ScaleOptions {
  bool logistic = false;
  bool calibrated = true;  // with the prior, the position bias and the threshold
  double tolerance = 1e-8;
  int max_iterations = 1000;
};

struct GroupScale {
  Vector quality;      // centred on 0
  Vector information;  // of each pair's choices on its difference
  Vector prior;        // the precision of the prior on each pair's difference
  Matrix response;  // how far each quality falls as the position bias, and the threshold, rise by 1
  Flags separated;  // see find_separated(); only for the textbook methods
  bool updates_prior = false;
};

struct Scale {
  double eta(int g, const Pair& pair) const {
    return groups[g].quality[pair.a] - groups[g].quality[pair.b] + position_bias;
  }

  std::vector<GroupScale> groups;
  OutcomeModel model;
  bool has_position_bias = false;
  double position_bias = 0;
  // Of the position bias and the threshold, which all groups share; 0 for one that is not
  // estimated.
  Matrix shared_covariance = Matrix::Zero(2, 2);
  double log_likelihood = 0;
  double parameters = 0;
  int iterations = 0;
  bool converged = false;
};

Scale fit_scale(const PairDesign& design, const ScaleOptions& options, const Runtime& runtime);

}  // namespace opinionscores::choices
