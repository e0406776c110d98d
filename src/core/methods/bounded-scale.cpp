#include "bounded-scale.h"

namespace opinionscores {
namespace {

// Between nodes this far apart, a cubic misses the logistic curve by under 2e-6.
constexpr double kNodeGap = 0.25;
constexpr int kHalvings = 50;
constexpr int kMostSteps = 50;
constexpr double kLeastStep = 1e-12;
// One stray vote puts a mean exactly one error from the end, and rounding must not decide that.
constexpr double kRoundingOfError = 1e-6;

// The m below `place` at which (place - m)^2 = spread * d / f, by Newton's method inside a bracket.
double lower_end(double place, double spread, double flatness) {
  double low = 0;
  double high = place;
  // Wilson's closed form, with f held at its value at `place`.
  const double c = 4 * spread / sharpness(room_at(place), flatness);
  double m = square(place) / (place + c / 2 + std::sqrt(c * (room_at(place) + c) / 4));
  for (int round = 0; round < kMostSteps; ++round) {
    const double f = sharpness(room_at(m), flatness);
    const double excess = square(place - m) * f - spread * room_at(m);
    (excess > 0 ? low : high) = m;
    const double by_room = square(place - m) * flatness / (1 + flatness) - spread;
    const double step = excess / (2 * (place - m) * f - by_room * 4 * (1 - 2 * m));
    if (std::abs(step) < kLeastStep) break;
    m = m + step > low && m + step < high ? m + step : (low + high) / 2;
  }
  return m;
}

}  // namespace

MeanPlace::MeanPlace(const Vector& offsets, double low, double high)
    : first_(kNodeGap * std::floor(low / kNodeGap)),
      value_(static_cast<Eigen::Index>((high - first_) / kNodeGap) + 2),
      slope_(value_.size()) {
  const Vector odds_against = (-offsets).exp();
  Vector place(offsets.size());
  for (int k = 0; k < value_.size(); ++k) {
    place = (1 + odds_against * std::exp(-first_ - k * kNodeGap)).inverse();
    value_[k] = place.mean();
    slope_[k] = (place * (1 - place)).mean();
  }
}

Eigen::Array4d MeanPlace::coefficients(double x, double& along) const {
  const double position = (x - first_) / kNodeGap;
  const auto k =
      std::clamp<Eigen::Index>(static_cast<Eigen::Index>(position), 0, value_.size() - 2);
  along = position - static_cast<double>(k);
  const double rise = value_[k + 1] - value_[k];
  const double before = kNodeGap * slope_[k];
  const double after = kNodeGap * slope_[k + 1];
  return {value_[k], before, 3 * rise - 2 * before - after, before + after - 2 * rise};
}

double MeanPlace::at(double x) const {
  double t = 0;
  const Eigen::Array4d c = coefficients(x, t);
  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

double MeanPlace::slope(double x) const {
  double t = 0;
  const Eigen::Array4d c = coefficients(x, t);
  return (c[1] + t * (2 * c[2] + 3 * t * c[3])) / kNodeGap;
}

double MeanPlace::solve(double place) const {
  double low = first_;
  double high = first_ + kNodeGap * static_cast<double>(value_.size() - 1);
  for (int round = 0; round < kHalvings; ++round) {
    const double middle = (low + high) / 2;
    (at(middle) < place ? low : high) = middle;
  }
  return low;
}

Bounds bounded_interval(const Vector& place, const Vector& error, const Vector& multiplier,
                        double flatness) {
  Bounds bounds{Vector::Constant(place.size(), kUnknown), Vector::Constant(place.size(), kUnknown)};
  for (int j = 0; j < place.size(); ++j) {
    const double reach = multiplier[j] * error[j];
    if (std::isnan(reach + place[j])) continue;
    const double m = std::clamp(place[j], place_at(-kHighestLevel), place_at(kHighestLevel));
    const double spread = square(reach) / noise_at(room_at(m), flatness);
    // Only votes that are all at an end, or all but one, leave a score within one error of it.
    const double near = error[j] * (1 + kRoundingOfError);
    bounds.low[j] = m < near ? 0 : lower_end(m, spread, flatness);
    bounds.high[j] = 1 - m < near ? 1 : 1 - lower_end(1 - m, spread, flatness);
  }
  return bounds;
}

}  // namespace opinionscores
