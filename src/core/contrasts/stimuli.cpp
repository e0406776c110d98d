// The variance of the difference of two scores j and k.
//
//   paired     clustered on subjects: the paired t-test where all are shared, Welch's where none is
//   modelled   var(psi_j) + var(psi_k) - 2 B_jk, with B the covariance that the biases pass on
//
// Subjects who like one stimulus may dislike another. So the modelled variance can be moderated
// towards the paired one, as that of conditions is.
#include "stimuli.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "../means.h"
#include "../methods/bias-covariance.h"
#include "clusters.h"

namespace opinionscores {
namespace {

// Each subject's part in the error of each stimulus's weighted mean.
std::vector<Clusters> cluster_by_subject(const Design& design) {
  std::vector<Clusters> subjects(design.n_stimuli);
  const Vector mean = stimulus_means(design);
  for (int j = 0; j < design.n_stimuli; ++j) {
    const double total = weights_of(design, j).sum();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double share = design.weight[v] / total;
      subjects[j].add(design.subject[v], share * (design.score[v] - mean[j]), share);
    }
  }
  return subjects;
}

Variance paired_variance(const Clusters& first, const Clusters& second, const Overlap& overlap) {
  ContrastVariance difference;
  difference.add_term(1, first);
  difference.add_term(-1, second);
  difference.add_pair(-1, first, second, overlap);
  return difference.result();
}

class PairedComparer : public StimulusComparer {
 public:
  explicit PairedComparer(const Design& design)
      : StimulusComparer(design),
        scale_(design.scale),
        subjects_(cluster_by_subject(design)),
        matcher_(design.n_subjects) {}

 private:
  PairError compare(int j, int k) override {
    PairError result;
    const Clusters& first = subjects_[j];
    const Clusters& second = subjects_[k];
    if (first.members.size() < 2 || second.members.size() < 2) return result;
    const double rounding = square(kRounding * scale_.spread);
    const Overlap overlap = matcher_.match(first.members, second.members);
    const auto [variance, df] = paired_variance(first, second, overlap);
    if (std::min(first.squares, second.squares) > rounding) {
      result.correlation = overlap.product / std::sqrt(first.squares * second.squares);
    }
    // If every subject saw the same difference, its error cannot be measured.
    if (variance <= rounding + kVarianceRounding * (first.squares + second.squares)) return result;
    result.error = std::sqrt(variance) * scale_.unit;
    result.df = df;
    return result;
  }

  ScoreScale scale_;
  std::vector<Clusters> subjects_;
  ClusterMatcher matcher_;
};

class ModelledComparer : public StimulusComparer {
 public:
  ModelledComparer(const Design& design, const NoiseModel& model)
      : StimulusComparer(design),
        model_(model),
        unit_(design.scale.unit),
        groups_(design),
        covariance_(design, groups_, model.bias_sd / unit_),
        variance_((model.noise_error / unit_).square()),
        matcher_(design.n_subjects) {
    for (int j = 0; j < design.n_stimuli; ++j) {
      variance_[j] += square(model.slope[j]) * covariance_.of_quality(j);
    }
    if (model.moderates) subjects_ = cluster_by_subject(design);
  }

 private:
  PairError compare(int j, int k) override {
    const bool apart = groups_.of_stimulus[j] != groups_.of_stimulus[k];
    if (apart && !std::isfinite(model_.bias_sd)) return {};
    const double shared = model_.slope[j] * model_.slope[k] * covariance_.between_qualities(j, k);
    Variance variance{variance_[j] + variance_[k] - 2 * shared,
                      std::min(model_.df[j], model_.df[k])};
    if (model_.moderates) moderate(j, k, variance);
    return {std::sqrt(variance.value) * unit_, variance.df,
            shared / std::sqrt(variance_[j] * variance_[k])};
  }

  // As far as the two share their subjects.
  void moderate(int j, int k, Variance& variance) {
    const Overlap overlap = matcher_.match(subjects_[j].members, subjects_[k].members);
    const double most = std::max(subjects_[j].members.size(), subjects_[k].members.size());
    const double df = overlap.share * most - 1;
    if (!(df > kRounding)) return;
    const double noise =
        square(model_.noise_error[j] / unit_) + square(model_.noise_error[k] / unit_);
    const double own = paired_variance(subjects_[j], subjects_[k], overlap).value;
    const double weight = overlap.share * df / (df + kPriorDf);
    variance.value =
        std::max(variance.value + weight * (own - noise), kLeastShareOfModel * variance.value);
    variance.df = std::min(variance.df, (df + kPriorDf) / square(overlap.share));
  }

  NoiseModel model_;
  double unit_;
  Groups groups_;
  BiasCovariance covariance_;
  Vector variance_;
  std::vector<Clusters> subjects_;
  ClusterMatcher matcher_;
};

}  // namespace

// Each pair goes to the stimulus that is in more pairs, so that compare() changes its j seldom.
Errors StimulusComparer::errors(const Pairs& pairs) {
  const Eigen::Index size = pairs.first.size();
  Integers count = Integers::Zero(design_.n_stimuli);
  for (Eigen::Index p = 0; p < size; ++p) {
    ++count[pairs.first[p]];
    ++count[pairs.second[p]];
  }
  Integers leader(size);
  for (Eigen::Index p = 0; p < size; ++p) {
    leader[p] = count[pairs.first[p]] >= count[pairs.second[p]] ? pairs.first[p] : pairs.second[p];
  }
  Errors result(size);
  for (const std::vector<int>& led : list_members(leader)) {
    if (!led.empty()) design_.runtime.poll();
    for (const int p : led) {
      const int other = leader[p] == pairs.first[p] ? pairs.second[p] : pairs.first[p];
      const PairError pair = compare(leader[p], other);
      result.error[p] = pair.error;
      result.df[p] = pair.df;
    }
  }
  return result;
}

void StimulusComparer::covariance(const Integers& stimuli, const Vector& error,
                                  Eigen::Map<Eigen::MatrixXd> result) {
  for (Eigen::Index a = 0; a < stimuli.size(); ++a) {
    design_.runtime.poll();
    for (Eigen::Index b = a; b < stimuli.size(); ++b) {
      const int j = stimuli[a];
      const int k = stimuli[b];
      const double correlation = j == k ? 1 : compare(j, k).correlation;
      result(a, b) = result(b, a) = correlation * error[j] * error[k];
    }
  }
}

std::unique_ptr<StimulusComparer> compare_as_paired(Design& design, const Vector& bias) {
  design.merge_repetitions();
  subtract_bias(design, bias / design.scale.unit);
  return std::make_unique<PairedComparer>(design);
}

std::unique_ptr<StimulusComparer> compare_as_modelled(Design& design, const NoiseModel& model) {
  design.merge_repetitions();
  design.weight /= square(model.weight_unit / design.scale.unit);
  return std::make_unique<ModelledComparer>(design, model);
}

}  // namespace opinionscores
