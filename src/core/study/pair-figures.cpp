// Kendall's tau-b, and the two areas of Krasula et al. (2016). For two points with scores y, errors
// e and metric x, the pair is different if |y1 - y2| > 2 sqrt(e1^2 + e2^2), and similar otherwise.
// With d = x_better - x_worse, and ties counted half,
//
//   auc_different = P(|d| of a different pair > |d| of a similar pair)
//   auc_better    = P(d of a different pair > -d of another)
//
// A first pass counts the pairs in fine bins of |d|. That gives each pair its placement: the share
// of its rivals that it beats. An area is the mean placement. A second pass sums the placements by
// part, from which follows, to first order, the area without that part.
#include "pair-figures.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace opinionscores {
namespace {

constexpr double kErrorsApart = 2;
constexpr int kRowsBetweenPolls = 256;

// A bin is a gap's exponent and first digits, so that an outlier of the metric costs no precision.
// Gaps tie where they agree to one part in 4,096, or are under 1e-12 of the metric's range.
constexpr int kBinBits = 12;
constexpr double kLeastGap = 1e-12;
// Irrational, so that the equal gaps of a metric in whole numbers lie on no bin's edge.
constexpr double kOffEdge = 0.7853981633974483;

std::int64_t leading_bits(double x) {
  std::int64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits >> (std::numeric_limits<double>::digits - 1 - kBinBits);
}

// Bin 0 holds the ties, and bin 1 the least gap between neighbours.
class Bins {
 public:
  explicit Bins(const Vector& metric) {
    const Vector gaps = metric.tail(metric.size() - 1) - metric.head(metric.size() - 1);
    ties_ = leading_bits(kOffEdge * (gaps > kLeastGap).select(gaps, 1.0).minCoeff()) - 1;
  }

  Eigen::Index of(double gap) const {
    return std::max<std::int64_t>(0, leading_bits(kOffEdge * gap) - ties_);
  }
  Eigen::Index size() const { return of(1) + 1; }

 private:
  std::int64_t ties_ = 0;
};

// A different pair is agreeing or opposed, by whether the metric orders it as the scores do.
enum Kind { kSimilar, kAgreeing, kOpposed, kUnjudged };

// Calls visit(k, gap in the score, kind, bin) for point j with each later point k.
template <class Visit>
void for_each_later(const MetricPoints& points, const Bins& bins, Eigen::Index j,
                    const Visit& visit) {
  const double score = points.score[j];
  const double metric = points.metric[j];
  const double variance = square(points.error[j]);
  for (Eigen::Index k = j + 1; k < points.score.size(); ++k) {
    const double gap = points.score[k] - score;
    const double limit = square(kErrorsApart) * (variance + square(points.error[k]));
    // Arithmetic, since a branch here could not be predicted.
    const int kind = (gap * gap > limit) * (kAgreeing + (gap < 0)) + std::isnan(limit) * kUnjudged;
    visit(k, gap, kind, bins.of(points.metric[k] - metric));
  }
}

// The placements of a similar and of a different pair in the first area, then of an agreeing and of
// an opposed pair in the second. `table` comes with the count of each kind in each bin.
void place_pairs(Eigen::Array4Xd& table) {
  const Eigen::Array4d all = table.rowwise().sum();
  const double per_similar = 1 / std::max(all[kSimilar], 1.0);
  const double per_different = 1 / std::max(all[kAgreeing] + all[kOpposed], 1.0);
  // Where the metric ties, it orders the pair neither way.
  const double tied = all[kAgreeing] + (table(kOpposed, 0) - table(kAgreeing, 0)) / 2;
  Eigen::Array4d passed = Eigen::Array4d::Zero();
  for (Eigen::Index bin = 0; bin < table.cols(); ++bin) {
    const Eigen::Array4d below = passed + table.col(bin) / 2;
    passed += table.col(bin);
    table.col(bin) << 1 - (below[kAgreeing] + below[kOpposed]) * per_different,
        below[kSimilar] * per_similar, (all[kAgreeing] + below[kOpposed]) * per_different,
        (all[kAgreeing] - below[kAgreeing]) * per_different;
  }
  table.col(0).tail<2>() = tied * per_different;
}

// What is summed over pairs.
enum Term {
  kSimilars,
  kDifferents,
  kSimilarPlaces,
  kDifferentPlaces,
  kBetterPlaces,
  kScoreUntied,
  kConcordance,
  kMetricUntied,
  kTerms
};
using Tally = Eigen::Array<double, kTerms, 1>;

// For each kind: whether it counts as similar, and as different.
constexpr double kCountsAs[4][2] = {{1, 0}, {0, 1}, {0, 1}, {0, 0}};
// For a score that falls, ties and rises: the concordance, and 1.
constexpr double kOrders[3][2] = {{-1, 1}, {0, 1}, {1, 1}};

// Terms are made and added in twos, which the processor does at once. `places` is the pair's bin.
inline Tally tally_pair(double gap, int kind, bool metric_untied, const double* places) {
  using Two = Eigen::Map<const Eigen::Array2d>;
  const Two counts(kCountsAs[kind]);
  const Two order(kOrders[1 + (gap > 0) - (gap < 0)]);
  Tally pair;
  pair.segment<2>(kSimilars) = counts;
  pair.segment<2>(kSimilarPlaces) = counts * Two(places);
  pair.segment<2>(kBetterPlaces) =
      Eigen::Array2d(counts[1] * places[2 + (kind == kOpposed)], square(order[0]));
  pair.segment<2>(kConcordance) = order * static_cast<double>(metric_untied);
  return pair;
}

double kendall(const Tally& sum) {
  return sum[kConcordance] / std::sqrt(sum[kMetricUntied] * sum[kScoreUntied]);
}

}  // namespace

