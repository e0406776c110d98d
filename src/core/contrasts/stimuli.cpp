// The variance of the difference of two scores j and k.
//
//   paired     clustered on subjects: the paired t-test where all are shared, Welch's where none is
//   modelled   var(psi_j) + var(psi_k) - 2 B_jk, with B the covariance that the biases pass on
//
// Subjects who like one stimulus may dislike another. So the correlation of the two's residuals can
// be added to the model, moderated towards 0 as the covariance of conditions is.
#include "stimuli.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "../means.h"
#include "../methods/bias-covariance.h"
#include "../methods/bias-system.h"
#include "../mixed/groupings.h"
#include "clusters.h"

namespace opinionscores {
namespace {

class PairedComparer : public StimulusComparer {
 public:
  explicit PairedComparer(const Design& design)
      : StimulusComparer(design),
        scale_(design.scale),
        subjects_(design.n_stimuli),
        matcher_(design.n_subjects) {
    const Vector mean = stimulus_means(design);
    for (int j = 0; j < design.n_stimuli; ++j) {
      const double total = weights_of(design, j).sum();
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        const double share = design.weight[v] / total;
        subjects_[j].add(design.subject[v], share * (design.score[v] - mean[j]), share);
      }
    }
  }

 private:
  PairError compare(int j, int k) override {
    PairError result;
    const Clusters& first = subjects_[j];
    const Clusters& second = subjects_[k];
    if (first.members.size() < 2 || second.members.size() < 2) return result;
    const double rounding = square(kRounding * scale_.spread);
    const Overlap overlap = matcher_.match(first.members, second.members);
    ContrastVariance difference;
    difference.add_term(1, first);
    difference.add_term(-1, second);
    difference.add_pair(-1, first, second, overlap);
    const auto [variance, df] = difference.result();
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
    if (model.correlates) split_noise(design);
  }

 private:
  // Parts whose squares add up to the moderated share of each score's noise. Estimating a subject's
  // bias makes their residuals correlate negatively, which their leverage makes up for.
  void split_noise(const Design& design) {
    const Vector precision = BiasSystem(design, square(unit_ / model_.bias_sd)).scaling();
    const Vector mean = stimulus_means(design);
    for (int j = 0; j < design.n_stimuli; ++j) {
      const Integers subject = design.subject.segment(design.start[j], design.stimulus_votes(j));
      const Vector share = weights_of(design, j) / weights_of(design, j).sum();
      const Vector leverage = share * weights_of(design, j) / at_levels(precision, subject);
      Vector part = share * (scores_of(design, j) - mean[j]);
      const double size = part.matrix().norm();
      part *= size > kRounding * design.scale.spread
                  ? std::sqrt(std::max(0.0, 1 - leverage.sum())) / size
                  : 0;
      const double df = std::max<double>(0, subject.size() - 1);
      const double noise = std::sqrt(df / (df + kPriorDf)) * model_.noise_error[j] / unit_;
      auto& [of_residuals, of_biases] = noise_parts_.emplace_back();
      for (int v = 0; v < subject.size(); ++v) {
        of_residuals.push_back({subject[v], noise * part[v]});
        of_biases.push_back({subject[v], noise * std::sqrt(leverage[v])});
      }
    }
  }

  PairError compare(int j, int k) override {
    const bool apart = groups_.of_stimulus[j] != groups_.of_stimulus[k];
    if (apart && !std::isfinite(model_.bias_sd)) return {};
    double shared = model_.slope[j] * model_.slope[k] * covariance_.between_qualities(j, k);
    double df = std::min(model_.df[j], model_.df[k]);
    if (model_.correlates) {
      const Overlap overlap = matcher_.match(noise_parts_[j][0], noise_parts_[k][0]);
      shared += overlap.product + matcher_.match(noise_parts_[j][1], noise_parts_[k][1]).product;
      const double subjects = std::max(noise_parts_[j][0].size(), noise_parts_[k][0].size());
      df = std::min(df, (subjects - 1 + kPriorDf) / overlap.share);
    }
    return {std::sqrt(variance_[j] + variance_[k] - 2 * shared) * unit_, df,
            shared / std::sqrt(variance_[j] * variance_[k])};
  }

  NoiseModel model_;
  double unit_;
  Groups groups_;
  BiasCovariance covariance_;
  Vector variance_;
  std::vector<std::array<std::vector<Cluster>, 2>> noise_parts_;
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
