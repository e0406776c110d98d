// A population of variances: scaled inverse chi-square on `df` degrees of freedom around `scale`.
// Each member is seen only through a sum of squares on its own degrees of freedom.
#ifndef OPINIONSCORES_CORE_METHODS_VARIANCE_PRIOR_H_
#define OPINIONSCORES_CORE_METHODS_VARIANCE_PRIOR_H_

#include "../types.h"

namespace opinionscores {

struct VariancePrior {
  double least_df;
  double most_df;
  double df;
  double scale = kUnknown;

  // One step towards the marginal maximum likelihood. Returns how far log(df) moved.
  double improve(const Vector& squares, const Vector& own_df);

  // Steps until df is at rest.
  void settle(const Vector& squares, const Vector& own_df);

  // The inverse of each member's posterior mean precision.
  Vector shrink(const Vector& squares, const Vector& own_df) const {
    return (df * scale + squares) / (df + own_df);
  }

 private:
  void fit_scale(const Vector& squares, const Vector& own_df);
};

// The population of the subjects' v^2. A small panel often looks more alike than it is, so nu is
// kept low.
inline constexpr VariancePrior kSubjectPrior{2, 12, 12};
// That of the stimuli's dispute g. At the most nu_g, all are as good as equal.
inline constexpr VariancePrior kDisputePrior{4, 200, 30};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_VARIANCE_PRIOR_H_
