// The correlation screening of ITU-R BT.500. With r the smaller of a subject's Pearson and Spearman
// correlations with the mean opinion scores, it rejects at r <= min(threshold, mean(r) - sd(r)). A
// subject's repetitions count as their mean.
#include "../correlation.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../means.h"
#include "../order.h"
#include "screen.h"

namespace opinionscores {
namespace {

Vector where_judged(const PairSums& sums, double unit) {
  Vector value(sums.cols());
  for (int i = 0; i < value.size(); ++i) value[i] = correlate(sums, i, unit).if_judged();
  return value;
}

// Replaces sorted values by their ranks. Values that differ by rounding alone are tied.
template <class Value>
void rank_sorted(int first, int last, double tie, const Value& value) {
  for (int from = first, to = first; from < last; from = to) {
    while (to < last && value(to) - value(from) <= tie) ++to;
    for (int k = from; k < to; ++k) value(k) = (from + to - 1) / 2.0 - first;
  }
}

Vector spearman_by_stimulus(const Design& design, const Vector& mos) {
  // Stimuli are dealt out in order of their means, which leaves only the votes to sort.
  const std::vector<int> order = rising_order(mos);
  std::vector<int> start(design.n_subjects + 1);
  for (int i = 0; i < design.n_subjects; ++i) {
    start[i + 1] = start[i] + static_cast<int>(design.subject_votes[i]);
  }
  std::vector<int> next = start;
  std::vector<std::pair<double, double>> points;
  points.reserve(design.size());
  prefer_large_pages(points.data(), points.capacity() * sizeof(points[0]));
  points.resize(design.size());
  for (const int j : order) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      points[next[design.subject[v]]++] = {design.score[v], mos[j]};
    }
  }
  design.runtime.poll();

  PairSums sums = PairSums::Zero(kPairSums, design.n_subjects);
  const double tie = kRounding * design.scale.spread;
  const RowParts parts(design.size(), design.runtime.threads);
  run_in_parallel(parts.count, design.runtime.threads, [&](int part) {
    for (int i = 0; i < design.n_subjects; ++i) {
      if (start[i] < parts.edge(part) || start[i] >= parts.edge(part + 1)) continue;
      rank_sorted(start[i], start[i + 1], tie, [&](int k) -> double& { return points[k].second; });
      std::sort(points.begin() + start[i], points.begin() + start[i + 1],
                [](const auto& a, const auto& b) { return a.first < b.first; });
      rank_sorted(start[i], start[i + 1], tie, [&](int k) -> double& { return points[k].first; });
      for (int k = start[i]; k < start[i + 1]; ++k) {
        add_pair(sums, i, points[k].first, points[k].second);
      }
    }
  });
  return where_judged(sums, 1);
}

}  // namespace

CorrelationScreening screen_correlation(Design& design, double highest_threshold) {
  const Vector mos = stimulus_means(design);
  design.merge_repetitions();
  CorrelationScreening result;
  result.pearson = where_judged(pair_with_means(design, mos), design.scale.spread);
  result.spearman = spearman_by_stimulus(design, mos);
  const Flags judged = result.pearson.isFinite() && result.spearman.isFinite();
  result.correlation = judged.select(result.pearson.min(result.spearman), kUnknown);
  const auto n = static_cast<double>(judged.count());
  if (n > 1) {
    const double mean = judged.select(result.correlation, 0.0).sum() / n;
    const double squares = judged.select((result.correlation - mean).square(), 0.0).sum();
    result.threshold = std::min(highest_threshold, mean - std::sqrt(squares / (n - 1)));
  }
  result.rejected = result.correlation <= result.threshold + kRounding;
  return result;
}

}  // namespace opinionscores
