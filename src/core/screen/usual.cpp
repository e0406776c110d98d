#include "usual.h"

#include "../order.h"

namespace opinionscores {
namespace {

// Honest subjects differ at least this much, however alike a small panel looks: the standard
// deviations of the slope and of the log variance, and that of the offset over the noise's.
constexpr double kLeastSlopeSd = 0.2;
constexpr double kLeastScatterSd = 0.5;
constexpr double kLeastOffsetSd = 0.5;
// Stimuli without conditions are of two if the split leaves under this share of their variance.
constexpr double kLeftBySplit = 0.1;
// Rousseeuw's reweighting keeps the values within this many robust standard deviations.
constexpr double kReweighting = 2.5;
constexpr double kNormalQuartile = 0.6745;

// A robust standard deviation from the values above the median, less their sampling variance.
double upper_spread(const Vector& x, const Vector& sampling, double least) {
  const Vector above = x - median(x);
  const double variance =
      square(median((above > 0).select(above, kUnknown)) / kNormalQuartile) - median(sampling);
  return variance > square(least) && variance < kInfinity ? std::sqrt(variance) : least;
}

}  // namespace

UsualSubject::UsualSubject(const Consensus& consensus, const Flags& counted, int conditions,
                           double step) {
  const auto of_counted = [&](const auto& figure) -> Vector {
    return counted.select(consensus.each(figure), kUnknown);
  };
  // Constant votes say nothing of the noise. The divisor is about the median of chi-square.
  const Vector noises = of_counted(
      [](const Regression& r) { return r.yy > 0 ? r.residual / (r.df - 2.0 / 3) : kUnknown; });
  variance =
      median(of_counted([](const Regression& r) { return r.yy > 0 ? r.variance() : kUnknown; }));
  noise = std::max(median(noises), std::sqrt(kVarianceRounding) * variance);
  if (!(noise > 0)) return;
  fair_noise = std::max(noise, square(step / 2));
  dispersion = median(of_counted([](const Regression& r) { return r.dispersion; }));
  find_slopes(consensus, counted, conditions);

  // The careless have low slopes and much scatter, so these spreads come from the other side.
  const Vector squares = of_counted(
      [&](const Regression& r) { return signal(r) > 0 ? r.squares(between, within) : kUnknown; });
  const Vector products =
      of_counted([&](const Regression& r) { return r.products(between, within); });
  slope_sd = upper_spread(products / squares, noise / squares, kLeastSlopeSd);
  scatter_sd =
      upper_spread(-noises.log(), of_counted([](const Regression& r) { return 2 / (r.df - 1); }),
                   kLeastScatterSd);
  find_offset(of_counted([](const Regression& r) { return r.offset; }),
              of_counted([&](const Regression& r) { return noise / r.n; }));
}

UsualSubject UsualSubject::in_place_of(const Regression& r) const {
  UsualSubject there = *this;
  if (r.dispersion > dispersion) {
    there.noise *= r.dispersion / dispersion;
    there.offset_variance *= r.dispersion / dispersion;
    there.fair_noise = std::max(fair_noise, there.noise);
  }
  return there;
}

// One regression for all, in which each subject has the precision of their slope.
void UsualSubject::find_slopes(const Consensus& consensus, const Flags& counted, int conditions) {
  Regression all{};
  for (int i = 0; i < counted.size(); ++i) {
    if (!counted[i]) continue;
    const Regression& r = consensus.subjects[i];
    const double weight =
        1 / (std::max(noise, r.residual / r.df) + square(kLeastSlopeSd) * r.squares(1, 1));
    for (const auto sum :
         {&Regression::bb, &Regression::bw, &Regression::ww, &Regression::by, &Regression::wy}) {
      all.*sum += weight * r.*sum;
    }
  }
  const double w_on_b = all.bb > 0 ? all.bw / all.bb : 0;
  const double left = all.squares(-w_on_b, 1);
  if (left > kVarianceRounding * all.ww) within = std::max(0.0, all.products(-w_on_b, 1) / left);
  if (all.bb > 0) between = std::max(0.0, all.by / all.bb - within * w_on_b);
  one_difference =
      conditions == 2 ||
      (conditions == 0 && all.squares(0, within) < kLeftBySplit * all.squares(between, within));
}

void UsualSubject::find_offset(const Vector& offsets, const Vector& sampling) {
  const double least = square(kLeastOffsetSd) * fair_noise;
  const Vector distance = (offsets - median(offsets)).abs();
  const Flags inner =
      distance <= kReweighting * std::max(std::sqrt(least), median(distance) / kNormalQuartile);
  offset_df = static_cast<double>(inner.count()) - 1;
  offset = inner.select(offsets, 0.0).sum() / (offset_df + 1);
  offset_variance =
      std::max(least, inner.select((offsets - offset).square() - sampling, 0.0).sum() / offset_df);
}

}  // namespace opinionscores
