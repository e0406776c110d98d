// The screening of ITU-R BS.1534-3 (MUSHRA): reject subjects who often mark the hidden reference
// down, or the mid anchor up. A subject's repetitions count as their mean.
#include "../means.h"
#include "screen.h"

namespace opinionscores {

MushraScreening screen_mushra(Design& design, const Flags& reference, const Flags& anchor,
                              double threshold) {
  design.merge_repetitions();
  const double bound = (threshold - design.scale.origin) / design.scale.unit;
  const double tie = kRounding * design.scale.spread;
  // An anchor that over a quarter of the subjects mark up was not degraded enough to tell.
  const auto is_exempt = [&](int j) {
    return 4 * (scores_of(design, j) > bound + tie).count() > design.stimulus_votes(j);
  };
  const Flags exempt = sequence(design.n_stimuli).unaryExpr(is_exempt);
  // The low references and the high anchors, above the numbers of both.
  const Sums<4> counts = sum_over_votes<4>(design, [&](int v, int, int j) -> Eigen::Array4d {
    if (reference[j]) return {design.score[v] < bound - tie ? 1.0 : 0.0, 0, 1, 0};
    if (anchor[j]) return {0, !exempt[j] && design.score[v] > bound + tie ? 1.0 : 0.0, 0, 1};
    return Eigen::Array4d::Zero();
  });
  // More than 15%, in whole numbers.
  return {counts.row(0) / counts.row(2), counts.row(1) / counts.row(3),
          (20 * counts.topRows<2>() > 3 * counts.bottomRows<2>()).colwise().any()};
}

}  // namespace opinionscores