PairFigures pair_figures(const MetricPoints& points, bool self_pairs, const Runtime& runtime) {
  const Bins bins(points.metric);
  // Pairs of two points are counted one way round only, so a point with itself counts half.
  const Vector self = points.error.isFinite().cast<double>() * (self_pairs ? 0.5 : 0);
  Eigen::Array4Xd table = Eigen::Array4Xd::Zero(4, bins.size());
  for (Eigen::Index j = 0; j < self.size(); ++j) {
    if (j % kRowsBetweenPolls == 0) runtime.poll();
    for_each_later(points, bins, j,
                   [&](Eigen::Index, double, int kind, Eigen::Index bin) { ++table(kind, bin); });
  }
  const bool any_similar = table.row(kSimilar).sum() > 0;
  table(kSimilar, 0) += self.sum();
  place_pairs(table);

  Tally all = Tally::Zero();
  std::vector<Tally> of_part(points.parts, Tally::Zero());
  for (Eigen::Index j = 0; j < self.size(); ++j) {
    if (j % kRowsBetweenPolls == 0) runtime.poll();
    Tally row = Tally::Zero();
    row[kSimilars] = self[j];
    row[kSimilarPlaces] = self[j] * table(0, 0);
    // Set anew after the row, so that a pair within the part counts once.
    const Tally before = of_part[points.part[j]];
    for_each_later(points, bins, j, [&](Eigen::Index k, double gap, int kind, Eigen::Index bin) {
      const Tally pair = tally_pair(gap, kind, bin > 0, &table(0, bin));
      row += pair;
      of_part[points.part[k]] += pair;
    });
    of_part[points.part[j]] = before + row;
    all += row;
  }

  PairFigures result{Jackknifed(points.parts), Jackknifed(points.parts), Jackknifed(points.parts)};
  result.kendall.value = kendall(all);
  if (any_similar) result.auc_different.value = all[kDifferentPlaces] / all[kDifferents];
  result.auc_better.value = all[kBetterPlaces] / all[kDifferents];
  for (int part = 0; part < points.parts; ++part) {
    const Tally rest = all - of_part[part];
    const auto mean = [&](Term places, Term pairs) {
      return rest[pairs] > 0 ? rest[places] / rest[pairs] : kUnknown;
    };
    result.kendall.without[part] = kendall(rest);
    result.auc_different.without[part] = mean(kSimilarPlaces, kSimilars) +
                                         mean(kDifferentPlaces, kDifferents) -
                                         result.auc_different.value;
    result.auc_better.without[part] =
        2 * mean(kBetterPlaces, kDifferents) - result.auc_better.value;
  }
  return result;
}

}  // namespace opinionscores
