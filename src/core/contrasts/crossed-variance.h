// S + C - E and its degrees of freedom, from the variances clustered on subjects, on contents and
// on their cells. Tests of conditions, by votes or by choices, and the plans of tests follow it.
#ifndef OPINIONSCORES_CORE_CONTRASTS_CROSSED_VARIANCE_H_
#define OPINIONSCORES_CORE_CONTRASTS_CROSSED_VARIANCE_H_

#include <algorithm>

#include "../types.h"

namespace opinionscores {

// On fewer degrees of freedom, a small variance is no sign that there is none.
inline constexpr double kLeastDfToShowNothing = 2.5;

struct Variance {
  double value = kUnknown;
  double df = kUnknown;
};

// A difference of variances can come out too small by chance, even negative, so it has a floor.
// And a side that shows no variance beyond the cells' does not cost all its degrees of freedom.
struct SmallSampleRule {
  double floor;  // as a share of the cells' variance
  bool counts_empty_sides;
};
// The first held 94 to 96% in simulations of every mix of variances from 8 subjects by 4 contents
// up. The second holds up to 99%, and stays because the standard methods keep their numbers.
inline constexpr SmallSampleRule kCloseRule{0.85, false};
inline constexpr SmallSampleRule kCautiousRule{1, true};

inline Variance combine(const Variance& subjects, const Variance& contents, const Variance& cells,
                        const SmallSampleRule& rule) {
  const double least = rule.floor * std::min(cells.value, std::max(subjects.value, contents.value));
  const double variance = std::max(subjects.value + contents.value - cells.value, least);
  double counted = cells.value;
  double uncertainty = square(cells.value) / cells.df;
  for (const Variance& side : {subjects, contents}) {
    const bool is_empty = side.value <= cells.value && side.df >= kLeastDfToShowNothing;
    if (is_empty && !rule.counts_empty_sides) continue;
    counted += side.value - cells.value;
    uncertainty += square(side.value) / side.df;
  }
  const double df = square(std::max(counted, least)) / uncertainty;
  return {variance, std::max(std::min(subjects.df, contents.df), df)};
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_CROSSED_VARIANCE_H_
