// How well metrics predict scores, and which of them differ.
#pragma once

#include <array>

#include "jackknife.h"
#include "mapping.h"

namespace opinionscores {

// The figures that have intervals.
enum Figure {
  kPearson,
  kSpearman,
  kKendall,
  kRmse,
  kAucDifferent,
  kAucBetter,
  kPearsonWithin,
  kSpearmanWithin,
  kFigures
};

struct MetricStudy {
  Vector score;             // higher is better; not constant
  Vector se;                // may be unknown
  Vector half_width;        // of the score's interval; unknown where the standard error is
  Integers cluster;         // of each point, from 0: the independent units
  Eigen::ArrayXXd metrics;  // a column each, finite
  Vector direction;  // of each metric: 1 if higher is better, -1, or unknown to go by the scores
  MappingKind mapping = MappingKind::kCubic;
  Figure criterion = kPearson;
  double level = 0.95;
  bool self_pairs = true;
};

// Of a constant metric, all is unknown.
struct MetricResult {
  double direction = kUnknown;  // 1 if higher is better, or -1
  double pearson_unmapped = kUnknown;
  double rmse_star = kUnknown;
  double outlier_ratio = kUnknown;
  Vector fitted;
  bool converged = true;
};

struct MetricComparison {
  std::vector<MetricResult> metrics;
  std::array<std::vector<Interval>, kFigures> figures;  // of each metric
  // A matrix, by columns: Student's t for a row's metric being better than a column's.
  Vector statistic;
  double df = kUnknown;
  int best = -1;  // if any metric has the criterion
  double ceiling = kUnknown;
};

MetricComparison compare_metrics(const MetricStudy& study, const Runtime& runtime);

}  // namespace opinionscores
