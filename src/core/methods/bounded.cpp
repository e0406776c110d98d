// The subject model on a bounded scale. With the scale mapped to 0 to 1, a vote y of subject i on
// stimulus j has
//
//   mean m = plogis(theta_j + delta_i),   variance phi_i d / f_j,   d = 4 m (1 - m),
//
// where f_j is the sharpness of bounded-scale.h at the stimulus's mean d. The biases delta and the
// variances phi come from populations, as in the calibrated estimator. Each iteration takes one
// Newton step in each of
//
//   sum(omega_i (y - m)) = 0                              over a stimulus's votes, for theta_j
//   sum(omega_i f_j (y - m)) / 4 = delta_i / tau^2        over a subject's votes, for delta_i
//
// with omega_i proportional to 1 / max(phi_i, F). On the scale of theta a vote then has the weight
// w = omega_i f_j d / 16. Quality is the mean of m over the panel. vignette("methods") derives it.
#include "bounded-scale.h"
#include "empirical-bayes.h"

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

class BoundedModel : EmpiricalBayes {
 public:
  BoundedModel(Design& design, const Groups& groups, const FitOptions& options, double low,
               double range, bool yes_or_no)
      : EmpiricalBayes(design, groups, options), low_(low), range_(range), yes_or_no_(yes_or_no) {}

  Fit run() {
    start();
    const auto one_step = [&](bool is_slow) { return step(is_slow); };
    if (!fit_.saturated && !fit_.noise_free)
      iterate(options_, fit_, one_step, kIterationsForFloor + 1);
    if (fit_.saturated || fit_.noise_free) {
      to_scores();
      fit_.quality = low_ + range_ * plain_mean_;
      finish_without_noise();
    } else {
      finish();
    }
    return std::move(fit_);
  }

 private:
  // Starts from the plain means, and leaves in `place_` the votes with the prior's share in them.
  void start() {
    place_ = (design_.score - low_) / range_;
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
    const double scatter = fit_.saturated ? 0 : stimulus_squares_.sum() / within_df;
    fit_.noise_free = !fit_.saturated && scatter < least_noise();

    centre_ = place_.mean();
    const double prior_votes = kPriorVotes * 4 * scatter;
    for_each_stimulus(design_, [&](int j) {
      prior_share_[j] = prior_votes / (prior_votes + design_.stimulus_votes(j));
      places_of(j) += prior_share_[j] * (centre_ - places_of(j));
      const double mean = plain_mean_[j] + prior_share_[j] * (centre_ - plain_mean_[j]);
      level_[j] = level_at(mean);
      stimulus_room_[j] = room_at(mean);
    });
    if (fit_.saturated || fit_.noise_free) return;

    const Vector offset =
        fit_.confounded ? shift_ : divide_or_zero(offsets.row(0), design_.subject_votes + 1);
    floors_.emplace(design_, range_ * offset);
    const double room = mean_over_votes(stimulus_room_);
    shift_ = (4 * offset / room).max(-kLongestStep).min(kLongestStep);
    groups_.centre(shift_);
    start_populations(scatter / noise_at(room, flatness_), kWidestBias / 4);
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
    const Sums<2> known = side_by_side((-shift_).exp(), weight_);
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
    const Vector telling = sums.row(kTelling);
    const Vector information = sums.row(kWorkingInformation) / 16;
    shift_ = shift_.binaryExpr(bias_step(sums.row(kScore) / 4, information), &take_step);
    groups_.centre(shift_, level_);
    bias_information_ = (weight_ * (information - sums.row(kShared).transpose() / 16)).max(0.0);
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

  // The mean of d / f over the votes.
  double typical_variance() const {
    return mean_over_votes(
        stimulus_room_.unaryExpr([&](double d) { return noise_at(d, flatness_); }));
  }

  double to_vote() const { return typical_variance() * square(range_); }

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
        design_.weight[v] = repetitions_.worth(v) * weight_[i] * f * room_at(m) / 16;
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
    for_each_stimulus(design_, [&](int j) { level_[j] -= mean_over_subjects(design_, j, step); });
  }

