// The subject model on a bounded scale. With the scale mapped to 0 to 1, a vote y of subject i on
// stimulus j has
//
//   mean m = plogis(theta_j + delta_i),   variance phi_i d / f_j,   d = 4 m (1 - m),
//
// where f_j is the sharpness of bounded-scale.h at the stimulus's mean d. The biases delta and the
// variances phi come from populations, as in the calibrated estimator. Each round takes one Newton
// step in each of
//
//   sum(omega_i (y - m)) = 0                              over a stimulus's votes, for theta_j
//   sum(omega_i f_j (y - m)) / 4 = delta_i / tau^2        over a subject's votes, for delta_i
//
// with omega_i proportional to 1 / max(phi_i, F). On the scale of theta a vote then has the weight
// w = omega_i f_j d / 16. Quality is the mean of m over the panel. vignette("methods") derives it.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "../means.h"
#include "bias-system.h"
#include "bounded-scale.h"
#include "bounded-scores.h"
#include "copies.h"
#include "population.h"
#include "repetitions.h"
#include "subject-model.h"

namespace opinionscores {
namespace {

// Unanimous votes would send theta to infinity. So each stimulus gets this much of a vote at the
// mean of all, for yes or no, and less as the votes scatter less.
constexpr double kPriorVotes = 0.5;
// A vote with no room says nothing of its subject's noise, and one with this much counts half.
constexpr double kTellingRoom = 0.08;
// Before the votes, log(1 + k) is normal around that of five-point tests.
constexpr double kUsualFlatness = 1;
constexpr double kFlatnessSd = 0.7;
constexpr double kMostFlatness = 50;
// A longer Newton step on the logistic curve may overshoot for ever.
constexpr double kLongestStep = 1.5;
// tau^2 is hardly beyond this: such subjects would already vote at opposite ends.
constexpr double kWidestBias = 4;

// A product of variances is moved into a sum of logarithms before it can underflow.
constexpr double kLeastProduct = 1e-200;

// Sums over a subject's votes, with e = y - m, c the vote's worth, g how telling it is, and a its
// share in theta: of c f e, c f d, c f d a, g c e^2 f / d, g and g a. Below them stand exp(-delta)
// and omega.
enum WorkingRow {
  kScore,
  kWorkingInformation,
  kShared,
  kSquares,
  kTelling,
  kTellingShare,
  kOdds,
  kSubjectWeight
};
constexpr int kWorkingSums = kOdds;

bool is_yes_or_no(const Design& design, double low, double range) {
  const double* const score = design.score.data();
  return std::all_of(score, score + design.size(),
                     [&](double vote) { return room_at((vote - low) / range) < kRounding; });
}

class BoundedModel {
 public:
  BoundedModel(Design& design, const Groups& groups, const FitOptions& options)
      : design_(design),
        groups_(groups),
        options_(options),
        low_((options.scale_low - design.scale.origin) / design.scale.unit),
        range_(options.scale_high / design.scale.unit - options.scale_low / design.scale.unit),
        yes_or_no_(is_yes_or_no(design, low_, range_)),
        unmerged_votes_(design.subject_votes),
        repetitions_(design),
        fit_(design) {}

  Fit run() {
    start();
    if (!fit_.saturated && !fit_.noise_free) iterate();
    if (fit_.saturated || fit_.noise_free) {
      finish_without_noise();
    } else {
      finish();
    }
    return std::move(fit_);
  }

 private:
  // Starts from the plain means, and leaves in `place_` the votes with the prior's share in them.
  void start() {
    place_ = (design_.score.head(design_.size()) - low_) / range_;
    plain_mean_ = stimulus_squares_ = stimulus_df_ = stimulus_room_ = prior_share_ =
        Vector::Zero(design_.n_stimuli);
    const Sums<1> offsets = sum_by_subject<1>(design_, [&](int j, Sums<1>& sums) {
      plain_mean_[j] = places_of(j).mean();
      stimulus_squares_[j] = (places_of(j) - plain_mean_[j]).square().sum();
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        sums(0, design_.subject[v]) += place_[v] - plain_mean_[j];
      }
    });
    const double within_df = design_.size() - (fit_.votes_used > 0).count();
    fit_.saturated = within_df == 0;
    fit_.confounded = !fit_.saturated && residual_df(design_, groups_) <= 0;
    const double scatter = fit_.saturated ? 0 : stimulus_squares_.sum() / within_df;
    fit_.noise_free = !fit_.saturated && scatter < least_noise();

