// The rules that decide which subjects to reject. Each returns its statistics with its verdict.
#ifndef OPINIONSCORES_CORE_SCREEN_SCREEN_H_
#define OPINIONSCORES_CORE_SCREEN_SCREEN_H_

#include "../design.h"

namespace opinionscores {

enum class Convention { kSureal, kItu };

struct KurtosisScreening {
  Integers above;
  Integers below;
  Vector share;      // of votes beyond the bounds
  Vector imbalance;  // between those above and those below
  Flags rejected;
  Flags swayed;     // subjects whose verdict the unanimous stimuli changed
  Flags unanimous;  // for each stimulus
};
KurtosisScreening screen_kurtosis(const Design& design, Convention convention);

// Why a subject who does not follow the majority is kept all the same.
enum Dissent : int { kNoDissent, kTaste, kMirror, kSubtle };
// Takes a design without repetitions, and each subject's mean vote.
Integers find_dissent(const Design& design, const Vector& mean, const Flags& suspect,
                      const Integers& condition);

struct AttentionScreening {
  Vector correlation;
  Vector probability;  // of being attentive; unknown for those with too few votes
  // That probability, or 1 for a subject whom something else clears: honest dissent, too few votes
  // to judge, or a fair correlation with the others.
  Vector standing;
  Flags constant;
  Integers dissent;
  // The least and the highest score of those not suspected, and who is as far again outside them.
  Vector usual_range = Vector::Constant(2, kUnknown);
  Flags strays;
  Flags rejected;
};
// `condition` numbers each stimulus's condition from 0. It may be empty, and -1 is none.
AttentionScreening screen_attention(Design& design, const Integers& condition, double threshold);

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

struct MushraStimuli {
  Flags reference;
  Flags anchor;
};
struct MushraScreening {
  Vector reference_share;  // of contents whose reference the subject scored too low
  Vector anchor_share;     // and whose mid anchor too high
  Flags rejected;
};
MushraScreening screen_mushra(Design& design, const MushraStimuli& stimuli, double threshold);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_SCREEN_SCREEN_H_
