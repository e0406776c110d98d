// Kendall's tau-b, and the two areas of Krasula et al. (2016). For two points with scores y,
// standard errors e and metric x, the pair is different if |y1 - y2| > 2 sqrt(e1^2 + e2^2), and
// similar otherwise. With d = x_better - x_worse, and ties counted half,
//
//   auc_different = P(|d| of a different pair > |d| of a similar pair)
//   auc_better    = P(d of a different pair > -d of another)
//
// A first pass counts the pairs in fine bins of |d|. That gives each pair its placement: the share
// of its rivals that it beats. An area is the mean placement. A second pass sums the placements by
// part, from which follows, to first order, the area without that part.
#include "pair-figures.h"

#include <cstdint>
#include <cstring>
#include <random>

#include "../order.h"

namespace opinionscores {
namespace {

constexpr double kStandardErrorsApart = 2;
constexpr int kRowsBetweenPolls = 256;
// Of more pairs than this the areas take a systematic sample, which moves them by about 1e-4.
constexpr double kMostPairs = 2e7;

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
enum PairKind { kSimilar, kAgreeing, kOpposed, kUnjudged };

Eigen::Index pair_stride(const MetricPoints& points) {
  return std::lround(std::ceil(square(points.score.size()) / 2 / kMostPairs));
}

// Calls visit(j, k, kind, bin) for each point j with its sample of the later points k.
template <class Visit>
void for_each_pair(const MetricPoints& points, const Bins& bins, const Runtime& runtime,
                   const Visit& visit) {
  const Eigen::Index stride = pair_stride(points);
  std::mt19937 engine;
  for (Eigen::Index j = 0; j < points.score.size(); ++j) {
    if (j % kRowsBetweenPolls == 0) runtime.poll();
    const Eigen::Index first = j + 1 + static_cast<Eigen::Index>(engine() % stride);
    for (Eigen::Index k = first; k < points.score.size(); k += stride) {
      const double gap = points.score[k] - points.score[j];
      const double limit =
          square(kStandardErrorsApart) * (square(points.se[j]) + square(points.se[k]));
      // Arithmetic, since a branch here could not be predicted.
      const int kind =
          (gap * gap > limit) * (kAgreeing + (gap < 0)) + std::isnan(limit) * kUnjudged;
      visit(j, k, kind, bins.of(points.metric[k] - points.metric[j]));
    }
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
enum PairTerm { kSimilars, kDifferents, kSimilarPlaces, kDifferentPlaces, kBetterPlaces, kTerms };
using PairTally = Eigen::Array<double, kTerms, 1>;

// `places` are those of the pair's bin.
PairTally tally_pair(int kind, const double* places) {
  const double similar = kind == kSimilar;
  const double different = kind == kAgreeing || kind == kOpposed;
  PairTally pair;
  pair << similar, different, similar * places[0], different * places[1],
      different * places[2 + (kind == kOpposed)];
  return pair;
}

// For each point, over those with a lower x: how many have a lower y, less how many a higher one.
// A Fenwick tree counts the points passed at each rank of y.
Vector lead_over_lower(const Vector& x, const Vector& y) {
  Vector sorted = y;
  std::sort(sorted.data(), sorted.data() + y.size());
  const auto below = [&](int j) {
    return std::lower_bound(sorted.data(), sorted.data() + y.size(), y[j]) - sorted.data();
  };
  Vector tree = Vector::Zero(y.size() + 1);
  const auto passed_up_to = [&](Eigen::Index rank) {
    double count = 0;
    for (; rank > 0; rank -= rank & -rank) count += tree[rank];
    return count;
  };
  Vector lead(y.size());
  const std::vector<int> order = rising_order(x);
  std::size_t passed = 0;
  for (const int j : order) {
    for (; x[order[passed]] < x[j]; ++passed) {
      for (Eigen::Index k = below(order[passed]) + 1; k <= y.size(); k += k & -k) ++tree[k];
    }
    lead[j] = passed_up_to(below(j)) + passed_up_to(below(j) + 1) - static_cast<double>(passed);
  }
  return lead;
}

// Concordant less discordant pairs. Of a variable with itself, that is its untied pairs.
Jackknifed concordance(const Vector& x, const Vector& y, const Integers& part) {
  const Vector of_point = lead_over_lower(x, y) + lead_over_lower(-x, -y);
  const std::vector<std::vector<int>> members = list_members(part);
  Jackknifed sum{of_point.sum() / 2, Vector(members.size())};
  for (Eigen::Index p = 0; p < sum.without.size(); ++p) {
    const double within = lead_over_lower(pick(x, members[p]), pick(y, members[p])).sum();
    sum.without[p] = sum.value - pick(of_point, members[p]).sum() + within;
  }
  return sum;
}

}  // namespace

Jackknifed kendall_tau(const MetricPoints& points) {
  Jackknifed tau = concordance(points.metric, points.score, points.part);
  for (const Vector& side : {points.metric, points.score}) {
    const Jackknifed untied = concordance(side, side, points.part);
    tau.value /= std::sqrt(untied.value);
    tau.without /= untied.without.sqrt();
  }
  return tau;
}

Areas pair_areas(const MetricPoints& points, bool self_pairs, const Runtime& runtime) {
  const Bins bins(points.metric);
  Eigen::Array4Xd table = Eigen::Array4Xd::Zero(4, bins.size());
  for_each_pair(points, bins, runtime, [&](Eigen::Index, Eigen::Index, int kind, Eigen::Index bin) {
    ++table(kind, bin);
  });
  const bool any_similar = table.row(kSimilar).sum() > 0;
  // Pairs of two points are counted one way round only, so a point with itself counts half.
  const Vector self = points.se.isFinite().cast<double>() * (self_pairs ? 0.5 : 0) /
                      static_cast<double>(pair_stride(points));
  table(kSimilar, 0) += self.sum();
  place_pairs(table);

  PairTally all = PairTally::Zero();
  std::vector<PairTally> of_part(points.parts, PairTally::Zero());
  const auto add = [&](Eigen::Index j, Eigen::Index k, const PairTally& pair) {
    all += pair;
    of_part[points.part[j]] += pair;
    if (points.part[k] != points.part[j]) of_part[points.part[k]] += pair;
  };
  for (Eigen::Index j = 0; j < self.size(); ++j)
    add(j, j, self[j] * tally_pair(kSimilar, table.data()));
  for_each_pair(points, bins, runtime,
                [&](Eigen::Index j, Eigen::Index k, int kind, Eigen::Index bin) {
                  add(j, k, tally_pair(kind, &table(0, bin)));
                });

  Areas areas{unknown_figure(points.parts), unknown_figure(points.parts)};
  if (any_similar) areas.different.value = all[kDifferentPlaces] / all[kDifferents];
  areas.better.value = all[kBetterPlaces] / all[kDifferents];
  for (int part = 0; part < points.parts; ++part) {
    const PairTally rest = all - of_part[part];
    const auto mean = [&](PairTerm places, PairTerm pairs) {
      return rest[pairs] > 0 ? rest[places] / rest[pairs] : kUnknown;
    };
    areas.different.without[part] = mean(kSimilarPlaces, kSimilars) +
                                    mean(kDifferentPlaces, kDifferents) - areas.different.value;
    areas.better.without[part] = 2 * mean(kBetterPlaces, kDifferents) - areas.better.value;
  }
  return areas;
}

}  // namespace opinionscores
