// How well metrics predict scores, and which of them differ.
#ifndef OPINIONSCORES_CORE_STUDY_METRICS_H_
#define OPINIONSCORES_CORE_STUDY_METRICS_H_

#include <array>

#include "jackknife.h"
#include "mapping.h"

namespace opinionscores {

// The figures that have intervals.
enum Figure { kPearson, kSpearman, kKendall, kRmse, kAucDifferent, kAucBetter, kFigures };

struct MetricStudy {
  Vector score;             // higher is better; not constant
  Vector error;             // may be unknown
  Vector half_width;        // of the score's interval; unknown where the error is
  Integers cluster;         // of each point, from 0: the independent units
  Eigen::ArrayXXd metrics;  // a column each, finite
  MappingKind mapping = MappingKind::kCubic;
  Figure criterion = kPearson;
  double level = 0.95;
  bool self_pairs = true;
};

// Of a constant metric, all is unknown.
struct MetricResult {
  double direction = kUnknown;  // 1 if the metric rises with the scores, or -1
  std::array<Interval, kFigures> figures;
  double pearson_unmapped = kUnknown;
  double rmse_star = kUnknown;
  double outlier_ratio = kUnknown;
  double p_value = kUnknown;  // against the best
  Vector fitted;
  bool converged = true;
};

struct MetricComparison {
  std::vector<MetricResult> metrics;
  int best = -1;  // if any metric has the criterion
  double ceiling = kUnknown;
};

MetricComparison compare_metrics(const MetricStudy& study, const Runtime& runtime);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_STUDY_METRICS_H_
