// What the errors of contrasts share, between stimuli or between conditions.
#ifndef OPINIONSCORES_CORE_CONTRASTS_CONTRASTS_H_
#define OPINIONSCORES_CORE_CONTRASTS_CONTRASTS_H_

#include "../design.h"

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

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_CONTRASTS_H_
