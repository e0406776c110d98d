// The figures of a metric that rest on all pairs of points. No pair is stored.
#ifndef OPINIONSCORES_CORE_STUDY_PAIR_FIGURES_H_
#define OPINIONSCORES_CORE_STUDY_PAIR_FIGURES_H_

#include "jackknife.h"

namespace opinionscores {

// Stimuli or conditions, in rising order of the metric.
struct MetricPoints {
  Vector metric;  // from 0 to 1
  Vector score;
  Vector error;   // of the score; may be unknown
  Integers part;  // of the jackknife, from 0
  int parts = 0;
};

struct PairFigures {
  Jackknifed kendall;
  Jackknifed auc_different;
  Jackknifed auc_better;
};

// With `self_pairs`, each point and itself are a similar pair, as in VMAF's code.
PairFigures pair_figures(const MetricPoints& points, bool self_pairs, const Runtime& runtime);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_STUDY_PAIR_FIGURES_H_
