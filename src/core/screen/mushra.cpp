// The screening of ITU-R BS.1534-3 (MUSHRA): reject subjects who often mark the hidden reference
// down, or the mid anchor up. A subject's repetitions count as their mean.
#include "../means.h"
#include "../passes.h"
#include "screen.h"

namespace opinionscores {
namespace {

enum AnchorCount { kReferences, kLowReferences, kAnchors, kHighAnchors };

}  // namespace

MushraScreening screen_mushra(Design& design, const MushraStimuli& stimuli, double threshold) {
  design.merge_repetitions();
  const double bound = (threshold - design.scale.origin) / design.scale.unit;
  const double tie = kRounding * design.scale.spread;
  const Sums<4> counts = sum_by_subject<4>(design, [&](int j, Sums<4>& sums) {
    if (!stimuli.reference[j] && !stimuli.anchor[j]) return;
    // An anchor that over a quarter of the subjects mark up was not degraded enough to tell.
    const bool exempt = 4 * (scores_of(design, j) > bound + tie).count() > design.stimulus_votes(j);
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const int i = design.subject[v];
      if (stimuli.reference[j]) {
        sums(kReferences, i) += 1;
        if (design.score[v] < bound - tie) sums(kLowReferences, i) += 1;
      } else {
        sums(kAnchors, i) += 1;
        if (!exempt && design.score[v] > bound + tie) sums(kHighAnchors, i) += 1;
      }
    }
  });
  MushraScreening result;
  result.reference_share = counts.row(kLowReferences) / counts.row(kReferences);
  result.anchor_share = counts.row(kHighAnchors) / counts.row(kAnchors);
  // More than 15%, in whole numbers.
  result.rejected = 20 * counts.row(kLowReferences) > 3 * counts.row(kReferences) ||
                    20 * counts.row(kHighAnchors) > 3 * counts.row(kAnchors);
  return result;
}

}  // namespace opinionscores
