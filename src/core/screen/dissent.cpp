// Tells honest dissent from carelessness, among the subjects whom the attention rule suspects. A
// suspect's centred votes are y = r m + e, with m the mean of the majority and r the reach.
//
//   taste    their e agrees with the other suspects' e, or they follow m within conditions
//   mirror   r is nearer -1 than 0, and nothing within conditions shows a reversed scale
//   subtle   their stimuli differ so little that an honest subject might not see it
#include <algorithm>
#include <cmath>
#include <vector>

#include "../correlation.h"
#include "../order.h"
#include "screen.h"

namespace opinionscores {
namespace {

// In standard errors: evidence that chance gives once in a thousand times, and once in forty.
constexpr double kStrong = 3.1;
constexpr double kFair = 2;
// On hundreds of stimuli any two people share something. A taste is a correlation above this.
constexpr double kLeastTasteCorrelation = 0.2;
// Two or more suspects are a part of the population, not accidents, from this share of the panel.
constexpr double kLeastGroupShare = 0.1;
// The variance of the qualities, over that of the noise, from which no honest subject could miss
// them. It takes plainer differences to blame a group.
constexpr double kPlainToOne = 0.5;
constexpr double kPlainToGroup = 1;
// Votes with this multiple of the usual variance are no mere failure to see a difference.
constexpr double kErratic = 1.3;
// Up to this many conditions, a taste can well be the exact reverse of the majority's.
constexpr int kFewConditions = 3;
// Splitting the stimuli into better and worse settles in a few rounds. A mean that ties with the
// split, to this share of the scores' spread, is among the worse.
constexpr int kSplitRounds = 10;
constexpr double kTieWithSplit = 1e-9;

double evidence(double correlation, double pairs) {
  return fisher_z(correlation) * std::sqrt(fisher_precision(pairs));
}

class Review {
 public:
  Review(const Design& design, const Vector& mean, const Flags& suspect)
      : design_(design),
        mean_(mean),
        suspect_(suspect),
        majority_(Vector::Zero(design.n_stimuli)),
        majority_votes_(Vector::Zero(design.n_stimuli)) {
    const PairSums sums = sum_by_subject<kPairSums>(design, [&](int j, PairSums& table) {
      double total = 0;
      for_each_vote(j, false, [&](int /*i*/, double y) {
        total += y;
        majority_votes_[j] += 1;
      });
      const double n = majority_votes_[j];
      if (n == 0) return;
      majority_[j] = total / n;
      for_each_vote(j, true, [&](int i, double y) { add_pair(table, i, majority_[j], y); });
      if (n == 1) return;
      for_each_vote(j, false,
                    [&](int i, double y) { add_pair(table, i, (total - y) / (n - 1), y); });
    });
    const Moments moments(sums);
    reach_ = divide_or_zero(moments.xy, moments.xx);
    variance_ = divide_or_zero(moments.yy, moments.n - 1);
    own_signal_ = divide_or_zero(moments.xx, moments.n - 1);
    const Flags usual = !suspect && moments.n > 2;
    usual_variance_ = quantile(variance_, usual, 0.5);
    usual_reach_ = quantile(reach_, usual, 0.5);
    signal_ = usual.select(moments.xy, 0.0).sum() / usual.select(moments.n - 1, 0.0).sum();
    noise_ = usual.select(moments.yy, 0.0).sum() / usual.select(moments.n - 1, 0.0).sum() - signal_;
    following_ = evidence_of(sums);
  }

  Integers judge(const Integers& condition) const {
    const Flags inverted = suspect_ && reach_ < -usual_reach_ / 2;
    const Flags opposed = inverted && following_ < (is_group(inverted) ? -kFair : -kStrong);
    const bool by_condition = condition.size() > 0 && condition.maxCoeff() > 0 &&
                              (condition.maxCoeff() < kFewConditions || is_group(opposed));
    const Vector in_detail = follow_within(by_condition ? (condition + 1).eval() : two_levels());
    const bool group_reverses = pooled(in_detail, opposed) < -kStrong;
    const Flags shares_taste = find_shared_tastes();
    const double plain = noise_ * (is_group(suspect_) ? kPlainToGroup : kPlainToOne);
    const Flags subtle = !(own_signal_.min(signal_) >= plain);

    Integers dissent = Integers::Constant(design_.n_subjects, kNoDissent);
    for (int i = 0; i < design_.n_subjects; ++i) {
      if (!suspect_[i]) continue;
      const bool reverses = in_detail[i] < (group_reverses ? 0 : -kStrong);
      if (opposed[i] && reverses) continue;
      if (shares_taste[i] || (by_condition && in_detail[i] > kStrong)) {
        dissent[i] = kTaste;
      } else if (opposed[i]) {
        dissent[i] = kMirror;
      } else if (subtle[i] && variance_[i] <= kErratic * usual_variance_) {
        dissent[i] = kSubtle;
      }
    }
    return dissent;
  }

