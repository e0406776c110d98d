// The rules that decide which subjects to reject. Each returns its statistics with its verdict.
#pragma once

#include "../design.h"
#include "mixture.h"

namespace opinionscores {

enum class Convention { kSureal, kItu };

struct KurtosisScreening {
  Integers above;
  Integers below;
  Vector share;      // of votes beyond the bounds
  Vector imbalance;  // between those above and those below
  Flags rejected;
  Flags changed;    // subjects whose verdict the unanimous stimuli changed
  Flags unanimous;  // for each presentation, which for sureal is a stimulus
};
KurtosisScreening screen_kurtosis(const Design& design, Convention convention);

struct AttentionScreening {
  explicit AttentionScreening(int subjects)
      : probability(Vector::Constant(subjects, kUnknown)),
        offset(probability),
        spared(Integers::Zero(subjects)),
        strays(Flags::Constant(subjects, false)),
        rejected(strays) {}

  Vector correlation;
  Vector probability;  // of following the panel; unknown for those with too few votes
  Vector offset;       // from the others, in the unit of the scores, if that is what is amiss
  Flags constant;
  Integers spared;
  Flags strays;  // they gave a score twice as far outside `usual_range` as that is wide
  Flags rejected;
  Vector usual_range = Vector::Constant(2, kUnknown);
};
// `condition` numbers each stimulus's condition from 0. It may be empty, and -1 is none.
AttentionScreening screen_attention(Design& design, const Integers& condition, double threshold);

struct ZscoreScreening {
  Vector zscore;
  Flags rejected;
};
ZscoreScreening screen_zscore(const Design& design, double threshold);

struct CorrelationScreening {
  Vector pearson;
  Vector spearman;
  Vector correlation;
  double threshold = kUnknown;
  Flags rejected;
};
CorrelationScreening screen_correlation(Design& design, double highest_threshold);

struct PearsonScreening {
  Vector by_stimulus;
  Vector by_condition;
  Flags rejected;
};
PearsonScreening screen_pearson(Design& design, const Integers& condition,
                                double stimulus_threshold, double condition_threshold);

struct MushraScreening {
  Vector reference_share;  // of contents whose reference the subject scored too low
  Vector anchor_share;     // and whose mid anchor too high
  Flags rejected;
};
MushraScreening screen_mushra(Design& design, const Flags& reference, const Flags& anchor,
                              double threshold);

}  // namespace opinionscores
