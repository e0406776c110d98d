// A population of variances: scaled inverse chi-square on `df` degrees of freedom around `scale`.
// Each member is seen only through a sum of squares on its own degrees of freedom.
#pragma once

#include "../types.h"

namespace opinionscores {

struct VariancePrior {
  double least_df;
  double most_df;
  double df;
  double scale = kUnknown;

  // One step towards the marginal maximum likelihood. Returns how far log(df) moved.
  double improve(const Vector& squares, const Vector& own_df);

  // The population after as many steps as bring df to rest.
  VariancePrior fitted_to(const Vector& squares, const Vector& own_df) const;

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
// That of the stimuli's dispersion g. At the most nu_g, all are as good as equal.
inline constexpr VariancePrior kDispersionPrior{4, 200, 30};

}  // namespace opinionscores
