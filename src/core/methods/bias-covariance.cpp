#include "bias-covariance.h"

#include <map>

#include "../means.h"
#include "bias-system.h"

namespace opinionscores {
namespace {

// Links are weak if more of an error than this outlives an update.
constexpr double kWeakDecay = 0.75;
// The power iteration stops once an error that decayed at that rate would long have shown.
constexpr int kMostPowerIterations = 16;
constexpr double kLeastHiddenError = 0.02;
// A few seconds' work, and enough for 1,500 subjects however they are linked.
constexpr double kMostMultiplications = 1e9;
// Planning a factorisation takes about 100 bytes a vote.
constexpr int kMostVotesToFactorise = 5000000;

}  // namespace

BiasCovariance::BiasCovariance(const Design& design, const Groups& groups, double bias_sd)
    : design_(design),
      groups_(groups),
      bias_variance_(square(bias_sd)),
      total_weight_(Vector::Zero(design.n_stimuli)),
      quality_with_mean_(Vector::Zero(design.n_stimuli)),
      bias_with_focus_(Vector::Zero(design.n_subjects)) {
  const double ridge = 1 / bias_variance_;
  const Sums<1> precision = sum_by_subject<1>(design, [&](int j, Sums<1>& sums) {
    total_weight_[j] = weights_of(design, j).sum();
    const double per_total = 1 / total_weight_[j];
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      sums(0, design.subject[v]) += design.weight[v] * (1 - design.weight[v] * per_total);
    }
  });
  simple_.own_variance = divide_or_zero(Vector::Ones(design.n_subjects), precision.row(0) + ridge);

  if (std::isfinite(ridge) && slowest_decay(ridge) > kWeakDecay && !factorise(ridge)) {
    simple_ = draw_biases(design, groups, ridge);
    drawn_qualities_.resize(design.n_stimuli);
  }

  bias_with_mean_ = simple_.own_variance;
  if (exact_) {
    Vector all_biases = Vector::Zero(design.n_subjects + design.n_stimuli);
    all_biases.head(design.n_subjects) = 1;
    bias_with_mean_ = exact_->solve(all_biases).head(design.n_subjects);
  }
  bias_with_mean_ = divide_or_zero(bias_with_mean_, at_levels(groups.subjects, groups.of_subject));
  mean_with_mean_ = groups.mean(bias_with_mean_);
  for_each_stimulus(design, [&](int j) {
    quality_with_mean_[j] = mean_over_subjects(design, j, bias_with_mean_);
  });
}

// The share of an error in the biases that outlives one alternating update, for the most lasting
// kind of error, by power iteration. The start comes from the votes, not from their order.
double BiasCovariance::slowest_decay(double ridge) const {
  if (design_.size() == (total_weight_ > 0).count() * (design_.subject_votes > 0).count()) return 0;
  const BiasSystem system(design_, ridge);
  const Vector& scaling = system.scaling();
  const Vector mean_scaling = groups_.mean(scaling);
  // A whole group's shift is counted elsewhere, so it is taken out.
  const auto normalise = [&](Vector& error) {
    const Vector shift = groups_.mean(scaling * error) / mean_scaling;
    error = (groups_.of_subject < 0).select(0.0, error - at_levels(shift, groups_.of_subject));
    const double size = std::sqrt((scaling * error.square()).sum());
    if (size > 0) error /= size;
    return size;
  };
  Vector error = subject_means(design_);
  normalise(error);
  double decay = 0;
  double hidden = std::sqrt(design_.n_subjects);
  for (int iteration = 0; iteration < kMostPowerIterations && hidden > kLeastHiddenError;
       ++iteration) {
    error -= divide_or_zero(system.times(error), scaling);
    decay = normalise(error);
    hidden *= decay / kWeakDecay;
  }
  return decay;
}

// The precision of the biases and, after them, the qualities. It has one entry for each vote, and
// the order of elimination takes out whichever of the two fills it less.
bool BiasCovariance::factorise(double ridge) {
  if (design_.size() > kMostVotesToFactorise) return false;
  const int n = design_.n_subjects;
  Vector diagonal = (design_.subject_votes > 0).select(Vector::Constant(n, ridge), 1.0);
  std::vector<MatrixEntry> entries;
  entries.reserve(design_.size() + n + design_.n_stimuli);
  for (int j = 0; j < design_.n_stimuli; ++j) {
    entries.push_back({n + j, n + j, total_weight_[j] > 0 ? total_weight_[j] : 1});
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      entries.push_back({design_.subject[v], n + j, design_.weight[v]});
      diagonal[design_.subject[v]] += design_.weight[v];
    }
  }
  // Without a prior, pinning one bias of each group makes the matrix invertible, and changes
  // nothing once centred.
  Flags pinned = Flags::Constant(groups_.count(), ridge > 0);
  for (int i = 0; i < n; ++i) {
    const int group = groups_.of_subject[i];
    const bool pin = group >= 0 && !std::exchange(pinned[group], true);
    entries.push_back({i, i, pin ? 2 * diagonal[i] : diagonal[i]});
  }
  auto inverse = std::make_unique<SparseCholesky>(n + design_.n_stimuli, entries, design_.runtime);
  if (!inverse->costs_at_most(kMostMultiplications) || !inverse->factorise(entries)) return false;
  inverse->invert();
  exact_ = std::move(inverse);
  return true;
}

