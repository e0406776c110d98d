// With G(theta) the mean of plogis(theta + delta_i) over the kept subjects, a quality is
// psi_j = G(theta_j), and its standard error e_j is G'(theta_j) times that of theta_j. Its interval
// is Wilson's for the variance V = d / f: it holds every psi for which
//
//   (psi_j - psi)^2 <= t^2 e_j^2 V(psi) / V(psi_j).
#include "../cubic.h"
#include "../order.h"
#include "bounded-scale.h"

namespace opinionscores {
namespace {

// Whom the fit left out may lie this far beyond those that it has, in logits.
constexpr double kBeyondTheRest = 4;

// Between nodes this far apart, a cubic misses the logistic curve by under 2e-6.
constexpr double kNodeGap = 0.25;
// One stray vote puts a mean exactly one standard error from the end, and rounding must not decide
// that.
constexpr double kRoundingOfSe = 1e-6;

// The m below `place` at which (place - m)^2 = spread * d / f.
double lower_end(double place, double spread, double flatness) {
  return bisect(0, place, [&](double m) {
    return square(place - m) * (1 + flatness * room_at(m)) > spread * (1 + flatness) * room_at(m);
  });
}

// The mean of place_at(x + offset) over some offsets, for x in a range. It is tabulated, since all
// subjects by all stimuli would be far more than the votes.
class MeanPlace {
 public:
  MeanPlace(const Vector& offsets, double low, double high)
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

  double at(double x) const {
    const auto [cubic, along] = piece_at(x);
    return cubic.at(along);
  }

  double slope(double x) const {
    const auto [cubic, along] = piece_at(x);
    return cubic.slope(along) / kNodeGap;
  }

  // The x at which the mean is `place`, or the nearer end of the range.
  double solve(double place) const {
    const double last = first_ + kNodeGap * static_cast<double>(value_.size() - 1);
    return bisect(first_, last, [&](double x) { return at(x) < place; });
  }

 private:
  // The cubic between the two nodes around x, and how far along it x lies.
  std::pair<Cubic, double> piece_at(double x) const {
    const double position = (x - first_) / kNodeGap;
    const auto k =
        std::clamp<Eigen::Index>(static_cast<Eigen::Index>(position), 0, value_.size() - 2);
    return {Cubic(value_[k], value_[k + 1], kNodeGap * slope_[k], kNodeGap * slope_[k + 1]),
            position - static_cast<double>(k)};
  }

  double first_;
  Vector value_;
  Vector slope_;
};

// A standard error at the estimate itself vanishes with unanimous votes, and differences would look
// too sure. Like Agresti and Caffo, take it where one more vote of yes or no, half of each, would
// lead.
double widening(double place, double se, double flatness) {
  const double one_vote = 4 * square(se) / room_at(place);
  const double inward = (place + one_vote / 2) / (1 + one_vote);
  return std::sqrt(noise_at(room_at(inward), flatness) / noise_at(room_at(place), flatness));
}

}  // namespace

void express_on_scale(const Groups& groups, double low, double range, Fit& fit) {
  Link& link = fit.link;
  link.level = fit.quality;
  link.shift = fit.bias;
  const Vector levels = pick(link.level, which(groups.of_stimulus >= 0));
  const Vector shifts = pick(link.shift, which(groups.of_subject >= 0));
  const auto tabulate = [](const Vector& offsets, const Vector& over, bool all_present) {
    const double beyond = all_present ? 0 : kBeyondTheRest;
    return MeanPlace(offsets, over.minCoeff() - beyond, over.maxCoeff() + beyond);
  };
  const MeanPlace of_stimulus = tabulate(shifts, levels, levels.size() == link.level.size());
  const MeanPlace of_subject = tabulate(levels, shifts, shifts.size() == link.shift.size());

  const Vector place = link.level.unaryExpr([&](double x) { return of_stimulus.at(x); });
  Vector slope = link.level.unaryExpr([&](double x) { return of_stimulus.slope(x); });
  link.widening = place.binaryExpr(slope * fit.quality_se, [&](double m, double se) {
    return se > 0 ? widening(m, se, link.flatness) : 1;
  });
  slope *= link.widening;
  fit.quality = low + range * place;
  fit.quality_se *= range * slope;
  fit.noise_se *= range * slope;
  // A logit is a quarter of the range in the middle of the scale, where the link's slope is 1.
  link.slope = 4 * slope;
  fit.bias_sd *= range / 4;

  const auto mean_place = [&](double x) { return of_subject.at(x); };
  const double panel = shifts.unaryExpr(mean_place).mean();
  fit.bias = range * (link.shift.unaryExpr(mean_place) - panel);
  fit.bias_se *= range * link.shift.unaryExpr([&](double x) { return of_subject.slope(x); });

  fit.place_the_rest = [=, absent = Flags(groups.of_subject < 0)](Fit& whole) {
    for (int j = 0; j < whole.quality.size(); ++j) {
      if (!whole.rescued[j]) continue;
      whole.link.level[j] = of_stimulus.solve((whole.quality[j] - low) / range);
    }
    for (int i = 0; i < whole.bias.size(); ++i) {
      if (absent[i] && std::isfinite(whole.bias[i])) {
        whole.link.shift[i] = of_subject.solve(panel + whole.bias[i] / range);
      }
    }
  };
}

Bounds bounded_interval(const Vector& place, const Vector& se, const Vector& multiplier,
                        double flatness) {
  Bounds bounds{Vector::Constant(place.size(), kUnknown), Vector::Constant(place.size(), kUnknown)};
  for (int j = 0; j < place.size(); ++j) {
    const double half_width = multiplier[j] * se[j];
    if (std::isnan(half_width + place[j])) continue;
    const double m = std::clamp(place[j], place_at(-kHighestLevel), place_at(kHighestLevel));
    const double spread = square(half_width) / noise_at(room_at(m), flatness);
    // Only votes that are all at an end, or all but one, leave a score within one standard error of
    // it.
    const double near = se[j] * (1 + kRoundingOfSe);
    bounds.low[j] = m < near ? 0 : lower_end(m, spread, flatness);
    bounds.high[j] = 1 - m < near ? 1 : 1 - lower_end(1 - m, spread, flatness);
  }
  return bounds;
}

}  // namespace opinionscores
