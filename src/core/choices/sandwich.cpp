// Where H is too large to invert, the covariance is that of draws x = H^-1 S' z, for random signs
// z. Most of x is y = D^-1 S' z, with D the diagonal of H, and the covariance of y is known. So
// only the rest is left to chance: cov(x) = cov(y) + mean(x x' - y y').
#include "sandwich.h"

#include <algorithm>
#include <cmath>

#include "../linear/iterative.h"

namespace opinionscores::choices {
namespace {

// Gives a standard error to about 3% where pairs are drawn widely, and to 7% in a mere chain.
constexpr int kDraws = 100;
constexpr int kAtOnce = 10;
constexpr double kDrawTolerance = 1e-3;

}  // namespace

Sandwich::Sandwich(Laplacian& laplacian, const Scores& scores, const Runtime& runtime) {
  if (!laplacian.is_dense()) {
    draw(laplacian, scores, runtime);
    return;
  }
  left_ = laplacian.inverse();
  right_ = product(weighted_gram(scores, Vector::Ones(scores.rows())), left_);
}

Sandwich::Sandwich(Laplacian& laplacian, const Group& group, const Vector& weight,
                   const Runtime& runtime) {
  if (laplacian.is_dense()) {
    left_ = laplacian.inverse();
    right_.setIdentity(group.size(), group.size());
    return;
  }
  Triplets roots;
  for (int e = 0; e < weight.size(); ++e) {
    roots.emplace_back(e, group.pairs[e].a, std::sqrt(weight[e]));
    roots.emplace_back(e, group.pairs[e].b, -std::sqrt(weight[e]));
  }
  draw(laplacian, to_sparse(weight.size(), group.size(), roots), runtime);
}

void Sandwich::draw(Laplacian& laplacian, const Scores& scores, const Runtime& runtime) {
  Matrix signs(kAtOnce, scores.rows());
  Matrix sums(scores.cols(), kDraws);
  for (int first = 0; first < kDraws; first += kAtOnce) {
    for (int k = 0; k < signs.cols(); ++k) signs.col(k) = random_signs<kAtOnce>(first, k, 0);
    sums.middleCols<kAtOnce>(first) = product(signs, scores).transpose() / std::sqrt(kDraws);
  }
  const Eigen::VectorXd alone = laplacian.diagonal().inverse();
  const Matrix x = laplacian.solve(sums, kDrawTolerance, runtime).transpose();
  const Matrix y = sums.transpose() * alone.asDiagonal();
  left_.resize(x.rows() + y.rows(), x.cols());
  left_ << x, y;
  right_ = left_;
  right_.bottomRows(kDraws) *= -1;
  local_ = scores * alone.asDiagonal();
}

double Sandwich::local_part(int a, int b) const {
  if (local_.cols() == 0) return 0;
  return b == kCentre ? local_.col(a).squaredNorm() : (local_.col(a) - local_.col(b)).squaredNorm();
}

double Sandwich::variance(int a, int b) const {
  const double part = b == kCentre
                          ? left_.col(a).dot(right_.col(a))
                          : (left_.col(a) - left_.col(b)).dot(right_.col(a) - right_.col(b));
  return std::max(0.0, part + local_part(a, b));
}

double Sandwich::roughness(int a, int b) const {
  if (local_.cols() == 0) return 0;
  const double drawn = std::clamp(1 - local_part(a, b) / variance(a, b), 0.0, 1.0);
  return drawn * (2 - drawn) / kDraws;
}

}  // namespace opinionscores::choices
