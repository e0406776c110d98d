// The subject model by empirical Bayes. For a vote u of subject i on stimulus j,
//
//   u = psi_j + delta_i + v_i X,   delta_i ~ N(0, tau^2),   v_i^2 ~ nu s^2 / chi^2(nu),
//
// with the quality psi, the bias delta, the inconsistency v, and X standard normal. Each round
// takes
//
//   w_i     proportional to 1 / max(v_i^2, F)       the weight; weight-floor.h chooses F
//   psi_j   = sum(w (u - delta)) / W_j              W_j = sum(w); a vote's share is a = w / W_j
//   delta_i = sum(w (u - psi)) / (sum(w) + 1 / tau^2)
//   P_i     = sum(w (1 - a)) + 1 / tau^2            the precision of a bias
//   d_i     = sum(1 - a - (1 - a)^2 w / P_i)        the degrees of freedom of R_i = sum(residual^2)
//   v_i^2   = (nu s^2 + R_i) / (nu + d_i)
//
// and moves tau, nu and s towards their marginal maximum likelihood. A subject's m repetitions are
// one vote, their mean, worth c = 1 / (rho + (1 - rho) / m) single ones, up to a common factor.
// vignette("methods") derives all this.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "bias-system.h"
#include "calibrated-intervals.h"
#include "copies.h"
#include "population.h"
#include "repetitions.h"
#include "subject-model.h"

namespace opinionscores {
namespace {

// Sums over a subject's votes: of c e and c e^2 for the residuals e, of a / w, c a / w and
// c (a / w)^2. Below them stand delta and w.
enum Row : int { kResidual, kSquare, kShare, kShareByWorth, kSquaredShareByWorth, kBias, kWeight };
constexpr int kSummed = kBias;

// Each run of the solver gains two digits, and a double has sixteen.
constexpr int kRunsForExactFit = 8;

class Calibration {
 public:
  Calibration(Design& design, const Groups& groups)
      : design_(design),
        groups_(groups),
        unmerged_votes_(design.subject_votes),
        repetitions_(design),
        fit_(design),
        noise_(design.n_subjects, square(design.scale.spread)),
        total_worth_(design.subject_votes),
        bias_variance_(square(design.scale.spread)) {
    fit_.quality.setZero();
    fit_.bias.setZero();
    fit_.saturated = design.size() == (fit_.votes_used > 0).count();
    fit_.confounded = !fit_.saturated && residual_df(design, groups) <= 0;
    if (fit_.confounded) bias_variance_ *= kNoBias;
    if (repetitions_.any()) add_up_worth();
  }

  Fit run(const FitOptions& options) {
    iterate(options);
    if (fit_.saturated || fit_.noise_free) {
      solve_exactly();
    } else {
      finish();
    }
    return std::move(fit_);
  }

 private:
  void add_up_worth() {
    total_worth_ = sum_by_subject<1>(design_, [&](int j, Sums<1>& sums) {
                     for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
                       sums(0, design_.subject[v]) += repetitions_.worth(v);
                     }
                   }).row(0);
  }

  void weigh_votes() {
    weigh_by_subject(design_, noise_.weight);
    if (!repetitions_.any()) return;
    for (int v = 0; v < design_.size(); ++v) design_.weight[v] *= repetitions_.worth(v);
  }

  template <class Worth>
  Sums<kSummed> update_quality(const Worth& worth_of) {
    const Sums<2> known = side_by_side(fit_.bias, noise_.weight);
    return sum_by_subject<kSummed>(design_, known, [&](int j, Sums<kSummed + 2>& table) {
      const auto [quality, total_weight] = weighted_mean(design_, j, table, worth_of);
      const double per_total = 1 / total_weight;
      fit_.quality[j] = quality;
      for (int v = design_.start[j], last = design_.start[j + 1]; v < last; ++v) {
        double* const out = own(table, design_.subject[v]);
        const double c = worth_of(v);
        const double residual = design_.score[v] - quality - out[kBias];
        const double share = c * per_total;  // but for the subject's weight
        out[kResidual] += c * residual;
        out[kSquare] += c * residual * residual;
        out[kShare] += share;
        out[kShareByWorth] += c * share;
        out[kSquaredShareByWorth] += c * share * share;
      }
    });
  }

  void update_subjects(const Sums<kSummed>& sums) {
    const Vector& weight = noise_.weight;
    const Vector residual = sums.row(kResidual);
    const Vector step = (weight * residual - fit_.bias / bias_variance_) /
                        (weight * total_worth_ + 1 / bias_variance_);
    fit_.bias += step;
    groups_.centre(fit_.bias);
    squares_ =
        (sums.row(kSquare).transpose() - step * (2 * residual - step * total_worth_)).max(0.0);

    // The sum of c a: what the subject's votes spend on the qualities.
    const Vector spent = weight * sums.row(kShareByWorth).transpose();
    bias_information_ = (weight * (total_worth_ - spent)).max(0.0);
    const Vector bias_leverage =
        weight / (bias_information_ + 1 / bias_variance_) *
        (total_worth_ - 2 * spent + weight.square() * sums.row(kSquaredShareByWorth).transpose());
    df_ = (design_.subject_votes - weight * sums.row(kShare).transpose() - bias_leverage).max(0.0);
  }