    centre_ = place_.mean();
    const double prior_votes = kPriorVotes * 4 * scatter;
    level_ = Vector::Zero(design_.n_stimuli);
    for_each_stimulus(design_, [&](int j) {
      prior_share_[j] = prior_votes / (prior_votes + design_.stimulus_votes(j));
      places_of(j) += prior_share_[j] * (centre_ - places_of(j));
      const double mean = plain_mean_[j] + prior_share_[j] * (centre_ - plain_mean_[j]);
      level_[j] = level_at(mean);
      stimulus_room_[j] = room_at(mean);
    });
    shift_ = Vector::Zero(design_.n_subjects);
    if (fit_.saturated || fit_.noise_free) return;

    const Vector offset =
        fit_.confounded ? shift_ : divide_or_zero(offsets.row(0), design_.subject_votes + 1);
    floors_.emplace(design_, range_ * offset);
    const double room = mean_over_votes(stimulus_room_);
    shift_ = (4 * offset / room).max(-kLongestStep).min(kLongestStep);
    groups_.centre(shift_);
    noise_ = SubjectNoise(design_.n_subjects, scatter / noise_at(room, flatness_));
    bias_variance_ = fit_.confounded ? kNoBias : kWidestBias / 4;
  }

  Eigen::VectorBlock<Vector> places_of(int j) {
    return place_.segment(design_.start[j], design_.stimulus_votes(j));
  }
  double mean_over_votes(const Vector& of_stimulus) const {
    return (of_stimulus * fit_.votes_used.cast<double>()).sum() / design_.size();
  }
  // The share of each bias that its own votes decide.
  Vector bias_reliability() const {
    return bias_information_ / (bias_information_ + 1 / bias_variance_);
  }
  double least_noise() const { return noise_free_variance(design_) / square(range_); }

  // One pass: moves each theta, and sums the residuals about the new means.
  template <class Worth>
  Sums<kWorkingSums> update_levels(const Worth& worth) {
    const int* const subject = design_.subject.data();
    const double* const place = place_.data();
    const Sums<2> known = side_by_side((-shift_).exp(), noise_.weight);
    return sum_by_subject<kWorkingSums>(design_, known, [&](int j, Sums<kWorkingSums + 2>& table) {
      const int first = design_.start[j];
      const int last = design_.start[j + 1];
      double odds = std::exp(-level_[j]);
      double residual = 0;
      double slope = 0;
      double total = 0;
      for (int v = first; v < last; ++v) {
        const double* const of_subject = own(table, subject[v]);
        const double m = 1 / (1 + odds * of_subject[kOdds]);
        const double weight = worth(v) * of_subject[kSubjectWeight];
        residual += weight * (place[v] - m);
        slope += weight * m * (1 - m);
        total += weight;
      }
      level_[j] = take_step(level_[j], residual / slope);
      stimulus_room_[j] = 4 * slope / total;

      odds = std::exp(-level_[j]);
      const double f = sharpness(stimulus_room_[j], flatness_);
      const double without_prior = f / square(1 - prior_share_[j]);
      const double per_total = 1 / (4 * slope);
      double squares = 0;
      double df = 0;
      for (int v = first; v < last; ++v) {
        double* const out = own(table, subject[v]);
        const double m = 1 / (1 + odds * out[kOdds]);
        const double c = worth(v);
        const double e = place[v] - m;
        const double d = room_at(m);
        const double per_room = 1 / (d + kTellingRoom);
        const double share = c * out[kSubjectWeight] * d * per_total;
        const double standard = c * e * e * without_prior * per_room;
        out[kScore] += c * f * e;
        out[kWorkingInformation] += c * f * d;
        out[kShared] += c * f * d * share;
        out[kSquares] += standard;
        out[kTelling] += d * per_room;
        out[kTellingShare] += d * per_room * share;
        squares += standard * out[kSubjectWeight];
        df += d * per_room * (1 - share);
      }
      stimulus_squares_[j] = squares;
      stimulus_df_[j] = std::max(0.0, df);
    });
  }

