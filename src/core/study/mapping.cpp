// Each mapping f never falls, and minimises sum (y - f(x))^2, for a metric x from 0 to 1 and scores
// y.
//
//   linear     f = a + b x
//   cubic      f = a + b1 x + b2 x^2 + b3 x^3, with f' >= 0 from 0 to 1
//   logistic   f = a + b / (1 + exp(-slope (x - middle)))
#include "mapping.h"

#include <Eigen/LU>
#include <boost/math/tools/minima.hpp>

#include "../order.h"

namespace opinionscores {
namespace {

// Places tried for the cubic's level point before the best is refined. The fit has at most three
// local optima in it.
constexpr int kLevelPoints = 100;
// A slope this little below 0, beside the cubic's coefficients, is rounding error.
constexpr double kSlopeRounding = 1e-10;

// Beyond these bounds a logistic is a line, an exponential or a step, and fits no better.
constexpr double kFarthestMiddle = 5;
constexpr double kLeastSlope = 0.01;
constexpr double kMostSlope = 1e6;
// A gain of this share of the squared error moves the RMSE in its eighth digit.
constexpr double kLeastGain = 1e-7;
constexpr int kMostSteps = 500;
// Marquardt's damping: where it starts, where it is as good as none, and where no step could gain.
constexpr double kFirstDamping = 1e-3;
constexpr double kLeastDamping = 1e-12;
constexpr double kMostDamping = 1e8;

Vector centred(const Vector& x) { return x - x.mean(); }

// The multiple of `x` that is nearest to `y`.
double slope_on(const Vector& x, const Vector& y) {
  const double squares = x.square().sum();
  return squares > 0 ? (x * y).sum() / squares : 0;
}

bool rises(const Eigen::Vector3d& b) {
  const auto slope = [&](double x) { return b[0] + 2 * b[1] * x + 3 * b[2] * x * x; };
  const double lowest = b[2] > 0 ? std::clamp(-b[1] / (3 * b[2]), 0.0, 1.0) : 0;
  return b.allFinite() &&
         std::min({slope(0), slope(1), slope(lowest)}) >= -kSlopeRounding * b.cwiseAbs().sum();
}

// The best rising cubic is the free one, or else is level at 0, at 1, at both, or at one point
// between them. Each case is a plain regression, so the best of those that rise is exact.
Vector fit_cubic(const Vector& x, const Vector& y) {
  Eigen::MatrixX3d powers(x.size(), 3);
  powers << centred(x), centred(x.square()), centred(x.cube());
  const Eigen::Matrix3d gram = powers.transpose().lazyProduct(powers);
  const Eigen::Vector3d moment = powers.transpose().lazyProduct(y.matrix());
  const auto loss = [&](const Eigen::Vector3d& b) { return b.dot(gram * b - 2 * moment); };
  const auto along = [&](const Eigen::Vector3d& b) -> Eigen::Vector3d {
    const double squares = b.dot(gram * b);
    return b * (squares > 0 ? std::max(0.0, b.dot(moment)) / squares : 0);
  };
  const auto spanned = [&](const Eigen::Vector3d& first, const Eigen::Vector3d& second) {
    Eigen::Matrix<double, 3, 2> basis;
    basis << first, second;
    const Eigen::Matrix2d inner = basis.transpose() * gram * basis;
    return Eigen::Vector3d(basis * (inner.inverse() * (basis.transpose() * moment)));
  };
  const auto level_at = [&](double point) { return along({3 * point * point, -3 * point, 1}); };
  const auto loss_at = [&](double point) { return loss(level_at(point)); };

  const double step = 1.0 / kLevelPoints;
  double point = 0;
  for (int k = 1; k <= kLevelPoints; ++k) {
    if (loss_at(k * step) < loss_at(point)) point = k * step;
  }
  point = boost::math::tools::brent_find_minima(loss_at, std::max(0.0, point - step),
                                                std::min(1.0, point + step),
                                                std::numeric_limits<double>::digits)
              .first;

  const Eigen::Vector3d level_at_ends(0, 3, -2);
  Eigen::Vector3d best = level_at(point);
  for (const Eigen::Vector3d& b :
       {along(level_at_ends), spanned(level_at_ends, {0, 0, 1}), spanned(level_at_ends, {3, -3, 1}),
        Eigen::Vector3d(gram.inverse() * moment)}) {
    if (rises(b) && loss(b) < loss(best)) best = b;
  }
  return powers.lazyProduct(best).array();
}

// A logistic of a given shape, with the a and b that suit it best.
struct Logistic {
  Logistic(const Vector& x, const Vector& y, const Eigen::Array2d& wanted)
      : shape(std::clamp(wanted[0], -kFarthestMiddle, 1 + kFarthestMiddle),
              std::clamp(wanted[1], std::log(kLeastSlope), std::log(kMostSlope))),
        // Mirrored so that most points lie in the lower tail, where no digit is lost.
        slope(std::exp(shape[1]) * (shape[0] > 0.5 ? 1 : -1)),
        logit(slope * (x - shape[0])),
        height((1 + (-logit).exp()).inverse()),
        b(slope * std::max(0.0, slope_on(centred(height), y) / slope)),
        residual(y - b * centred(height)),
        loss(residual.square().sum()) {}

