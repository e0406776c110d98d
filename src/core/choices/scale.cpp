// Newton's method on the likelihood of outcome.h. The textbook methods maximise it, with neither
// position bias nor threshold. The calibrated one adds a normal prior on the difference d_e of each
// compared pair, and so solves
//
//   sum over pairs of (score_e - h_e d_e / 2) (1_a - 1_b) = 0,   h_e = information_e var(d_e).
//
// With the leverage h_e, this is Firth's reduction of bias for a probit model. The estimates are
// finite, and the pull on them is just what offsets their outward bias. A prior of fixed strength
// would draw in the stimuli far from the centre. A textbook method gets this prior only in a group
// where its own estimate does not exist, and only to keep the scores finite.
#include "scale.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "laplacian.h"

namespace opinionscores::choices {
namespace {

// Larger groups take too long to invert in every iteration, and get local leverages.
constexpr int kMostForExactLeverage = 100;
// Local leverages miss a lone link between two sets of stimuli. This much precision for each
// stimulus, a standard deviation of 15 JOD, keeps such a link finite.
constexpr double kLeastPrecision = 0.01;
// Of the priors on the position bias and the threshold, which only keep them finite.
constexpr double kSharedPrecision = 0.25;
// Keeps H regular where a pair's information underflows.
constexpr double kLeastInformation = 1e-10;
// The most that an iteration may change a pair's eta, since a tail's curvature misleads a longer
// step.
constexpr double kLongestStep = 2;
// The leverages converge slowly. A prior that only stands in for an estimate that does not exist
// needs few digits, so it is kept once the steps are this short.
constexpr double kStepOfKeptPrior = 0.1;
// Each iteration mends what the last one's solver left.
constexpr double kSolverTolerance = 1e-4;

// The derivatives for the position bias and the threshold, once the qualities have followed them.
struct SharedTerms {
  Eigen::Vector2d score;
  Eigen::Matrix2d information;
};

// Without the prior, leverages add up to the number of free qualities.
Vector prior_of(const Group& group, const Vector& leverage) {
  const Vector partners = sum_by_stimulus(group, Vector::Ones(leverage.size()));
  const Vector least = Vector::NullaryExpr(leverage.size(), [&](Eigen::Index e) {
    return kLeastPrecision * (1 / partners[group.pairs[e].a] + 1 / partners[group.pairs[e].b]) / 2;
  });
  return leverage * (group.size() - 1) / leverage.sum() / 2 + least;
}

Vector leverages(const Group& group, const GroupScale& own, Laplacian& laplacian) {
  const Vector& at = laplacian.diagonal();
  Vector variance(own.information.size());
  for (Eigen::Index e = 0; e < variance.size(); ++e) {
    const int a = group.pairs[e].a;
    const int b = group.pairs[e].b;
    if (laplacian.is_dense()) {
      const Matrix& inverse = laplacian.inverse();
      variance[e] = inverse(a, a) + inverse(b, b) - 2 * inverse(a, b);
    } else {
      variance[e] = local_variance(at[a], at[b], own.information[e] + own.prior[e]);
    }
  }
  return own.information * variance;
}

// Returns the step of a group's qualities if the position bias and the threshold stayed, and adds
// its part to `shared`.
Vector newton_step(const Group& group, int g, Scale& scale, SharedTerms& shared,
                   const Runtime& runtime) {
  GroupScale& own = scale.groups[g];
  const double biased = scale.has_position_bias ? 1 : 0;
  const double ties = scale.model.threshold > 0 ? 1 : 0;
  // The scores of the qualities, then their information shared with the position bias and the
  // threshold.
  Matrix right = Matrix::Zero(group.size(), 3);
  for (Eigen::Index e = 0; e < own.prior.size(); ++e) {
    const Pair& pair = group.pairs[e];
    const double eta = scale.eta(g, pair);
    double score = 0;
    double information = kLeastInformation;
    double cross = 0;
    for (const int outcome : {kFirst, kSecond, kTie}) {
      const double n = pair.count[outcome];
      if (n == 0) continue;
      const Terms terms = scale.model.terms(eta, outcome);
      score += n * terms.score;
      information += n * terms.information;
      cross += ties * n * terms.cross_information;
      shared.score[1] += ties * n * terms.threshold_score;
      shared.information(1, 1) += ties * n * terms.threshold_information;
    }
    own.information[e] = information;
    shared.score[0] += biased * score;
    shared.information += biased * (Eigen::Matrix2d() << information, cross, cross, 0).finished();
    const Eigen::RowVector3d row(score, biased * information, cross);
    right.row(pair.a) += row;
    right.row(pair.b) -= row;
  }

  Laplacian laplacian(group, own.information + own.prior, kMostForExactLeverage);
  // The prior belongs to these very qualities. One that lags an iteration behind can cycle for
  // ever.
  if (own.updates_prior) own.prior = prior_of(group, leverages(group, own, laplacian));
  for (Eigen::Index e = 0; e < own.prior.size(); ++e) {
    const Pair& pair = group.pairs[e];
    const double pull = own.prior[e] * (own.quality[pair.a] - own.quality[pair.b]);
    right(pair.a, 0) -= pull;
    right(pair.b, 0) += pull;
  }
  const Matrix solution = laplacian.solve(right, kSolverTolerance, runtime);
  own.response = solution.rightCols(2);
  const Matrix followed = own.response.transpose() * right;
  shared.score -= followed.col(0);
  shared.information -= followed.rightCols(2);
  return solution.col(0);
}

// One iteration for all parameters. Returns the most that Newton's step asked of any. Groups that
// share no position bias and no threshold are `settled` one by one, so that a slow one does not
// hold up the rest.
double improve(const PairDesign& design, const ScaleOptions& options, Scale& scale, Flags& settled,
               const Runtime& runtime) {
  runtime.poll();
  double& threshold = scale.model.threshold;
  const Eigen::Vector2d estimated(scale.has_position_bias ? 1 : 0, threshold > 0 ? 1 : 0);
  SharedTerms shared{-kSharedPrecision * Eigen::Vector2d(scale.position_bias, threshold),
                     kSharedPrecision * Eigen::Matrix2d::Identity()};
  for (int outcome = kFirst; outcome <= kTie && scale.has_position_bias; ++outcome) {
    const Terms terms = scale.model.terms(scale.position_bias, outcome);
    const double n = design.self_count[outcome];
    const double cross = estimated[1] * terms.cross_information;
    shared.score += n * Eigen::Vector2d(terms.score, estimated[1] * terms.threshold_score);
    shared.information +=
        n * (Eigen::Matrix2d() << terms.information, cross, cross, terms.threshold_information)
                .finished();
  }
  const int n_groups = static_cast<int>(design.groups.size());
  std::vector<Vector> steps(n_groups);
  for (int g = 0; g < n_groups; ++g) {
    if (!settled[g]) steps[g] = newton_step(design.groups[g], g, scale, shared, runtime);
  }
  scale.shared_covariance = estimated.asDiagonal() * shared.information.inverse();
  const Eigen::Vector2d shared_step = scale.shared_covariance * shared.score;

  Vector longest = Vector::Constant(n_groups, shared_step.cwiseAbs().maxCoeff());
  for (int g = 0; g < n_groups; ++g) {
    if (settled[g]) continue;
    steps[g] -= (scale.groups[g].response * shared_step).array();
    for (const Pair& pair : design.groups[g].pairs) {
      longest[g] = std::max(longest[g], std::abs(steps[g][pair.a] - steps[g][pair.b]));
    }
  }
  const double most = n_groups > 0 ? longest.maxCoeff() : 0;
  double taken = kLongestStep / std::max(most, kLongestStep);
  // The threshold may halve in an iteration, and so stays positive.
  if (threshold > 0 && shared_step[1] < 0) taken = std::min(taken, -threshold / 2 / shared_step[1]);
  scale.position_bias += taken * shared_step[0];
  threshold += taken * shared_step[1];
  for (int g = 0; g < n_groups; ++g) {
    if (settled[g]) continue;
    GroupScale& own = scale.groups[g];
    if (estimated.isZero(0)) {
      taken = kLongestStep / std::max(longest[g], kLongestStep);
      settled[g] = longest[g] < options.tolerance;
    }
    own.quality += taken * steps[g];
    if (!options.calibrated && longest[g] < kStepOfKeptPrior) own.updates_prior = false;
  }
  return most;
}

Scale start_scale(const PairDesign& design, const ScaleOptions& options) {
  Scale scale;
  scale.model.logistic = options.logistic;
  scale.has_position_bias = options.calibrated && position_bias_is_estimable(design);
  double ties = 0;
  double all = 0;
  for (const Group& group : design.groups) {
    GroupScale& own = scale.groups.emplace_back();
    own.quality.setZero(group.size());
    own.separated =
        options.calibrated ? Flags::Constant(group.size(), false).eval() : find_separated(group);
    const auto n_pairs = static_cast<Eigen::Index>(group.pairs.size());
    const bool has_prior = options.calibrated || own.separated.any();
    own.prior = prior_of(group, Vector::Ones(n_pairs)) * (has_prior ? 1 : 0);
    // In a tree every leverage is 1.
    own.updates_prior = options.calibrated || (has_prior && n_pairs >= group.size());
    own.information.resize(n_pairs);
    for (const Pair& pair : group.pairs) {
      ties += pair.count[kTie];
      all += pair.total();
    }
  }
  // Between equal stimuli the chance of a tie is about 2 t times the peak of the density.
  if (options.calibrated && ties > 0) scale.model.threshold = ties / all / (2 * normal_density(0));
  return scale;
}

// The textbook standard errors are those of a generalised linear model, from the expected
// information.
void finish(const PairDesign& design, bool expect_information, Scale& scale) {
  scale.parameters = (scale.has_position_bias ? 1 : 0) + (scale.model.threshold > 0 ? 1 : 0);
  for (int g = 0; g < static_cast<int>(design.groups.size()); ++g) {
    scale.parameters += design.groups[g].size() - 1;
    Vector& information = scale.groups[g].information;
    for (Eigen::Index e = 0; e < information.size(); ++e) {
      const Pair& pair = design.groups[g].pairs[e];
      const double eta = scale.eta(g, pair);
      for (const int outcome : {kFirst, kSecond, kTie}) {
        const int n = pair.count[outcome];
        if (n > 0) scale.log_likelihood += n * std::log(scale.model.terms(eta, outcome).chance);
      }
      if (!expect_information) continue;
      information[e] = kLeastInformation + pair.total() * scale.model.score_moments(eta)[0];
    }
  }
}

}  // namespace

Scale fit_scale(const PairDesign& design, const ScaleOptions& options, const Runtime& runtime) {
  Scale scale = start_scale(design, options);
  Flags settled = Flags::Constant(static_cast<Eigen::Index>(design.groups.size()), false);
  while (!scale.converged && scale.iterations < options.max_iterations) {
    ++scale.iterations;
    scale.converged = improve(design, options, scale, settled, runtime) < options.tolerance;
  }
  finish(design, !options.calibrated, scale);
  return scale;
}

}  // namespace opinionscores::choices