  static double take_step(double level, double step) {
    const double next = level + std::clamp(step, -kLongestStep, kLongestStep);
    return std::isnan(next) ? level : std::clamp(next, -kHighestLevel, kHighestLevel);
  }

  void update_subjects(const Sums<kWorkingSums>& sums) {
    const Vector score = sums.row(kScore) / 4;
    const Vector telling = sums.row(kTelling);
    const Vector information = sums.row(kWorkingInformation) / 16;
    const Vector step = (noise_.weight * score - shift_ / bias_variance_) /
                        (noise_.weight * information + 1 / bias_variance_);
    shift_ = shift_.binaryExpr(step, &take_step);
    groups_.centre(shift_, level_);
    bias_information_ =
        (noise_.weight * (information - sums.row(kShared).transpose() / 16)).max(0.0);
    squares_ = sums.row(kSquares);
    df_ = (telling - sums.row(kTellingShare).transpose()).max(0.0) *
          (1 - bias_reliability() / telling.max(1.0));
  }

  // Regresses each stimulus's standardised squares on how their variance moves with log(1 + k).
  // Variances are held for the middle of the scale, and follow so that their mean stays.
  void update_flatness() {
    const Vector pull = (1 - stimulus_room_) / (1 + flatness_ * stimulus_room_);
    const double mean_pull = (stimulus_df_ * pull).sum() / stimulus_df_.sum();
    const Vector surprise =
        stimulus_squares_ * (stimulus_df_.sum() / stimulus_squares_.sum()) - stimulus_df_;
    const double now = std::log1p(flatness_);
    const double prior = 2 / square(kFlatnessSd);
    const double step = ((surprise * pull).sum() + prior * (std::log1p(kUsualFlatness) - now)) /
                        ((stimulus_df_ * (pull - mean_pull).square()).sum() + prior);
    flatness_ = std::clamp(std::expm1(now + limit_log_step(step)), 0.0, kMostFlatness);
    squares_ *= std::exp(mean_pull * (now - std::log1p(flatness_)));
  }

  void update_populations() {
    // Like F, k follows the votes for a few rounds and then stays.
    const bool adapting = fit_.iterations <= kRoundsForFloor;
    if (adapting && !yes_or_no_) update_flatness();
    if (!fit_.confounded) {
      bias_variance_ =
          improve_bias_variance(bias_variance_, kWidestBias, shift_, bias_information_, groups_);
    }
    fit_.collapsed = noise_.update_variances(squares_, df_);
    if (repetitions_.any())
      repetitions_.update(noise_.variance * typical_variance() * square(range_));
    if (adapting) noise_.update_floor(*floors_, options_.minority);
    noise_.update_weights(design_.subject_votes);
    // A yes or no has the binomial's variance, however well a few of them seem to be fitted.
    if (yes_or_no_) noise_.weight.setConstant(4 / repetitions_.typical_factor());
  }

  // The mean of d / f over the votes.
  double typical_variance() const {
    return mean_over_votes(
        stimulus_room_.unaryExpr([&](double d) { return noise_at(d, flatness_); }));
  }

