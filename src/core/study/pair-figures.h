// The figures of a metric that rest on pairs of points. No pair is stored.
#pragma once

#include "jackknife.h"

namespace opinionscores {

// Stimuli or conditions, in rising order of the metric.
struct MetricPoints {
  Vector metric;  // from 0 to 1
  Vector score;
  Vector se;         // of the score; may be unknown
  Integers cluster;  // from 0
  Integers part;     // of the jackknife, from 0: one or more whole clusters
  int parts = 0;
};

Jackknifed kendall_tau(const MetricPoints& points);

struct Areas {
  Jackknifed different;
  Jackknifed better;
};

// With `self_pairs`, each point and itself are a similar pair, as in VMAF's code.
Areas pair_areas(const MetricPoints& points, bool self_pairs, const Runtime& runtime);

}  // namespace opinionscores
