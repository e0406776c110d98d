// The variance of a contrast of conditions. Two votes are dependent if they share a subject or a
// content, so it is S + C - E: the variance clustered on subjects, plus that clustered on contents,
// less that clustered on both (cells). With the correction for small samples used here, a full
// design gets the two-way analysis of variance, with Satterthwaite's degrees of freedom.
#include "contrasts.h"

namespace opinionscores {
namespace {

// A residual has lost part of its variance to the stimulus's mean: noise once, an interaction
// twice. It is stretched by the inverse of what is left, to a power between their 1/2 and 1.
constexpr double kStretchPower = 0.75;
// The variance of biases over that of noise in a typical test, for fits that assume none.
constexpr double kUsualBiasVariance = 0.3;
// Beyond this many conditions times cells no subject has much leverage, and finding it is slow.
constexpr double kMostWorkForLeverage = 1e7;

// Each vote's share in its condition's score, and its deviation from that score. After the
// conditions comes one for all stimuli that have none, since those can link the subjects of two.
struct ConditionShares {
  ConditionShares(const Design& design, const StimulusClasses& classes, const Vector& pull)
      : count(classes.condition.maxCoeff() + 2) {
    const VoteShares votes(design);
    content = at_levels(classes.content, votes.stimulus);
    condition = at_levels<Integers>((classes.condition < 0).select(count - 1, classes.condition),
                                    votes.stimulus);
    share = votes.share / level_total(condition, votes.share);
    const Vector mean = at_levels(votes.mean, votes.stimulus);
    deviation = feedback_gain(design, votes, pull, condition) * votes.residual;
    const Vector offset = mean - level_total(condition, share * mean);
    if (classes.new_contents) {
      deviation += offset;
      return;
    }
    const auto retained = [&](const Integers& level, const Vector& within) -> Vector {
      return 1 -
             level_total(level, within * level_total(interaction(level, design.subject), within));
    };
    // A lone vote has no residual left, and keeps its stimulus's offset.
    const Vector left = retained(votes.stimulus, votes.share);
    const Vector stretch = (retained(condition, share) / left).pow(kStretchPower);
    deviation = (left > kRounding).select(stretch * deviation, deviation + offset);
  }

  Clusters by(const Integers& cluster, int clusters) const {
    return {condition, cluster, share, deviation, count, clusters};
  }
  Clusters by(const Integers& cluster) const { return by(cluster, cluster.maxCoeff() + 1); }

  int count;
  Integers condition;
  Integers content;
  Vector share;
  Vector deviation;
};

class SeparateVariance {
 public:
  // The `biases` have been subtracted from the design.
  SeparateVariance(const Design& design, const ConditionShares& votes, const BiasInfluence& biases,
                   bool new_contents)
      : new_contents_(new_contents),
        biases_(biases),
        subjects_(votes.by(design.subject, design.n_subjects)),
        contents_(votes.by(votes.content)),
        cells_(votes.by(interaction(votes.content, design.subject))),
        weights_(tabulate(votes.condition, design.subject, design.weight, votes.count,
                          design.n_subjects)) {
    const int count = votes.count - 1;
    for (int c = 0; c < count; ++c) {
      design.runtime.poll();
      influence_.push_back(biases.influence(Eigen::VectorXd(subjects_.shares.row(c).transpose())));
    }
    // Where every condition has every subject, the conditions' own shares tell the leverage.
    const double cells = weights_.outerIndexPtr()[count];
    is_uneven_ = cells < count * static_cast<double>((design.subject_votes > 0).count()) &&
                 cells * count <= kMostWorkForLeverage;
  }

  Variance of(const Contrast& contrast) const {
    for (const auto& [c, k] : contrast) {
      if (subjects_.count(c) < 2 || (new_contents_ && contents_.count(c) < 2)) return {};
    }
    const Variance subjects = with_biases(subjects_.variance(contrast), contrast);
    if (!new_contents_) return subjects;
    const Variance contents = contents_.variance(contrast);
    double cells = 0;
    for (const auto& [a, k] : contrast) {
      for (const auto& [b, l] : contrast) {
        if (b <= a) cells += (a == b ? 1 : 2) * k * l * cell_covariance(a, b);
      }
    }
    return combine(subjects, contents, {std::max(0.0, cells), subjects.df * contents.df});
  }