Eigen::VectorXf BiasCovariance::drawn_quality(int j) const {
  Eigen::VectorXf sum = Eigen::VectorXf::Zero(simple_.shared.rows());
  for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
    sum += static_cast<float>(design_.weight[v] / total_weight_[j]) *
           simple_.shared.col(design_.subject[v]);
  }
  return sum;
}

double BiasCovariance::between_groups(int first, int second) const {
  if (groups_.count() == 1 || !std::isfinite(bias_variance_)) return 0;
  const double together = first == second ? 1 / groups_.subjects[first] : 0;
  return bias_variance_ * (together - 1 / groups_.subjects.sum());
}

double BiasCovariance::of_bias(int i) const {
  const int group = groups_.of_subject[i];
  if (group < 0) return kUnknown;
  double own = exact_ ? exact_->at(i, i) : simple_.own_variance[i];
  if (simple_.shared.size() > 0) own += simple_.shared.col(i).squaredNorm();
  return std::max(0.0, own - 2 * bias_with_mean_[i] + mean_with_mean_[group]) +
         between_groups(group, group);
}

double BiasCovariance::of_quality(int j) const {
  const int group = groups_.of_stimulus[j];
  if (group < 0) return 0;
  double own = 0;
  if (exact_) {
    own = exact_->at(design_.n_subjects + j, design_.n_subjects + j) - 1 / total_weight_[j];
  } else {
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      own += square(design_.weight[v]) * simple_.own_variance[design_.subject[v]];
    }
    own /= square(total_weight_[j]);
    if (simple_.shared.size() > 0) own += drawn_quality(j).squaredNorm();
  }
  return std::max(
      0.0, own - 2 * quality_with_mean_[j] + mean_with_mean_[group] + between_groups(group, group));
}

// The stimuli are all of one group.
void BiasCovariance::focus_on(const std::vector<int>& stimuli) {
  if (exact_) {
    Vector qualities = Vector::Zero(design_.n_subjects + design_.n_stimuli);
    for (const int j : stimuli) qualities[design_.n_subjects + j] = 1;
    bias_with_focus_ = -exact_->solve(qualities).head(design_.n_subjects);
    focus_ = stimuli;
    return;
  }
  for (const int j : std::exchange(focus_, stimuli)) {
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      bias_with_focus_[design_.subject[v]] = 0;
    }
  }
  drawn_focus_.setZero(simple_.shared.rows());
  for (const int j : stimuli) {
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      const int i = design_.subject[v];
      bias_with_focus_[i] += design_.weight[v] / total_weight_[j] * simple_.own_variance[i];
    }
    if (simple_.shared.size() > 0) drawn_focus_ += drawn_quality(j);
  }
}

// The covariance of a quality with the focus, before centring.
double BiasCovariance::with_focus(int k) {
  const double covariance = mean_over_subjects(design_, k, bias_with_focus_);
  if (simple_.shared.size() == 0) return covariance;
  if (drawn_qualities_[k].size() == 0) drawn_qualities_[k] = drawn_quality(k);
  return covariance + drawn_qualities_[k].dot(drawn_focus_);
}

double BiasCovariance::between_qualities(int j, int k) {
  const int group = groups_.of_stimulus[j];
  if (group < 0 || groups_.of_stimulus[k] < 0) return 0;
  const double apart = between_groups(group, groups_.of_stimulus[k]);
  if (group != groups_.of_stimulus[k]) return apart;
  if (focus_.size() != 1 || focus_[0] != j) focus_on({j});
  return with_focus(k) - quality_with_mean_[j] - quality_with_mean_[k] + mean_with_mean_[group] +
         apart;
}

double BiasCovariance::of_mean_quality(const std::vector<int>& stimuli) {
  std::map<int, std::vector<int>> by_group;
  for (const int j : stimuli) by_group[groups_.of_stimulus[j]].push_back(j);
  const double apart = between_groups(0, 1);  // the same for any two groups
  double sum = 0;
  for (const auto& [group, members] : by_group) {
    const auto n = static_cast<double>(members.size());
    focus_on(members);
    for (const int k : members) sum += with_focus(k) - 2 * n * quality_with_mean_[k];
    sum += square(n) * (mean_with_mean_[group] + between_groups(group, group) - apart);
  }
  return std::max(0.0, sum / square(static_cast<double>(stimuli.size())) + apart);
}

}  // namespace opinionscores