  void update_populations(const Flags& minority) {
    if (!fit_.confounded) {
      bias_variance_ = improve_bias_variance(bias_variance_, square(design_.scale.spread),
                                             fit_.bias, bias_information_, groups_);
    }
    fit_.collapsed = noise_.update_variances(squares_, df_);
    if (!floors_) floors_.emplace(design_, fit_.bias);
    if (fit_.iterations <= kRoundsForFloor) noise_.update_floor(*floors_, minority);
    noise_.update_weights(total_worth_);
    if (!repetitions_.any()) return;
    repetitions_.update(noise_.variance);
    add_up_worth();
  }

  void iterate(const FitOptions& options) {
    SlowProgress progress;
    bool slow = false;
    fit_.converged = false;
    while (!fit_.converged && fit_.iterations < options.max_iterations) {
      if (slow) {
        weigh_votes();
        BiasSystem(design_, 1 / bias_variance_).improve(fit_.bias);
      }
      const Vector previous_quality = fit_.quality;
      const Vector previous_variance = noise_.variance;
      update_subjects(repetitions_.any()
                          ? update_quality([&](int v) { return repetitions_.worth(v); })
                          : update_quality([](int /*v*/) { return 1.0; }));
      ++fit_.iterations;
      if (fit_.saturated) return;
      fit_.noise_free = squares_.sum() < noise_free_variance(design_) * df_.sum();
      if (fit_.noise_free) return;
      update_populations(options.minority);

      const double change =
          std::max((fit_.quality - previous_quality).abs().maxCoeff(),
                   (noise_.variance.sqrt() - previous_variance.sqrt()).abs().maxCoeff());
      fit_.converged = change < options.tolerance * design_.scale.spread;
      slow = options.accelerate && progress.after(change);
    }
  }

  // Without noise there is nothing to weigh or to shrink.
  void solve_exactly() {
    design_.weight.setOnes(design_.size());
    const BiasSystem system(design_, 0);
    for (int round = 0; round < kRunsForExactFit && !fit_.confounded; ++round)
      system.improve(fit_.bias);
    groups_.centre(fit_.bias);
    opinionscores::update_quality(design_, fit_.bias, fit_.weight, 1, fit_.quality);
    forget_noise(fit_);
    fit_.converged = true;
    fit_.parameters = design_.size() - residual_df(design_, groups_);
  }

  void finish() {
    weigh_votes();
    fit_.collapsed = fit_.collapsed || find_copies(design_, fit_.quality, fit_.bias, squares_);
    fit_.bias_sd = std::sqrt(bias_variance_);
    add_calibrated_intervals(design_, groups_, noise_.evidence(df_, bias_information_), fit_);
    const Vector vote_variance = noise_.variance / repetitions_.typical_factor();
    fit_.inconsistency = vote_variance.sqrt();
    fit_.weight = noise_.weight * repetitions_.typical_factor();
    fit_.repeat_correlation = repetitions_.correlation();
    fit_.parameters = design_.size() - df_.sum() + noise_.parameters(df_);

    const Vector squares = repetitions_.any() ? squares_of_unmerged_votes() : squares_;
    fit_.likelihood_votes = unmerged_votes_.sum();
    fit_.log_likelihood = 0;
    for (int i = 0; i < design_.n_subjects; ++i) {
      fit_.log_likelihood +=
          normal_log_likelihood(unmerged_votes_[i], squares[i], vote_variance[i]);
    }
    if (fit_.confounded) {
      fit_.bias.setZero();
      fit_.bias_error.setConstant(kUnknown);
    }
  }

  Vector squares_of_unmerged_votes() const {
    const Sums<1> between = sum_by_subject<1>(design_, [&](int j, Sums<1>& sums) {
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        const int i = design_.subject[v];
        sums(0, i) +=
            repetitions_.count(v) * square(design_.score[v] - fit_.quality[j] - fit_.bias[i]);
      }
    });
    return repetitions_.squares() + between.row(0).transpose();
  }

  Design& design_;
  const Groups& groups_;
  Vector unmerged_votes_;
  Repetitions repetitions_;
  Fit fit_;
  SubjectNoise noise_;  // v^2 and w
  std::optional<WeightFloor> floors_;
  Vector total_worth_;       // the sum of c
  double bias_variance_;     // tau^2
  Vector squares_;           // R
  Vector df_;                // d
  Vector bias_information_;  // P - 1 / tau^2
};

Fit fit_calibrated(Design& design, const Groups& groups, const FitOptions& options) {
  return Calibration(design, groups).run(options);
}

[[maybe_unused]] const bool kHasCalibrated = register_method("calibrated", fit_calibrated);

}  // namespace
}  // namespace opinionscores
