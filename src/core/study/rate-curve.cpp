// A ladder is the points of one content, codec and resolution: scores y with variances v, at the
// logarithms x of their rates. Its curve f is fitted in three steps.
//
//  1. Smooth: minimise sum (y - f)^2 / v + integral f''^2 / b^2. The bend b is generous, so that a
//     precise score is kept and only a noisy one is drawn towards its neighbours.
//  2. Pool neighbours that still fall, weighted by 1 / v: isotonic regression.
//  3. Join the points by PCHIP (Fritsch and Butland 1984), which does not overshoot.
//
// The curve of several ladders goes through the best of them at each tested rate, and never falls:
// what a lower rate gave can be had at a higher one. Every step is continuous in the scores, which
// the jackknife needs.
//
// Ladders aimed at one rate miss it by a little, and which of them came out lower must not matter.
// So rates that nearly agree count as one, and a ladder also counts just before its first rate: on
// the chord from the curve's last point, or on a steep line if that is lower.
#include "rate-curve.h"

#include "../linear/matrices.h"
#include "../order.h"

namespace opinionscores {
namespace {

// The typical second derivative, where the ladder's rates and the test's scores each span 1. It is
// three times the sharpest bend of a logistic that runs from 5% to 95% of the scale.
constexpr double kBend = 10;
// Rates of several ladders count as one within this share of their range. In AVT-VQDB-UHD-1 that is
// 17%, which joins nine in ten of the rates that had one target.
constexpr double kSameRate = 0.03;
// A steep line has this many times the curve's mean slope, which is the most that PCHIP gives.
constexpr double kSteep = 3;

Vector differences(const Vector& x) { return x.tail(x.size() - 1) - x.head(x.size() - 1); }

Vector distinct(Vector x) {
  std::sort(x.data(), x.data() + x.size());
  return x.head(std::unique(x.data(), x.data() + x.size()) - x.data());
}

// The highest of each run of rising rates that count as one.
Vector without_near_ties(const Vector& rates) {
  const double same = kSameRate * (rates[rates.size() - 1] - rates[0]);
  std::vector<int> kept{static_cast<int>(rates.size()) - 1};
  for (int k = kept[0] - 1; k >= 0; --k) {
    if (rates[kept.back()] - rates[k] > same) kept.push_back(k);
  }
  return pick(rates, kept).reverse();
}

Eigen::Index place_of(double value, const Vector& sorted) {
  return std::lower_bound(sorted.data(), sorted.data() + sorted.size(), value) - sorted.data();
}

// From the parabola through the three points at an end, but kept from overshooting.
double end_slope(double width, double next_width, double secant, double next_secant) {
  const double slope = secant + (secant - next_secant) * width / (width + next_width);
  return std::clamp(slope, std::min(0.0, kSteep * secant), std::max(0.0, kSteep * secant));
}

Vector pool_falling(const Vector& y, const Vector& weight) {
  struct Pool {
    double mean;
    double weight;
    Eigen::Index first;
  };
  std::vector<Pool> pools;
  for (Eigen::Index k = 0; k < y.size(); ++k) {
    Pool pool{y[k], weight[k], k};
    for (; !pools.empty() && pools.back().mean > pool.mean; pools.pop_back()) {
      const Pool& last = pools.back();
      const double both = last.weight + pool.weight;
      pool = {(last.mean * last.weight + pool.mean * pool.weight) / both, both, last.first};
    }
    pools.push_back(pool);
  }
  Vector result(y.size());
  for (const Pool& pool : pools) result.tail(y.size() - pool.first) = pool.mean;
  return result;
}

// Step 1 as a matrix, in Reinsch's form. A row of `off_chord` gives how far a point lies from the
// chord of its neighbours, which stays well conditioned where two rates are nearly the same.
Matrix smoothing_matrix(const Vector& x, const Vector& variance, double spread) {
  const Eigen::Index n = x.size();
  if (n < 3) return Matrix::Identity(n, n);
  const Vector width = differences(x) / (x[n - 1] - x[0]);
  Matrix off_chord = Matrix::Zero(n - 2, n);
  Eigen::VectorXd allowed(n - 2);
  for (Eigen::Index k = 0; k < n - 2; ++k) {
    const double both = width[k] + width[k + 1];
    off_chord.block<1, 3>(k, k) << -width[k + 1] / both, 1, -width[k] / both;
    allowed[k] = square(kBend * spread * width[k] * width[k + 1] / 2) / (both / 2);
  }
  const Matrix noise = variance.matrix().asDiagonal() * off_chord.transpose();
  Matrix total = product(off_chord, noise);
  total.diagonal() += allowed;
  return Matrix::Identity(n, n) - product(noise, product(inverse_of(total), off_chord));
}

}  // namespace

Pchip::Pchip(Vector x, Vector y)
    : x_(std::move(x)), y_(std::move(y)), slope_(Vector::Zero(x_.size())) {
  const Eigen::Index last = x_.size() - 1;
  if (last == 0) return;
  const Vector width = differences(x_);
  const Vector secant = differences(y_) / width;
  if (last == 1) {
    slope_ = secant[0];
    return;
  }
  for (Eigen::Index k = 1; k < last; ++k) {
    if (!(secant[k - 1] * secant[k] > 0)) continue;
    const double before = 2 * width[k] + width[k - 1];
    const double after = width[k] + 2 * width[k - 1];
    slope_[k] = (before + after) / (before / secant[k - 1] + after / secant[k]);
  }
  slope_[0] = end_slope(width[0], width[1], secant[0], secant[1]);
  slope_[last] = end_slope(width[last - 1], width[last - 2], secant[last - 1], secant[last - 2]);
}

Eigen::Index Pchip::piece_at(double x) const {
  return std::clamp<Eigen::Index>(place_of(x, x_) - 1, 0, x_.size() - 2);
}

Cubic Pchip::piece(Eigen::Index k) const {
  const double width = x_[k + 1] - x_[k];
  return {y_[k], y_[k + 1], slope_[k] * width, slope_[k + 1] * width};
}

double Pchip::at(double x) const {
  if (x >= x_[x_.size() - 1]) return y_[y_.size() - 1];
  const Eigen::Index k = piece_at(x);
  const double t = (x - x_[k]) / (x_[k + 1] - x_[k]);
  return std::clamp(piece(k).at(t), std::min(y_[k], y_[k + 1]), std::max(y_[k], y_[k + 1]));
}

double Pchip::area_up_to(double x) const {
  double sum = 0;
  for (Eigen::Index k = 0; k + 1 < x_.size() && x_[k] < x; ++k) {
    const double width = x_[k + 1] - x_[k];
    const double t = std::min(1.0, (x - x_[k]) / width);
    sum += width * piece(k).area_up_to(t);
  }
  return sum;
}

// The first x at which the curve reaches y, or else its nearer end.
double Pchip::where(double y) const {
  const Eigen::Index k = std::min(place_of(y, y_), y_.size() - 1);
  if (k == 0 || y_[k] <= y) return x_[k];
  // An error in the root enters an area squared, so half of the digits are enough.
  const auto is_below = [&](double x) { return at(x) < y; };
  return bisect(x_[k - 1], x_[k], is_below, std::numeric_limits<double>::digits / 2);
}

// By parts, which also holds where the curve is level and x is no function of y.
double Pchip::inverse_area(double from, double to, double slope) const {
  const auto up_to = [&](double y) {
    const double beyond = y - std::clamp(y, y_[0], y_[y_.size() - 1]);
    const double x = beyond > 0 ? x_[x_.size() - 1] : where(y);
    return y * x - area_up_to(x) + (beyond == 0 ? 0 : square(beyond) / (2 * slope));
  };
  return up_to(to) - up_to(from);
}

CurveFitter::CurveFitter(const RatePoints& points, double spread)
    : points_(points), rates_(distinct(points.log_rate)) {
  for (const std::vector<int>& members : list_members(points.ladder)) {
    if (members.empty()) continue;
    const Vector x = distinct(pick(points.log_rate, members));
    // Points at one rate become their weighted mean.
    Matrix merge = Matrix::Zero(x.size(), points.log_rate.size());
    for (const int j : members) merge(place_of(points.log_rate[j], x), j) = 1 / points.variance[j];
    const Vector weight = merge.rowwise().sum();
    merge.array().colwise() /= weight;
    ladders_.push_back(
        {x, weight, product(smoothing_matrix(x, weight.inverse(), spread), merge), members});
  }
  if (ladders_.size() > 1) rates_ = without_near_ties(rates_);
}

Pchip CurveFitter::Ladder::fit(const Vector& score) const {
  return {log_rate, pool_falling(product(smoother, score), weight)};
}

Pchip CurveFitter::fit(const Vector& score) const {
  Vector best = Vector::Constant(rates_.size(), -kInfinity);
  std::vector<Eigen::Array2d> starts;
  for (const Ladder& ladder : ladders_) {
    const Pchip curve = ladder.fit(score);
    starts.emplace_back(curve.x()[0], curve.y()[0]);
    for (Eigen::Index k = place_of(curve.x()[0], rates_); k < rates_.size(); ++k) {
      best[k] = std::max(best[k], curve.at(rates_[k]));
    }
  }
  const Eigen::Index last = rates_.size() - 1;
  const Vector tested = best;  // so that the order of the ladders does not matter
  for (const Eigen::Array2d& start : starts) {
    const Eigen::Index k = place_of(start[0], rates_) - 1;
    if (k < 1) continue;
    const double steep = kSteep * (best[last] - best[0]) / (rates_[last] - rates_[0]);
    const double chord = (start[1] - tested[k - 1]) / (start[0] - rates_[k - 1]);
    const double before = start[1] - std::max(steep, chord) * (start[0] - rates_[k]);
    best[k] = std::max(best[k], before);
  }
  return {rates_, best};
}

double CurveFitter::misfit(const Vector& score) const {
  double most = 0;
  for (const Ladder& ladder : ladders_) {
    const Pchip curve = ladder.fit(score);
    for (const int j : ladder.members) {
      const double distance = std::abs(score[j] - curve.at(points_.log_rate[j]));
      most = std::max(most, distance / std::sqrt(points_.variance[j]));
    }
  }
  return most;
}

}  // namespace opinionscores