  double step(bool is_slow) {
    const Vector previous_level = level_;
    const Vector previous_sd = variance_.sqrt();
    if (is_slow) solve_biases();
    update_subjects(repetitions_.with_worth([&](const auto& c) { return update_levels(c); }));
    fit_.noise_free = !(squares_.sum() > least_noise() * df_.sum());
    if (fit_.noise_free) return 0;
    // Like F, k follows the votes for a few iterations and then stays.
    if (fit_.iterations <= kIterationsForFloor && !yes_or_no_) update_flatness();
    update_populations(kWidestBias, design_.subject_votes, to_vote());
    // A yes or no has the binomial's variance, however well a few of them seem to be fitted.
    if (yes_or_no_) weight_.setConstant(4 / repetitions_.typical_factor());
    return std::max(((level_ - previous_level).abs() * stimulus_room_).maxCoeff() / 4,
                    (variance_.sqrt() - previous_sd).abs().maxCoeff()) *
           range_ / design_.scale.spread;
  }

  void finish() {
    const Vector variance = yes_or_no_ ? weight_.inverse() : variance_;
    if (yes_or_no_) floor_ = kInfinity;  // no weight was estimated
    // In the dispersion of a stimulus, what a vote does not tell counts as it was expected to be.
    // The scatter of a yes or no follows from its mean, and tells nothing.
    linearise([&](int v, int j, double e, double d) {
      const double expected = variance[design_.subject[v]] * (1 - 1.0 / design_.stimulus_votes(j)) /
                              (repetitions_.worth(v) * sharpness(stimulus_room_[j], flatness_));
      const double standard_square =
          (square(e / (1 - prior_share_[j])) + kTellingRoom * expected) / (d + kTellingRoom);
      return 4 * std::sqrt((yes_or_no_ ? expected : standard_square) / d);
    });
    add_intervals(variance);
    if (yes_or_no_) fit_.quality_df.setConstant(kInfinity);
    for_each_vote(design_, [&](int v, int, int j) {  // the votes as they were cast
      design_.score[v] =
          low_ + range_ / (1 - prior_share_[j]) * (place_[v] - prior_share_[j] * centre_);
    });
    add_likelihood();
    to_scores();
    // The qualities, what their own votes decide of the biases, and k.
    describe_subjects(to_vote(), (fit_.votes_used > 0).count() +
                                     groups_.free_share() * bias_reliability().sum() + 1);
  }

  // Of normal votes with the fitted means and variances, so that it compares with the others'.
  void add_likelihood() {
    const Vector subject_odds = (-shift_).exp();
    Vector log_variance = Vector::Zero(design_.n_stimuli);
    const Sums<1> squares = sum_by_subject<1>(design_, [&](int j, Sums<1>& sums) {
      const double odds = std::exp(-level_[j]);
      const double f = sharpness(stimulus_room_[j], flatness_);
      double product = 1;  // a logarithm for each vote would cost as much as two iterations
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
    const Vector variance = variance_ * square(range_) / repetitions_.typical_factor();
    add_log_likelihood(unmerged_votes_, all_squares, variance, fit_);
    fit_.log_likelihood -= log_variance.sum() / 2;
  }

  void to_scores() {
    const auto precision = [&](double d) { return sharpness(d, flatness_); };
    fit_.link.precision = stimulus_room_.unaryExpr(precision) * typical_variance();
    fit_.link.flatness = flatness_;
    express_on_scale(groups_, low_, range_, fit_);
  }

  double low_;
  double range_;
  bool yes_or_no_;
  double flatness_ = yes_or_no_ ? 0 : kUsualFlatness;  // k
  Vector place_;                                       // y
  double centre_ = 0;
  Vector& level_ = fit_.quality;  // theta and delta, until to_scores()
  Vector& shift_ = fit_.bias;

  // For each stimulus.
  Vector plain_mean_;
  Vector prior_share_;    // in its votes
  Vector stimulus_room_;  // the mean of d
  Vector stimulus_squares_;
  Vector stimulus_df_;
};

Fit fit_bounded(Design& design, const Groups& groups, const FitOptions& options) {
  const double low = (options.scale[0] - design.scale.origin) / design.scale.unit;
  const double range = options.scale[1] / design.scale.unit - options.scale[0] / design.scale.unit;
  const auto is_at_end = [&](double vote) { return room_at((vote - low) / range) < kRounding; };
  const bool yes_or_no = design.score.unaryExpr(is_at_end).all();
  return BoundedModel(design, groups, options, low, range, yes_or_no).run();
}

[[maybe_unused]] const bool kHasBounded = register_method("bounded", fit_bounded);

}  // namespace
}  // namespace opinionscores