 private:
  // E: the cells' products, less what their subjects and contents explain.
  double cell_covariance(int a, int b) const {
    const auto retained = [&](int c) {
      return subjects_.retained(c) + contents_.retained(c) - cells_.retained(c);
    };
    const double scale = 1 / std::sqrt(retained(a) * retained(b));
    const auto explained = [&](const Clusters& side) {
      return scale - 1 / std::sqrt(side.retained(a) * side.retained(b));
    };
    const Overlap subjects = subjects_.overlap(a, b);
    const Overlap contents = contents_.overlap(a, b);
    return scale * cells_.overlap(a, b).product -
           contents.share * subjects.product * explained(subjects_) -
           subjects.share * contents.product * explained(contents_);
  }

  // S, with what estimating the biases adds to it.
  Variance with_biases(const Variance& own, const Contrast& contrast) const {
    if (influence_[0].part.size() == 0) return own;
    Vector own_part = Vector::Zero(weights_.cols());
    Vector added = own_part;
    double least_df = kInfinity;
    for (const auto& [c, k] : contrast) {
      const double n = subjects_.count(c);
      const double scaled = k * std::sqrt(n / (n - 1));
      for (Sparse::InnerIterator part(subjects_.parts, c); part; ++part)
        own_part[part.index()] += scaled * part.value();
      added += scaled * influence_[c].part;
      least_df = std::min(least_df, n - 1);
    }
    const double sum = own.value + (added * (added + 2 * own_part)).sum();
    const double value = sum > kRounding * own.value ? sum : 0;  // the two may cancel
    if (!is_uneven_) return {value, own.df};

    // A few links may carry the contrast, or a score may rest on subjects of other conditions too.
    const double df = std::max(1.0, 1 / concentration(contrast) - 1);
    return {value * std::max(1.0, (1 + 1 / df) / (1 + 1 / least_df)), df};
  }

  // The sum of the subjects' squared shares in the variance that the weights imply.
  double concentration(const Contrast& contrast) const {
    Vector coefficient = Vector::Zero(weights_.rows());
    Vector x = Vector::Zero(weights_.cols());
    Vector loading = x;
    Vector variance = x;
    for (const auto& [c, k] : contrast) {
      coefficient[c] = k;
      x += k * influence_[c].potential;
      loading += k * influence_[c].loading;
    }
    const Vector mean = times(weights_, x) / total_weight_;
    const double* share = subjects_.shares.valuePtr();  // at the same places as the weights
    for_each_entry(weights_, [&](int c, int i, double weight) {
      variance[i] += square(coefficient[c] * *share++ - weight * (x[i] - mean[c])) / weight;
    });
    // A fit's weights may have collapsed, so its votes are taken to be equally noisy.
    variance *= biases_.mean_weights();
    variance += loading.square() * (biases_.ridge() > 0 ? 1 / biases_.ridge() : kUsualBiasVariance);
    return variance.square().sum() / square(variance.sum());
  }

  bool new_contents_;
  const BiasInfluence& biases_;
  Clusters subjects_;
  Clusters contents_;
  Clusters cells_;
  Sparse weights_;  // of each condition's subjects in the estimation of the biases
  Vector total_weight_ = times(weights_, Vector::Ones(weights_.cols()));
  std::vector<Influence> influence_;  // of the estimated biases on each condition
  bool is_uneven_ = false;
};

}  // namespace

Errors separate_errors(Design& design, const StimulusClasses& classes, const FittedSubjects& fitted,
                       const Sparse& contrasts) {
  const BiasInfluence biases(design, fitted);
  const SeparateVariance separate(design, {design, classes, fitted.pull(design.scale.unit)}, biases,
                                  classes.new_contents);
  Errors result(contrasts.rows());
  for (int k = 0; k < contrasts.rows(); ++k) {
    design.runtime.poll();
    Contrast contrast;
    for (Sparse::InnerIterator x(contrasts, k); x; ++x) contrast.emplace_back(x.index(), x.value());
    const Variance variance = contrast.empty() ? Variance() : separate.of(contrast);
    if (!(variance.value > square(kRounding * design.scale.spread))) continue;
    result.error[k] = std::sqrt(variance.value) * design.scale.unit;
    result.df[k] = variance.df;
  }
  return result;
}

}  // namespace opinionscores
