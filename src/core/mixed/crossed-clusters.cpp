// A cluster's part in a condition's error is the sum of share times residual over its votes there,
// plus its main effect times the loading that this has on the score. The observed covariance sums
// the products of these parts. In a full design the three sides are the mean squares of each
// contrast's two-way analysis of variance.
//
// Taking a predicted effect out of the residuals lowers their covariance by its error variance, so
// it counts as a term with minus that variance.
#include "crossed-clusters.h"

#include "groupings.h"

namespace opinionscores {
namespace {

struct Moments {
  Matrix observed;
  Matrix expected;
};

class Clusterer {
 public:
  Clusterer(const CrossedVotes& votes, const Runtime& runtime)
      : votes_(votes), runtime_(runtime), share_(votes.share) {
    const Integers& condition = votes.condition;
    if (share_.size() == 0) {
      Vector variance = Vector::Constant(condition.size(), kVarianceRounding);
      for (const FittedGrouping& term : votes.terms) {
        if (term.is_removed || term.variance == 0) continue;
        variance += term.variance * rows_sharing(interaction(term.level, condition));
      }
      share_ = variance.inverse();
    }
    share_ /= level_total(condition, share_);
    residual_ = votes.residual - level_total(condition, share_ * votes.residual);
    for (std::size_t t = 0; t < votes.terms.size(); ++t) {
      const FittedGrouping& term = votes.terms[t];
      left_.push_back(term.is_removed && term.variance > 0
                          ? prediction_variance(votes.terms, t)
                          : Vector::Constant(term.level.maxCoeff() + 1, term.variance));
    }
    whole_ = modelled_within(Integers::Zero(condition.size()));
  }

  Matrix concentration(const Integers& cluster) const { return gram(cluster, share_); }

  // Residuals are measured from their condition's score, which takes the share `concentration` of
  // that score's covariance with it.
  Moments of_residuals(const Integers& cluster, const Matrix& concentration) const {
    return {gram(cluster, share_ * residual_),
            modelled_within(cluster) - concentration.cwiseProduct(whole_)};
  }

  Moments with_main_effects(Moments moments, const ClusterFactor& factor) const {
    const FittedGrouping& term = votes_.terms[factor.term];
    if (term.variance == 0) return moments;
    if (factor.loading.size() == 0) {
      // Only for the degrees of freedom of single scores.
      moments.observed.array() += term.variance / static_cast<double>(factor.effect.size());
      moments.expected.array() += term.variance / static_cast<double>(factor.effect.size());
      return moments;
    }
    const auto loaded = [&](const Vector& value) -> Matrix {
      return factor.loading.array().rowwise() * value.transpose();
    };
    const Vector& error = left_[factor.term];
    const Sparse shares = by_condition(term.level, share_);
    const Matrix seen =
        product(loaded(factor.effect), by_condition(term.level, share_ * residual_));
    const Matrix foreseen =
        product(loaded(error), shares).array() * (1 - product(factor.loading, shares).array());
    moments.observed += seen + seen.transpose() + outer_square(loaded(factor.effect));
    moments.expected += foreseen + foreseen.transpose();
    moments.expected.array() +=
        outer_square(loaded((term.variance - error).max(0.0).sqrt())).array() *
        (1 - outer_square(factor.loading).array());
    return moments;
  }

 private:
  Sparse by_condition(const Integers& cluster, const Vector& value) const {
    return tabulate(cluster, votes_.condition, value, cluster.maxCoeff() + 1, conditions_);
  }

  Matrix gram(const Integers& cluster, const Vector& value) const {
    runtime_.poll();
    const Sparse table = by_condition(cluster, value);
    return weighted_gram(table, Vector::Ones(table.rows()));
  }

  // The covariance that the model gives the residuals' sums within clusters.
  Matrix modelled_within(const Integers& cluster) const {
    Matrix sum = Matrix::Zero(conditions_, conditions_);
    for (std::size_t t = 0; t < votes_.terms.size(); ++t) {
      const FittedGrouping& term = votes_.terms[t];
      if (term.variance == 0) continue;
      sum += (term.is_removed ? -1 : 1) * gram(interaction(term.level, cluster),
                                               share_ * at_levels(left_[t], term.level).sqrt());
    }
    return sum;
  }

