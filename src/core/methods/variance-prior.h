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

  // The inverse of each member's posterior mean precision.
  Vector shrink(const Vector& squares, const Vector& own_df) const {
    return (df * scale + squares) / (df + own_df);
  }

 private:
  void fit_scale(const Vector& squares, const Vector& own_df);
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_VARIANCE_PRIOR_H_