 private:
  template <class Visit>
  void for_each_vote(int j, bool suspects, const Visit& visit) const {
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      const int i = design_.subject[v];
      if (suspect_[i] == suspects) visit(i, design_.score[v] - mean_[i]);
    }
  }

  bool is_group(const Flags& members) const {
    const auto n = static_cast<double>(members.count());
    return n >= 2 && n >= kLeastGroupShare * design_.n_subjects;
  }

  Vector evidence_of(const PairSums& sums) const {
    Vector z(design_.n_subjects);
    for (int i = 0; i < design_.n_subjects; ++i) {
      const Correlation correlation = correlate(sums, i, design_.scale.spread);
      z[i] = evidence(correlation.value, correlation.pairs);
    }
    return z;
  }

  static double pooled(const Vector& z, const Flags& members) {
    return members.select(z, 0.0).sum() / std::sqrt(std::max<double>(1, members.count()));
  }

  // Where no conditions are known, the better and the worse stimuli stand in for two.
  Integers two_levels() const {
    double middle = 0;
    Flags high;
    for (int round = 0; round < kSplitRounds; ++round) {
      high = majority_ > middle + kTieWithSplit * design_.scale.spread;
      const auto level = [&](const Flags& side) {
        return side.select(majority_ * majority_votes_, 0.0).sum() /
               std::max(1.0, side.select(majority_votes_, 0.0).sum());
      };
      middle = (level(high) + level(!high)) / 2;
    }
    return high.cast<int>();
  }

  // The evidence that each suspect follows the majority among stimuli of one level.
  Vector follow_within(const Integers& level) const {
    Eigen::Array2Xd sums = Eigen::Array2Xd::Zero(2, level.maxCoeff() + 1);
    for (int j = 0; j < design_.n_stimuli; ++j) {
      sums.col(level[j]) += majority_votes_[j] * Eigen::Array2d(majority_[j], 1);
    }
    return evidence_of(sum_by_subject<kPairSums>(design_, [&](int j, PairSums& table) {
      if (majority_votes_[j] == 0) return;
      const double usual = sums(0, level[j]) / sums(1, level[j]);
      for_each_vote(j, true, [&](int i, double y) {
        add_pair(table, i, majority_[j] - usual, y - reach_[i] * usual);
      });
    }));
  }

  // Mirror images agree with one another only on the noise in m, which is taken out.
  Flags find_shared_tastes() const {
    enum Row : int { kFromBlur = kPairSums, kRows };
    const Sums<kRows> sums = sum_by_subject<kRows>(design_, [&](int j, Sums<kRows>& table) {
      if (majority_votes_[j] == 0) return;
      Eigen::Array3d total = Eigen::Array3d::Zero();
      for_each_vote(j, true, [&](int i, double y) {
        total += Eigen::Array3d(y - reach_[i] * majority_[j], reach_[i], 1);
      });
      if (total[2] < 2) return;
      const double blur = noise_ / majority_votes_[j];
      const double from_blur = blur * (1 + blur / std::max(signal_, blur));
      for_each_vote(j, true, [&](int i, double y) {
        const double own = y - reach_[i] * majority_[j];
        add_pair(table, i, (total[0] - own) / (total[2] - 1), own);
        table(kFromBlur, i) += reach_[i] * (total[1] - reach_[i]) / (total[2] - 1) * from_blur;
      });
    });
    PairSums pairs = sums.topRows<kPairSums>();
    pairs.row(kSumXY) -= sums.row(kFromBlur);
    const Vector z = evidence_of(pairs);
    const Vector least =
        pairs.row(kPairs).transpose().unaryExpr(&fisher_precision).sqrt() * kLeastTasteCorrelation;
    const Flags judged = suspect_ && z != 0;
    // Each pair of suspects counts for both of them.
    const bool coherent = pooled(z, judged) > kStrong * std::sqrt(2.0);
    const Flags agrees = judged && z > least.max(coherent ? 0 : kStrong);
    return agrees.count() > 1 ? agrees : Flags::Constant(agrees.size(), false).eval();
  }

  const Design& design_;
  const Vector& mean_;
  const Flags& suspect_;
  Vector majority_;
  Vector majority_votes_;
  Vector reach_;
  Vector variance_;
  Vector own_signal_;  // the variance of m over the subject's own stimuli
  Vector following_;   // the evidence that r is not 0
  double usual_variance_ = kUnknown;
  double usual_reach_ = kUnknown;
  double signal_ = kUnknown;
  double noise_ = kUnknown;
};

}  // namespace

Integers find_dissent(const Design& design, const Vector& mean, const Flags& suspect,
                      const Integers& condition) {
  return Review(design, mean, suspect).judge(condition);
}

}  // namespace opinionscores
