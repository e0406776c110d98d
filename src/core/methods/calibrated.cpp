// The subject model by empirical Bayes. For a vote u of subject i on stimulus j,
//
//   u = psi_j + delta_i + v_i X,   delta_i ~ N(0, tau^2),   v_i^2 ~ nu s^2 / chi^2(nu),
//
// with the quality psi, the bias delta, the inconsistency v, and X standard normal. Each iteration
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
#include "empirical-bayes.h"

namespace opinionscores {
namespace {

// Sums over a subject's votes: of c e and c e^2 for the residuals e, of a / w, c a / w and
// c (a / w)^2. Below them stand delta and w.
enum Row : int { kResidual, kSquare, kShare, kShareByWorth, kSquaredShareByWorth, kBias, kWeight };
constexpr int kSummed = kBias;

// Each run of the solver gains two digits, and a double has sixteen.
constexpr int kRunsForExactFit = 8;

class Calibration : EmpiricalBayes {
 public:
  using EmpiricalBayes::EmpiricalBayes;

  Fit run() {
    start_populations(square(design_.scale.spread), square(design_.scale.spread));
    iterate(options_, fit_, [&](bool is_slow) { return step(is_slow); });
    if (fit_.saturated || fit_.noise_free) {
      solve_exactly();
    } else {
      finish();
    }
    return std::move(fit_);
  }

 private:
  void weigh_votes() {
    weigh_by_subject(design_, weight_);
    if (!repetitions_.any()) return;
    for (int v = 0; v < design_.size(); ++v) design_.weight[v] *= repetitions_.worth(v);
  }

  template <class Worth>
  Sums<kSummed> update_quality(const Worth& worth_of) {
    const Sums<2> known = side_by_side(fit_.bias, weight_);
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

  // `worth` is each subject's sum of c.
  void update_subjects(const Sums<kSummed>& sums, const Vector& worth) {
    const Vector residual = sums.row(kResidual);
    const Vector step = bias_step(residual, worth);
    fit_.bias += step;
    groups_.centre(fit_.bias);
    squares_ = (sums.row(kSquare).transpose() - step * (2 * residual - step * worth)).max(0.0);

    // The sum of c a: what the subject's votes spend on the qualities.
    const Vector spent = weight_ * sums.row(kShareByWorth).transpose();
    bias_information_ = (weight_ * (worth - spent)).max(0.0);
    const Vector bias_leverage =
        weight_ / (bias_information_ + 1 / bias_variance_) *
        (worth - 2 * spent + weight_.square() * sums.row(kSquaredShareByWorth).transpose());
    df_ = (design_.subject_votes - weight_ * sums.row(kShare).transpose() - bias_leverage).max(0.0);
  }

  double step(bool is_slow) {
    if (is_slow) {
      weigh_votes();
      BiasSystem(design_, 1 / bias_variance_).improve(fit_.bias);
    }
    const Vector previous_quality = fit_.quality;
    const Vector previous_sd = variance_.sqrt();
    const auto of_vote = [&](int v, int, int) { return repetitions_.worth(v); };
    const Vector worth =
        repetitions_.any() ? sum_over_votes(design_, of_vote) : design_.subject_votes;
    update_subjects(repetitions_.with_worth([&](const auto& c) { return update_quality(c); }),
                    worth);
    fit_.noise_free = !fit_.saturated && squares_.sum() < noise_free_variance(design_) * df_.sum();
    if (fit_.saturated || fit_.noise_free) return 0;
    if (!floors_) floors_.emplace(design_, fit_.bias);
    update_populations(square(design_.scale.spread), worth, 1);
    return std::max((fit_.quality - previous_quality).abs().maxCoeff(),
                    (variance_.sqrt() - previous_sd).abs().maxCoeff()) /
           design_.scale.spread;
  }

  // Without noise there is nothing to weigh or to shrink.
  void solve_exactly() {
    design_.weight.setOnes(design_.size());
    const BiasSystem system(design_, 0);
    for (int run = 0; run < kRunsForExactFit && !fit_.confounded; ++run) system.improve(fit_.bias);
    groups_.centre(fit_.bias);
    opinionscores::update_quality(design_, fit_.bias, fit_.weight, 1, fit_.quality);
    finish_without_noise();
  }

  void finish() {
    weigh_votes();
    add_intervals(variance_);
    const auto unmerged = [&](int v, int i, int j) {
      return repetitions_.count(v) * square(design_.score[v] - fit_.quality[j] - fit_.bias[i]);
    };
    const Vector squares =
        repetitions_.any() ? repetitions_.squares() + sum_over_votes(design_, unmerged) : squares_;
    add_log_likelihood(unmerged_votes_, squares, variance_ / repetitions_.typical_factor(), fit_);
    describe_subjects(1, design_.size() - df_.sum());
  }
};

Fit fit_calibrated(Design& design, const Groups& groups, const FitOptions& options) {
  return Calibration(design, groups, options).run();
}

[[maybe_unused]] const bool kHasCalibrated = register_method("calibrated", fit_calibrated);

}  // namespace
}  // namespace opinionscores