  const CrossedVotes& votes_;
  const Runtime& runtime_;
  int conditions_ = votes_.condition.maxCoeff() + 1;
  Vector share_;
  Vector residual_;
  std::vector<Vector> left_;  // of each level's variance, in the residuals
  Matrix whole_;
};

// `retained` is the share of each score's variance that measuring from the score leaves.
Moments corrected(const Moments& moments, const Vector& retained) {
  const Vector factor = (retained > kRounding).select(retained.rsqrt(), 0.0);
  return {scale_both_ways(moments.observed, factor), scale_both_ways(moments.expected, factor)};
}

Matrix overlap_of(const Matrix& concentration) {
  return scale_both_ways(concentration, concentration.diagonal().array().rsqrt());
}

ClusterSide to_side(double sign, const Moments& moments, const Matrix& concentration,
                    const Vector& retained) {
  const Vector own = concentration.diagonal();
  return {sign, moments.observed, moments.expected,
          (retained > kRounding).select(retained / own, 0.0), overlap_of(concentration)};
}

}  // namespace

// A level's votes share the other terms' effects as far as votes outside it do not tell those.
Vector prediction_variance(const std::vector<FittedGrouping>& terms, std::size_t term) {
  const Integers& level = terms[term].level;
  const double noise = terms[0].variance + kVarianceRounding;
  Vector variance = Vector::Constant(level.size(), noise);
  for (std::size_t t = 1; t < terms.size(); ++t) {
    if (t == term || terms[t].variance == 0) continue;
    const Vector inside = rows_sharing(interaction(terms[t].level, level));
    variance += inside / (1 / terms[t].variance + (rows_sharing(terms[t].level) - inside) / noise);
  }
  return (1 / terms[term].variance + sum_by_level(level, variance.inverse())).inverse();
}

std::vector<ClusterSide> cluster_sides(const CrossedVotes& votes, const Runtime& runtime) {
  const Clusterer clusterer(votes, runtime);
  const auto level_of = [&](int f) { return votes.terms[votes.factors[f].term].level; };
  const bool are_alike = votes.factors[0].is_sampled == votes.factors[1].is_sampled;
  std::array<Matrix, 2> concentration;
  std::array<Vector, 2> retained;
  std::array<Moments, 2> own;
  std::vector<ClusterSide> sides;
  for (int f = 0; f < 2; ++f) {
    const ClusterFactor& factor = votes.factors[f];
    if (!factor.is_sampled && !are_alike) continue;
    concentration[f] = clusterer.concentration(level_of(f));
    retained[f] = 1 - concentration[f].diagonal().array();
    own[f] = clusterer.of_residuals(level_of(f), concentration[f]);
    if (!factor.is_sampled) continue;
    const Moments whole = corrected(clusterer.with_main_effects(own[f], factor), retained[f]);
    sides.push_back(to_side(1, whole, concentration[f], retained[f]));
  }
  if (!are_alike) return sides;

  // The cells' covariance, less what their subjects and contents explain as far as they are
  // crossed.
  const Integers cell = interaction(level_of(0), level_of(1));
  const Matrix of_cells = clusterer.concentration(cell);
  const Vector cell_retained = retained[0] + retained[1] - 1 + of_cells.diagonal().array();
  Moments cells = corrected(clusterer.of_residuals(cell, of_cells), cell_retained);
  for (int f = 0; f < 2; ++f) {
    const Moments within = corrected(own[f], cell_retained);
    const Moments alone = corrected(own[f], retained[f]);
    const Matrix crossed = overlap_of(concentration[1 - f]);
    cells.observed -= crossed.cwiseProduct(within.observed - alone.observed);
    cells.expected -= crossed.cwiseProduct(within.expected - alone.expected);
  }
  sides.push_back(to_side(sides.empty() ? 1 : -1, cells, of_cells, cell_retained));
  return sides;
}

}  // namespace opinionscores
