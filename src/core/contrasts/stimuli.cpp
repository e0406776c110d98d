// The variance of the difference of two scores j and k.
//
//   paired     clustered on subjects: the paired t-test where all are shared, Welch's where none is
//   modelled   var(psi_j) + var(psi_k) - 2 B_jk, with B the covariance that the biases pass on
//
// Subjects who like one stimulus may dislike another. So the modelled variance can be moderated
// towards the paired one, as that of conditions is.
#include "../methods/bias-covariance.h"
#include "contrasts.h"

namespace opinionscores {
namespace {

class StimulusComparer {
 public:
  StimulusComparer(Design& design, const PairModel& model)
      : model_(model.noise), groups_(design), rounding_(square(kRounding * design.scale.spread)) {
    const double unit = design.scale.unit;
    design.merge_repetitions();
    if (!model_) subtract_bias(design, model.bias / unit);
    if (!model_ || model_->moderates) {
      const VoteShares votes(design);
      subjects_.emplace(votes.stimulus, design.subject, votes.share, votes.residual,
                        design.n_stimuli, design.n_subjects);
    }
    if (!model_) return;
    design.weight /= square(model_->weight_unit / unit);
    biases_.emplace(design, groups_, model_->bias_sd / unit);
    noise_ = (model_->noise_se / unit).square();
    variance_ = noise_ + model_->slope.square() * biases_->of_qualities();
  }

  // Both may be far quicker if j is that of the call before.
  Variance of_difference(int j, int k) {
    if (!model_) return paired(j, k);
    if (are_unlinked(j, k)) return {};
    const Variance modelled{variance_[j] + variance_[k] - 2 * covariance(j, k),
                            std::min(model_->df[j], model_->df[k])};
    return model_->moderates ? moderated(j, k, modelled) : modelled;
  }

  double correlation(int j, int k) {
    if (model_)
      return are_unlinked(j, k) ? 0 : covariance(j, k) / std::sqrt(variance_[j] * variance_[k]);
    const Vector& squares = subjects_->squares;
    if (!(std::min(squares[j], squares[k]) > rounding_)) return 0;
    return subjects_->overlap(j, k).product / std::sqrt(squares[j] * squares[k]);
  }

 private:
  bool are_unlinked(int j, int k) const {
    return groups_.of_stimulus[j] != groups_.of_stimulus[k] && !std::isfinite(model_->bias_sd);
  }

  double covariance(int j, int k) {
    return model_->slope[j] * model_->slope[k] * biases_->between_qualities(j, k);
  }

  Variance paired(int j, int k) const {
    if (subjects_->count(j) < 2 || subjects_->count(k) < 2) return {};
    const Variance found = subjects_->variance({{j, 1}, {k, -1}});
    // If every subject saw the same difference, its standard error cannot be measured.
    const double least =
        rounding_ + kVarianceRounding * (subjects_->squares[j] + subjects_->squares[k]);
    return found.value > least ? found : Variance();
  }

  // As far as the two share their subjects.
  Variance moderated(int j, int k, const Variance& modelled) const {
    const double shared = subjects_->overlap(j, k).share;
    const double df = shared * std::max(subjects_->count(j), subjects_->count(k)) - 1;
    if (!(df > kRounding)) return modelled;
    const double excess = subjects_->variance({{j, 1}, {k, -1}}).value - noise_[j] - noise_[k];
    const double value = modelled.value + shared * df / (df + kPriorDf) * excess;
    return {std::max(value, kLeastShareOfModel * modelled.value),
            std::min(modelled.df, (df + kPriorDf) / square(shared))};
  }

  std::optional<NoiseModel> model_;
  Groups groups_;
  double rounding_;
  std::optional<Clusters> subjects_;
  std::optional<BiasCovariance> biases_;
  Vector noise_;     // the variance of each score that no other shares
  Vector variance_;  // and all of it
};

}  // namespace

// Each pair goes to the stimulus that is in more pairs, so that the comparer changes its j seldom.
Errors pair_errors(Design& design, const PairModel& model, const Integers& first,
                   const Integers& second) {
  StimulusComparer comparer(design, model);
  const Vector once = Vector::Ones(first.size());
  const Vector count =
      sum_by_level(first, once, design.n_stimuli) + sum_by_level(second, once, design.n_stimuli);
  const Integers leader =
      (at_levels(count, first) >= at_levels(count, second)).select(first, second);
  Errors result(first.size());
  for (const std::vector<int>& led : list_members(leader)) {
    if (!led.empty()) design.runtime.poll();
    for (const int p : led) {
      const Variance found = comparer.of_difference(leader[p], first[p] + second[p] - leader[p]);
      result.error[p] = std::sqrt(found.value) * design.scale.unit;
      result.df[p] = found.df;
    }
  }
  return result;
}

void stimulus_covariance(Design& design, const PairModel& model, const Integers& stimuli,
                         const Vector& se, Eigen::Map<Matrix> result) {
  StimulusComparer comparer(design, model);
  for (Eigen::Index a = 0; a < stimuli.size(); ++a) {
    design.runtime.poll();
    for (Eigen::Index b = a; b < stimuli.size(); ++b) {
      const int j = stimuli[a];
      const int k = stimuli[b];
      result(a, b) = result(b, a) = (j == k ? 1 : comparer.correlation(j, k)) * se[j] * se[k];
    }
  }
}

}  // namespace opinionscores