  // Gives the design the weights w, and the votes theta + delta + working(v, j, e, d).
  template <class Working>
  void linearise(const Working& working) {
    if (design_.weight.size() == 0) design_.weight = large_array<Vector>(design_.size());
    const Vector subject_odds = (-shift_).exp();
    for_each_stimulus(design_, [&](int j) {
      const double odds = std::exp(-level_[j]);
      const double f = sharpness(stimulus_room_[j], flatness_);
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        const int i = design_.subject[v];
        const double m = 1 / (1 + odds * subject_odds[i]);
        design_.weight[v] = repetitions_.worth(v) * noise_.weight[i] * f * room_at(m) / 16;
        design_.score[v] = level_[j] + shift_[i] + working(v, j, place_[v] - m, room_at(m));
      }
    });
  }

  void solve_biases() {
    linearise([](int /*v*/, int /*j*/, double e, double d) { return 4 * e / d; });
    Vector solved = shift_;
    BiasSystem(design_, 1 / bias_variance_).improve(solved);
    const Vector step = (solved - shift_).max(-kLongestStep).min(kLongestStep);
    shift_ += step;
    for_each_stimulus(design_, [&](int j) {
      double sum = 0;
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        sum += design_.weight[v] * step[design_.subject[v]];
      }
      level_[j] -= sum / weights_of(design_, j).sum();
    });
  }

  void iterate() {
    SlowProgress progress;
    bool slow = false;
    fit_.converged = false;
    while (!fit_.converged && fit_.iterations < options_.max_iterations) {
      const Vector previous_level = level_;
      const Vector previous_variance = noise_.variance;
      if (slow) solve_biases();
      update_subjects(repetitions_.any()
                          ? update_levels([&](int v) { return repetitions_.worth(v); })
                          : update_levels([](int /*v*/) { return 1.0; }));
      ++fit_.iterations;
      fit_.noise_free = !(squares_.sum() > least_noise() * df_.sum());
      if (fit_.noise_free) return;
      update_populations();

      const double change =
          std::max(((level_ - previous_level).abs() * stimulus_room_).maxCoeff() / 4,
                   (noise_.variance.sqrt() - previous_variance.sqrt()).abs().maxCoeff());
      fit_.converged = range_ * change < options_.tolerance * design_.scale.spread;
      slow = options_.accelerate && fit_.iterations > 1 && progress.after(change);
    }
  }

  void finish_without_noise() {
    to_scores();
    fit_.quality = low_ + range_ * plain_mean_;
    forget_noise(fit_);
    fit_.converged = true;
    fit_.parameters = design_.size() - residual_df(design_, groups_);
  }

  void add_intervals() {
    SubjectNoise noise = noise_;
    if (yes_or_no_) {
      noise.variance = noise.weight.inverse();
      noise.floor = kInfinity;  // no weight was estimated
    }
    // In the dispute of a stimulus, what a vote does not tell counts as it was expected to be.
    // The scatter of a yes or no follows from its mean, and tells nothing.
    linearise([&](int v, int j, double e, double d) {
      const double expected = noise.variance[design_.subject[v]] *
                              (1 - 1.0 / design_.stimulus_votes(j)) /
                              (repetitions_.worth(v) * sharpness(stimulus_room_[j], flatness_));
      const double standard_square =
          (square(e / (1 - prior_share_[j])) + kTellingRoom * expected) / (d + kTellingRoom);
      return 4 * std::sqrt((yes_or_no_ ? expected : standard_square) / d);
    });
    fit_.quality = level_;
    fit_.bias = shift_;
    fit_.bias_sd = std::sqrt(bias_variance_);
    add_calibrated_intervals(design_, groups_, noise.evidence(df_, bias_information_), fit_);
    if (yes_or_no_) fit_.quality_df.setConstant(kInfinity);
  }

  void restore_votes() {
    for_each_stimulus(design_, [&](int j) {
      design_.score.segment(design_.start[j], design_.stimulus_votes(j)) =
          low_ + range_ / (1 - prior_share_[j]) * (places_of(j) - prior_share_[j] * centre_);
    });
  }

  void finish() {
    add_intervals();
    restore_votes();
    add_likelihood();
    const double to_vote = typical_variance() * square(range_) / repetitions_.typical_factor();
    fit_.inconsistency = (noise_.variance * to_vote).sqrt();
    fit_.weight = noise_.weight / to_vote;
    fit_.repeat_correlation = repetitions_.correlation();
    // The qualities, what their own votes decide of the biases and the variances, and k.

    fit_.parameters = (fit_.votes_used > 0).count() +
                      groups_.free_share() * bias_reliability().sum() + noise_.parameters(df_) + 1;
    to_scores();
    const Vector squares = squares_ * typical_variance() * square(range_);
    fit_.collapsed = fit_.collapsed || find_copies(design_, fit_.quality, fit_.bias, squares);
    if (fit_.confounded) {
      fit_.bias.setZero();
      fit_.bias_error.setConstant(kUnknown);
    }
  }

  // Of normal votes with the fitted means and variances, so that it compares with the others'.
  void add_likelihood() {
    const Vector subject_odds = (-shift_).exp();
    Vector log_variance = Vector::Zero(design_.n_stimuli);
    const Sums<1> squares = sum_by_subject<1>(design_, [&](int j, Sums<1>& sums) {
      const double odds = std::exp(-level_[j]);
      const double f = sharpness(stimulus_room_[j], flatness_);
      double product = 1;  // a logarithm for each vote would cost as much as two rounds
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        const double m = 1 / (1 + odds * subject_odds[design_.subject[v]]);
        const double e = (design_.score[v] - low_) / range_ - m;
        sums(0, design_.subject[v]) += repetitions_.count(v) * e * e * f / room_at(m);
        for (int k = 0; k < repetitions_.count(v); ++k) {
          product *= room_at(m) / f;
          if (product < kLeastProduct) log_variance[j] += std::log(std::exchange(product, 1));
        }
      }
      log_variance[j] += std::log(product);
    });
    Vector all_squares = square(range_) * squares.row(0);
    if (repetitions_.any()) all_squares += repetitions_.squares() / typical_variance();
    const Vector variance = noise_.variance * square(range_) / repetitions_.typical_factor();
    fit_.likelihood_votes = unmerged_votes_.sum();
    fit_.log_likelihood = -log_variance.sum() / 2;
    for (int i = 0; i < design_.n_subjects; ++i) {
      fit_.log_likelihood += normal_log_likelihood(unmerged_votes_[i], all_squares[i], variance[i]);
    }
  }

  void to_scores() {
    const auto precision = [&](double d) { return sharpness(d, flatness_); };
    fit_.link.level = level_;
    fit_.link.precision = stimulus_room_.unaryExpr(precision) * typical_variance();
    fit_.link.shift = shift_;
    fit_.link.flatness = flatness_;
    express_on_scale(groups_, low_, range_, fit_);
  }

  Design& design_;
  const Groups& groups_;
  const FitOptions& options_;
  double low_;
  double range_;
  bool yes_or_no_;
  Vector unmerged_votes_;
  Repetitions repetitions_;
  Fit fit_;
  Vector place_;  // y
  double centre_ = 0;

  // For each stimulus.
  Vector plain_mean_;
  Vector prior_share_;    // in its votes
  Vector level_;          // theta
  Vector stimulus_room_;  // the mean of d
  Vector stimulus_squares_;
  Vector stimulus_df_;

  // For each subject.
  Vector shift_;             // delta
  SubjectNoise noise_;       // phi and omega
  Vector bias_information_;  // the precision that the votes alone give a bias
  Vector squares_;
  Vector df_;

  double flatness_ = yes_or_no_ ? 0 : kUsualFlatness;  // k
  double bias_variance_ = kInfinity;                   // tau^2
  std::optional<WeightFloor> floors_;
};

Fit fit_bounded(Design& design, const Groups& groups, const FitOptions& options) {
  return BoundedModel(design, groups, options).run();
}

[[maybe_unused]] const bool kHasBounded = register_method("bounded", fit_bounded);

}  // namespace
}  // namespace opinionscores
