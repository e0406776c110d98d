#include "empirical-bayes.h"

#include "../order.h"

namespace opinionscores {
namespace {

// Copies of one subject agree so well that they would take all the weight. No variance falls below
// this share of the upper quartile.
constexpr double kLeastVarianceShare = 1.0 / 400;
// Where bias cannot be told from noise, tau^2 is this share of the scores' variance: next to none.
constexpr double kNoBias = 1e-12;
// Careful subjects can agree on every vote. They do not also share this many deviations.
constexpr double kSharedDeviations = 15;
// Relative to their size, figures this close differ by rounding alone.
constexpr double kSame = 1e-10;

// The next tau^2, from biases that were shrunk with the last one. Unshrunken, a bias is
// N(0, tau^2 + 1 / information), and tau^2 is the mode of that likelihood times a Rayleigh prior of
// variance `widest`, which keeps it off 0, where the biases' intervals would vanish. The steps are
// Newton's in log(tau^2), with the larger of the expected and the observed curvature.
double improve_bias_variance(double variance, double widest, const Vector& bias,
                             const Vector& information, const Groups& groups) {
  constexpr int kMostSteps = 50;
  constexpr double kLeastStep = 1e-3;  // the fit's next iteration goes on from here
  const double free_share = groups.free_share();
  const Vector present = (groups.of_subject >= 0).cast<double>();
  const Vector signal = (bias * (information + 1 / variance)).square();
  for (int iteration = 0; iteration < kMostSteps; ++iteration) {
    const Vector shrinkage = (1 + variance * information).inverse();
    const double standard_squares = variance * (signal * shrinkage.square()).sum();
    const double slope =
        standard_squares - free_share * (present * (1 - shrinkage)).sum() + 1 - variance / widest;
    const double expected = free_share * (present * (1 - shrinkage).square()).sum() + 1;
    const double observed = variance * (signal * shrinkage.square() * (1 - 2 * shrinkage)).sum() +
                            free_share * (present * shrinkage * (1 - shrinkage)).sum();
    const double step = slope / (std::max(expected, observed) + variance / widest);
    variance *= std::exp(limit_log_step(step));
    if (std::abs(step) < kLeastStep) break;
  }
  return variance;
}

}  // namespace

EmpiricalBayes::EmpiricalBayes(Design& design, const Groups& groups, const FitOptions& options)
    : design_(design),
      groups_(groups),
      options_(options),
      unmerged_votes_(design.subject_votes),
      repetitions_(design),
      fit_(design) {
  fit_.quality.setZero();
  fit_.bias.setZero();
  fit_.saturated = design.size() == (fit_.votes_used > 0).count();
  fit_.confounded = !fit_.saturated && residual_df(design, groups) <= 0;
}

void EmpiricalBayes::start_populations(double variance, double bias_variance) {
  variance_.setConstant(design_.n_subjects, variance);
  weight_ = variance_.inverse();
  bias_variance_ = bias_variance * (fit_.confounded ? kNoBias : 1);
}

void EmpiricalBayes::update_populations(double widest, const Vector& votes, double to_vote) {
  if (!fit_.confounded) {
    bias_variance_ =
        improve_bias_variance(bias_variance_, widest, fit_.bias, bias_information_, groups_);
  }
  prior_.improve(squares_, df_);
  variance_ = prior_.shrink(squares_, df_);
  const double least = kLeastVarianceShare * quantile(variance_, 0.75);
  fit_.collapsed = variance_ < least;
  variance_ = variance_.max(least);
  if (fit_.iterations <= kIterationsForFloor) {
    floor_ =
        std::max(floors_->choose(variance_), options_.minority.select(variance_, 0.0).maxCoeff());
  }

  // Constant votes look the more precise, the more they have flattened the scores, so they weigh no
  // more than the others' do on average.
  weight_ = variance_.max(floor_).inverse();
  const Flags& constant = floors_->constant;
  if (constant.any() && !constant.all()) {
    weight_ = constant.select(weight_.min(pick(weight_, which(!constant)).mean()), weight_);
  }
  // On average a weight stays the inverse of a variance, which the biases' prior is set against.
  weight_ *= votes.sum() / (votes * weight_ * variance_).sum();
  if (repetitions_.any()) repetitions_.update(variance_ * to_vote);
}

void EmpiricalBayes::describe_subjects(double to_vote, double mean_parameters) {
  fit_.inconsistency = (variance_ * to_vote / repetitions_.typical_factor()).sqrt();
  fit_.weight = weight_ * repetitions_.typical_factor() / to_vote;
  fit_.repeat_correlation = repetitions_.correlation();
  // A shrunken variance counts as the fraction of it that its own votes decide.
  fit_.parameters = mean_parameters + (df_ / (prior_.df + df_)).sum();
  fit_.collapsed = fit_.collapsed || find_copies(squares_ * to_vote);
  if (!fit_.confounded) return;
  fit_.bias.setZero();
  fit_.bias_se.setConstant(kUnknown);
}

void EmpiricalBayes::finish_without_noise() {
  forget_noise(fit_);
  fit_.converged = true;
  fit_.parameters = design_.size() - residual_df(design_, groups_);
}

Flags EmpiricalBayes::find_copies(const Vector& squares) const {
  // Copies have the same residuals, so they are neighbours in the order of their squares.
  Flags twin = Flags::Constant(design_.n_subjects, false);
  std::vector<int> order = which(design_.subject_votes >= kSharedDeviations);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return squares[a] < squares[b]; });
  for (std::size_t k = 1; k < order.size(); ++k) {
    const int a = order[k - 1];
    const int b = order[k];
    if (squares[b] - squares[a] <= kSame * squares[b] &&
        std::abs(fit_.bias[a] - fit_.bias[b]) <= kSame * design_.scale.spread) {
      twin[a] = twin[b] = true;
    }
  }
  if (!twin.any()) return twin;
  const double deviation = std::sqrt(squares.sum() / design_.size()) / 2;
  const Vector mean = subject_means(design_);
  // Those who always vote one value deviate alike without copying, so a vote must leave it too.
  const auto deviates = [&](int v, int i, int j) -> double {
    return std::abs(design_.score[v] - fit_.quality[j] - fit_.bias[i]) > deviation &&
           std::abs(design_.score[v] - mean[i]) > deviation;
  };
  return twin && sum_over_votes(design_, deviates) >= kSharedDeviations;
}

}  // namespace opinionscores
