#include "weight-floor.h"

#include "../correlation.h"
#include "../order.h"

namespace opinionscores {
namespace {

// The scores may lose this share of a difference, which is less than most tests could show ...
constexpr double kMostLoss = 0.04;
// ... and no more than this many standard errors, at a typical distance from their mean.
constexpr double kMostStandardErrors = 0.3;
// A loss that is only feared may be larger. Sound tests whose stimuli hardly differ stay within it.
constexpr double kMostAssumedLoss = 0.09;
// Beyond this multiple of the median variance a subject is noisy, not responsive.
constexpr double kNoisy = 1.5;
// A subject with few votes borrows their noise from the panel, as if it were so many more votes.
constexpr double kBorrowedVotes = 4;
// Evenly in the logarithm, from the least variance to the highest; F is interpolated between two.
constexpr int kFloorsTried = 24;

PairSums pair_with_others(const Design& design, const Vector& bias) {
  constexpr int kBias = kPairSums;
  const Sums<1> known = bias;
  return sum_by_subject<kPairSums>(design, known, [&](int j, Sums<kBias + 1>& table) {
    const int first = design.start[j];
    const int last = design.start[j + 1];
    if (last - first < 2) return;
    double total = 0;
    for (int v = first; v < last; ++v) total += design.score[v] - table(kBias, design.subject[v]);
    const double per_other = 1.0 / (last - first - 1);
    for (int v = first; v < last; ++v) {
      const double own = design.score[v] - table(kBias, design.subject[v]);
      add_pair(table, design.subject[v], (total - own) * per_other, own);
    }
  });
}

}  // namespace

WeightFloor::WeightFloor(const Design& design, const Vector& bias) {
  const PairSums sums = pair_with_others(design, bias);
  const Vector n = sums.row(kPairs);
  const auto about_means = [&](PairSum product, PairSum first, PairSum second) -> Vector {
    return sums.row(product).transpose() - divide_or_zero(sums.row(first) * sums.row(second), n);
  };
  const Vector xx = about_means(kSumXX, kSumX, kSumX);
  const Vector yy = about_means(kSumYY, kSumY, kSumY);
  const double rounding = kVarianceRounding * square(design.scale.spread);
  constant = n > 1 && yy <= rounding * n;
  products_ = about_means(kSumXY, kSumX, kSumY);
  squares_ = (xx > rounding * n).select(xx, 0.0);
  const Vector off_line = (yy - divide_or_zero(products_.square(), squares_)).max(0.0);
  const Vector df = (n - 2).max(0.0);
  if (!(df.sum() > 0) || !(squares_.sum() > 0)) {
    squares_.resize(0);
    return;
  }
  const double pooled = std::max(rounding, off_line.sum() / df.sum());
  noise_ = (off_line + kBorrowedVotes * pooled) / (df + kBorrowedVotes);

  // Subjects who are noisy about their own line attend only at times. The scores may be as sharp
  // as they would be without them.
  const Vector attention =
      (kNoisy * quantile(pick(noise_, which(n > 0)), 0.5) / noise_).min(1.0).square();
  most_kept_ = products_.sum() > 0 ? std::max(1.0, kept_share(attention)) : 1;

  const double signal = std::max(rounding, products_.sum() / (n - 1).max(0.0).sum());
  const double votes_each = n.sum() / (design.stimulus_votes() > 0).count();
  tolerance_ = std::min(kMostLoss, kMostStandardErrors * std::sqrt(pooled / votes_each / signal));
}

double WeightFloor::kept_share(const Vector& weight) const {
  return (weight * products_).sum() / (weight * squares_).sum() /
         (products_.sum() / squares_.sum());
}

// The prior of k - 1 is normal around what the assumed slopes give, and as wide as that is large.
WeightFloor::Miss WeightFloor::miss(const Vector& variance, double floor,
                                    const Vector& assumed_slope) const {
  const Vector weight = variance.max(floor).inverse();
  // k - 1 is the sum of tilt * products, over the mean slope.
  const Vector tilt = weight / (weight * squares_).sum() - 1 / squares_.sum();
  const double assumed = (tilt * squares_ * assumed_slope).sum();
  const double prior_variance = square(assumed) + square(tolerance_);
  const double slope = std::max(0.0, products_.sum() / squares_.sum());
  const double sampling_variance = (tilt.square() * squares_ * noise_).sum();
  const double surprise = (tilt * products_).sum() - slope * assumed;
  const double total = square(slope) * prior_variance + sampling_variance;
  const double gain = total > 0 ? slope * prior_variance / total : 0;
  const double change = assumed + gain * surprise;
  return {std::max(-change, change - (most_kept_ - 1)), gain * slope};
}

double WeightFloor::choose(const Vector& variance) const {
  if (squares_.size() == 0) return 0;
  const Flags judged = squares_ > 0;
  const double low = judged.select(variance, kInfinity).minCoeff();
  const double high = judged.select(variance, 0.0).maxCoeff();
  // Until the votes say otherwise, a quiet subject is taken to respond that much less.
  Vector assumed_slope = variance.min(kNoisy * quantile(pick(variance, which(judged)), 0.5)).sqrt();
  assumed_slope *= squares_.sum() / (assumed_slope * squares_).sum();

  // The further the votes show the model to fail, the less its weights may cost.
  const auto [unfloored, evidence] = miss(variance, low, assumed_slope);
  const double allowed = evidence * square(tolerance_) / std::max(tolerance_, unfloored) +
                         (1 - evidence) * kMostAssumedLoss;
  double before = unfloored - allowed;
  if (before <= 0) return 0;
  const auto floor_at = [&](double step) {
    return low * std::pow(high / low, step / kFloorsTried);
  };
  for (int step = 1; step <= kFloorsTried; ++step) {
    const double excess = miss(variance, floor_at(step), assumed_slope).size - allowed;
    if (excess <= 0) return floor_at(step - excess / (excess - before));
    before = excess;
  }
  return high;
}

}  // namespace opinionscores