  Eigen::Array2d shape;
  double slope;
  Vector logit;
  Vector height;
  double b;
  Vector residual;
  double loss;
};

// Levenberg and Marquardt's steps in the shape alone, with a and b projected out. Returns whether
// they came to rest.
bool refine(const Vector& x, const Vector& y, Logistic& curve) {
  const double exact = square(kLeastGain) * y.square().sum();
  double damping = kFirstDamping;
  for (int step = 0; step < kMostSteps; ++step) {
    const Vector height = centred(curve.height);
    const auto unexplained = [&](const Vector& v) -> Vector {
      return centred(v) - slope_on(height, v) * height;
    };
    const Vector rise = curve.b * curve.height * (1 - curve.height);
    Eigen::MatrixX2d jacobian(x.size(), 2);
    jacobian << unexplained(-curve.slope * rise), unexplained(curve.logit * rise);
    const Eigen::Matrix2d gram = jacobian.transpose().lazyProduct(jacobian);
    const Eigen::Vector2d gradient = jacobian.transpose().lazyProduct(curve.residual.matrix());
    const double before = curve.loss;
    while (curve.loss >= before && damping < kMostDamping) {
      Eigen::Matrix2d damped = gram;
      damped.diagonal() *= 1 + damping;
      const Eigen::Array2d move = damped.inverse() * gradient;
      if (move.allFinite()) {
        Logistic next(x, y, curve.shape + move);
        if (next.loss < before) curve = std::move(next);
      }
      damping = curve.loss < before ? std::max(damping / 10, kLeastDamping) : damping * 10;
    }
    if (before - curve.loss <= kLeastGain * before + exact) return true;
  }
  return false;
}

// The best of a grid: middles across the metric's values, and slopes from gentle to steep.
Logistic first_logistic(const Vector& x, const Vector& y) {
  const double spread = std::max(quantile(x, 0.75) - quantile(x, 0.25), 1 / kMostSlope);
  Logistic best(x, y, {0.5, 0});
  for (const double p : {0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0}) {
    const double middle = quantile(x, p);
    for (const double slope : {4.0, 1 / spread, 3 / spread, 10 / spread}) {
      Logistic next(x, y, {middle, std::log(slope)});
      if (next.loss < best.loss) best = std::move(next);
    }
  }
  return best;
}

}  // namespace

Mapping fit_mapping(MappingKind kind, const Vector& x, const Vector& y, const Mapping& near) {
  const Vector deviation = centred(y);
  Mapping mapping;
  if (kind == MappingKind::kLinear) {
    mapping.fitted = std::max(0.0, slope_on(centred(x), deviation)) * centred(x);
  } else if (kind == MappingKind::kCubic) {
    mapping.fitted = fit_cubic(x, deviation);
  } else {
    Logistic curve =
        near.shape.allFinite() ? Logistic(x, deviation, near.shape) : first_logistic(x, deviation);
    mapping.converged = refine(x, deviation, curve);
    mapping.shape = curve.shape;
    mapping.fitted = deviation - curve.residual;
  }
  mapping.fitted += y.mean();
  return mapping;
}

}  // namespace opinionscores
