#include "bounded-scores.h"

#include "bounded-scale.h"

namespace opinionscores {
namespace {

// Whom the fit left out may lie this far beyond those that it has, in logits.
constexpr double kBeyondTheRest = 4;

Vector those_present(const Vector& value, const Integers& group) {
  Vector present((group >= 0).count());
  for (int k = 0, to = 0; k < value.size(); ++k) {
    if (group[k] >= 0) present[to++] = value[k];
  }
  return present;
}

// An error at the estimate itself vanishes with unanimous votes, and differences would look too
// sure. Like Agresti and Caffo, take it where one more vote of yes or no, half of each, would lead.
double widening(double place, double error, double flatness) {
  const double one_vote = 4 * square(error) / room_at(place);
  const double inward = (place + one_vote / 2) / (1 + one_vote);
  return std::sqrt(noise_at(room_at(inward), flatness) / noise_at(room_at(place), flatness));
}

}  // namespace

void express_on_scale(const Groups& groups, double low, double range, Fit& fit) {
  Link& link = fit.link;
  const Vector levels = those_present(link.level, groups.of_stimulus);
  const Vector shifts = those_present(link.shift, groups.of_subject);
  const auto tabulate = [](const Vector& offsets, const Vector& over, bool all_present) {
    const double beyond = all_present ? 0 : kBeyondTheRest;
    return MeanPlace(offsets, over.minCoeff() - beyond, over.maxCoeff() + beyond);
  };
  const MeanPlace of_stimulus = tabulate(shifts, levels, levels.size() == link.level.size());
  const MeanPlace of_subject = tabulate(levels, shifts, shifts.size() == link.shift.size());

  const Vector place = link.level.unaryExpr([&](double x) { return of_stimulus.at(x); });
  Vector slope = link.level.unaryExpr([&](double x) { return of_stimulus.slope(x); });
  link.widening = place.binaryExpr(slope * fit.quality_error, [&](double m, double error) {
    return error > 0 ? widening(m, error, link.flatness) : 1;
  });
  slope *= link.widening;
  fit.quality = low + range * place;
  fit.quality_error *= range * slope;
  fit.noise_error *= range * slope;
  // A logit is a quarter of the range in the middle of the scale, where the link's slope is 1.
  link.slope = 4 * slope;
  fit.bias_sd *= range / 4;

  const auto mean_place = [&](double x) { return of_subject.at(x); };
  const double panel = shifts.unaryExpr(mean_place).mean();
  fit.bias = range * (link.shift.unaryExpr(mean_place) - panel);
  fit.bias_error *= range * link.shift.unaryExpr([&](double x) { return of_subject.slope(x); });

  fit.place_the_rest = [=, absent = Flags(groups.of_subject < 0)](Fit& whole) {
    for (int j = 0; j < whole.quality.size(); ++j) {
      if (whole.rescued[j])
        whole.link.level[j] = of_stimulus.solve((whole.quality[j] - low) / range);
    }
    for (int i = 0; i < whole.bias.size(); ++i) {
      if (absent[i] && std::isfinite(whole.bias[i])) {
        whole.link.shift[i] = of_subject.solve(panel + whole.bias[i] / range);
      }
    }
  };
}

}  // namespace opinionscores
