// Bjontegaard's figures. With x the logarithm of the rate and y the score, g is the mean of
// x_tested(y) - x_baseline(y) over the range of y that both curves share, and the change in rate is
// 100 (exp(g) - 1) per cent. The change in quality swaps the axes.
//
// Curves that share too little are those with the largest change, so to leave them out would bias
// the mean. Their range is widened about its middle, and they are extended by straight lines with
// the slope of one regression through the curves of all contents.
//
// The jackknife over subjects gives each subject's part in the errors of all scores. Adding these
// parts with balanced signs gives replicates: scores that another panel might have had. The
// standard error of one content's g is its scatter over the replicates. The jackknife of g itself
// would be a little too large: it sees only the slope of g, which has kinks where curves cross or
// level off.
//
// Overall, g is the mean over the C contents, and
//
//   variance = s^2 / C + shared
//
// where s^2 is the variance of the contents' g. That holds what contents differ in and the
// subjects' noise. It misses what a subject does alike in all contents, such as a preference for a
// codec: `shared` is the mean covariance of two contents' g, over the replicates.
#include "rates.h"

#include <bitset>
#include <optional>

#include "../distributions.h"
#include "../order.h"
#include "rate-curve.h"

namespace opinionscores {
namespace {

// Two points cannot show that a curve bends.
constexpr int kLeastRates = 3;
// A range of scores under this many standard errors of a difference may be noise alone.
constexpr double kLeastRise = 2;
// Curves that share less than this of the shorter one would be compared by their ends alone.
constexpr double kLeastOverlap = 0.25;
// Noise takes one score in 2,000 this many standard errors from its curve.
constexpr double kMostMisfit = 3.5;
// A standard error from a few votes is itself noisy, and 0 where all agree. So a score's variance
// is blended with this share of the test's mean one.
constexpr double kBlend = 0.25;
constexpr int kDrawnPoints = 100;  // enough for a plotted curve to look smooth
// A power of 2, as Sylvester's Hadamard matrices have.
constexpr int kLeastReplicates = 4;
// Enough for two curves of 63 points, and 128 replicates.
constexpr int kIndependentParts = 126;

// A change in the logarithm of the rate or in the score, and the same in each replicate.
struct Gap {
  double value;
  Vector replicates;
};

double scatter(const Vector& x) { return x.size() < 2 ? kUnknown : (x - x.mean()).square().mean(); }

// The signs are those of a Hadamard matrix, so a linear figure gets the sum of the parts' squares
// for its variance.
Eigen::ArrayXXd add_signed_parts(const Vector& score, const Eigen::ArrayXXd& part) {
  Eigen::Index count = kLeastReplicates;
  while (count <= part.cols()) count *= 2;
  Eigen::ArrayXXd scores = score.replicate(1, count);
  for (Eigen::Index r = 0; r < count; ++r) {
    for (Eigen::Index p = 0; p < part.cols(); ++p) {
      scores.col(r) += part.col(p) * (std::bitset<64>(r & (p + 1)).count() % 2 == 0 ? 1 : -1);
    }
  }
  return scores;
}

// Each point of a pair of curves is a part of its own, as far as there are parts.
Eigen::ArrayXXd independent_parts(const RateStudy& study) {
  Eigen::ArrayXXd part = Eigen::ArrayXXd::Zero(study.score.size(), kIndependentParts);
  for (const std::vector<int>& members : list_members(study.curve)) {
    int place = (study.baseline == study.curve[members[0]]).any() ? 0 : 1;
    for (const int k : rising_order(pick(study.rate, members))) {
      part(members[k], place % kIndependentParts) = study.se[members[k]];
      place += 2;
    }
  }
  return part;
}

Eigen::ArrayXXd replicate_scores(const RateStudy& study) {
  if (study.independent) return add_signed_parts(study.score, independent_parts(study));
  const Eigen::Index parts = study.without.cols();
  if (parts < 2) return Eigen::ArrayXXd::Zero(study.score.size(), 0);
  const Eigen::ArrayXXd part =
      (study.without.colwise() - study.without.rowwise().mean()) * std::sqrt((parts - 1.0) / parts);
  // By size, so that the subjects' labels do not decide their signs.
  const std::vector<int> order =
      rising_order(part.isFinite().select(part.square(), 0.0).colwise().sum().transpose());
  Eigen::ArrayXXd sorted(part.rows(), parts);
  for (Eigen::Index p = 0; p < parts; ++p) sorted.col(p) = part.col(order[p]);
  return add_signed_parts(study.score, sorted);
}

double panel_df(const RateStudy& study) {
  return study.independent ? kInfinity : static_cast<double>(study.without.cols()) - 1;
}

enum class Axis { kRate, kQuality };

struct Range {
  double from;
  double to;

  double length() const { return to - from; }
};

Range range_of(const Vector& rising) { return {rising[0], rising[rising.size() - 1]}; }

// What a change along `axis` is a mean over.
Range span(const Pchip& curve, Axis axis) {
  return range_of(axis == Axis::kRate ? curve.y() : curve.x());
}

Range shared_span(const Pchip& first, const Pchip& second, Axis axis) {
  return {std::max(span(first, axis).from, span(second, axis).from),
          std::min(span(first, axis).to, span(second, axis).to)};
}

// The shared range, widened to the `least` length.
Range compared_span(const Pchip& first, const Pchip& second, Axis axis, double least) {
  const Range shared = shared_span(first, second, axis);
  const double lacking = std::max(0.0, least - shared.length());
  return {shared.from - lacking / 2, shared.to + lacking / 2};
}

double mean_gap(const Pchip& tested, const Pchip& baseline, Axis axis, const Range& range,
                double slope, bool classic) {
  const auto area = [&](const Pchip& curve) {
    if (axis == Axis::kQuality) return curve.area(range.from, range.to);
    return classic ? Pchip(curve.y(), curve.x()).area(range.from, range.to)
                   : curve.inverse_area(range.from, range.to, slope);
  };
  return (area(tested) - area(baseline)) / range.length();
}

// Through the scores themselves, less those that another ladder matches at no higher a rate.
std::optional<Pchip> classic_curve(const RatePoints& points, const Vector& score) {
  const Vector& x = points.log_rate;
  std::vector<int> kept;
  for (const int j : rising_order(x)) {
    const Flags rival = points.ladder != points.ladder[j] && x <= x[j] && score >= score[j];
    const Flags wins_tie = x < x[j] || score > score[j] || points.ladder < points.ladder[j];
    if ((rival && wins_tie).any()) continue;
    if (!kept.empty() && x[j] == x[kept.back()]) return {};
    kept.push_back(j);
  }
  return Pchip(pick(x, kept), pick(score, kept));
}

struct Curve {
  Obstacle obstacle = Obstacle::kNone;
  std::optional<Pchip> whole;
  std::vector<Pchip> replicates;  // always fitted, since their scores need not rise
  double variance = 0;            // of its typical score
  bool misfit = false;
};

Curve fit_curve(const RateStudy& study, const std::vector<int>& members, const Vector& variance,
                const Eigen::ArrayXXd& replicates) {
  const RatePoints points{pick(study.rate, members).log(), pick(variance, members),
                          pick(study.ladder, members)};
  const Vector score = pick(study.score, members);
  const CurveFitter fitter(points, study.score.maxCoeff() - study.score.minCoeff());
  Curve curve;
  curve.whole = study.classic ? classic_curve(points, score) : fitter.fit(score);
  if (fitter.rates() < kLeastRates || (curve.whole && curve.whole->x().size() < kLeastRates)) {
    return {Obstacle::kFewRates, {}, {}};
  }
  if (!curve.whole) return {Obstacle::kSameRates, {}, {}};
  if (pick(study.se, members).isFinite().any()) {
    curve.variance = points.variance.mean();
    curve.misfit = fitter.misfit(score) > kMostMisfit;
  }
  // A score that rests on one part of the panel is unknown in every replicate.
  for (Eigen::Index r = 0; r < replicates.cols(); ++r) {
    const Vector other = pick(replicates.col(r), members);
    if (other.allFinite()) curve.replicates.push_back(fitter.fit(other));
  }
  return curve;
}

// Of one regression through all the curves, each with its own intercept.
struct CommonSlope {
  double value = 0;
  Vector replicates;
  double relative_variance = 0;  // of one curve's slope about it
};

CommonSlope common_slope(const std::vector<const Curve*>& curves, Eigen::Index replicates) {
  CommonSlope slope{0, Vector::Zero(replicates)};
  double weight = 0;
  double squares = 0;
  for (const Curve* curve : curves) {
    if (!curve->whole) continue;
    const auto centred = [](const Pchip& line) -> Vector { return line.x() - line.x().mean(); };
    const auto own_slope = [&](const Pchip& line) {
      return (centred(line) * line.y()).sum() / centred(line).square().sum();
    };
    const double own_weight = centred(*curve->whole).square().sum();
    weight += own_weight;
    slope.value += own_weight * own_slope(*curve->whole);
    squares += own_weight * square(own_slope(*curve->whole));
    const bool replicated = static_cast<Eigen::Index>(curve->replicates.size()) == replicates;
    for (Eigen::Index r = 0; r < replicates; ++r) {
      slope.replicates[r] +=
          own_weight * own_slope(replicated ? curve->replicates[r] : *curve->whole);
    }
  }
  return {slope.value / weight, slope.replicates / weight,
          std::max(0.0, squares * weight / square(slope.value) - 1)};
}

bool rises_strictly(const Pchip& curve) {
  const Eigen::Index steps = curve.y().size() - 1;
  return (curve.y().tail(steps) > curve.y().head(steps)).all();
}

Interval t_interval(double gap, double variance, double df, double level, Axis axis) {
  const double half = t_multiplier(level, df) * std::sqrt(variance);
  const auto shown = [&](double g) { return axis == Axis::kRate ? 100 * std::expm1(g) : g; };
  return {shown(gap), shown(gap - half), shown(gap + half)};
}

// Fills in `gap` too, for the overall figure.
Change pair_change(const RateStudy& study, const Curve& tested, const Curve& baseline, Axis axis,
                   const CommonSlope& slope, Gap& gap) {
  if (!tested.whole || !baseline.whole)
    return {{}, tested.whole ? baseline.obstacle : tested.obstacle};
  const bool of_rate = axis == Axis::kRate;
  if (of_rate && study.classic &&
      !(rises_strictly(*tested.whole) && rises_strictly(*baseline.whole))) {
    return {{}, Obstacle::kNotRising};
  }
  const bool extends = of_rate && !study.classic;
  const Eigen::Array2d lengths(span(*tested.whole, axis).length(),
                               span(*baseline.whole, axis).length());
  const double noise = of_rate ? kLeastRise * std::sqrt(tested.variance + baseline.variance) : 0;
  if ((extends ? lengths.maxCoeff() : lengths.minCoeff()) <= noise) return {{}, Obstacle::kFlat};
  const double least =
      std::max({noise, kLeastOverlap * lengths.minCoeff(), kRounding * lengths.maxCoeff()});
  const bool apart = shared_span(*tested.whole, *baseline.whole, axis).length() < least;
  if (apart && !extends) return {{}, of_rate ? Obstacle::kQualitiesApart : Obstacle::kRatesApart};

  const Range range = compared_span(*tested.whole, *baseline.whole, axis, least);
  gap.value = mean_gap(*tested.whole, *baseline.whole, axis, range, slope.value, study.classic);
  for (std::size_t k = 0; k < std::min(tested.replicates.size(), baseline.replicates.size()); ++k) {
    const Pchip& first = tested.replicates[k];
    const Pchip& second = baseline.replicates[k];
    const Range other =
        of_rate ? compared_span(first, second, axis, least) : shared_span(first, second, axis);
    gap.replicates[k] = mean_gap(first, second, axis, other, slope.replicates[k], false);
  }
  // The part of the gap that the straight lines make is as unsure as a curve's own slope.
  const double extension =
      apart ? gap.value - mean_gap(*tested.whole, *baseline.whole, axis, range, kInfinity, false)
            : 0;
  const double variance =
      scatter(gap.replicates) + (apart ? square(extension) * slope.relative_variance : 0);
  return {t_interval(gap.value, variance, panel_df(study), study.level, axis),
          std::isnan(variance) ? Obstacle::kFewSubjects : Obstacle::kNone,
          1,
          range.from,
          range.to,
          apart ? 1 : 0};
}

// The mean covariance of two contents, from the variance of their sum.
double shared_variance(const std::vector<Gap>& gaps) {
  Vector sum = Vector::Zero(gaps[0].replicates.size());
  double own = 0;
  double contents = 0;
  for (const Gap& gap : gaps) {
    if (!gap.replicates.allFinite()) continue;
    sum += gap.replicates;
    own += scatter(gap.replicates);
    ++contents;
  }
  const double shared = (scatter(sum) - own) / (contents * (contents - 1));
  return contents < 2 ? kUnknown : shared < 0 ? 0 : shared;
}

Change overall_change(const RateStudy& study, const std::vector<Gap>& gaps, Axis axis) {
  if (gaps.empty()) return {{}, Obstacle::kNoContent};
  const auto contents = static_cast<int>(gaps.size());
  Vector gap(contents);
  for (int c = 0; c < contents; ++c) gap[c] = gaps[c].value;
  const double between = (gap - gap.mean()).square().sum() / (contents * (contents - 1.0));
  const double shared = study.independent ? 0 : shared_variance(gaps);
  // Satterthwaite's count.
  const double share = shared > 0 ? shared / (shared + between) : 0;
  const double df = 1 / (square(1 - share) / (contents - 1) + square(share) / panel_df(study));
  const Obstacle obstacle = contents < 2         ? Obstacle::kOneContent
                            : std::isnan(shared) ? Obstacle::kFewSubjects
                                                 : Obstacle::kNone;
  return {t_interval(gap.mean(), between + shared, df, study.level, axis), obstacle, contents};
}

Vector blended_variance(const RateStudy& study) {
  const Flags known = study.se.isFinite();
  const Vector own = known.select(study.se.square(), 0.0);
  const double spread = study.score.maxCoeff() - study.score.minCoeff();
  // Scores without noise keep a variance too small to matter, so that they have a weight.
  const double least = square(spread > 0 ? spread : 1) * std::numeric_limits<double>::epsilon();
  const double mean = std::max(least, own.sum() / std::max<double>(1, known.count()));
  // A score without a standard error has one vote, and counts as the noisiest.
  return (1 - kBlend) * known.select(own, own.maxCoeff()) + kBlend * mean;
}

DrawnCurve draw(const Curve& curve) {
  if (!curve.whole) return {};
  const Pchip& whole = *curve.whole;
  const Vector x =
      Vector::LinSpaced(kDrawnPoints, range_of(whole.x()).from, range_of(whole.x()).to);
  return {x.exp(), x.unaryExpr([&](double value) { return whole.at(value); }), curve.misfit};
}

}  // namespace

RateComparison compare_rates(const RateStudy& study, const Runtime& runtime) {
  const Vector variance = blended_variance(study);
  const Eigen::ArrayXXd replicates = replicate_scores(study);
  RateComparison comparison;
  std::vector<Curve> curves;
  for (const std::vector<int>& members : list_members(study.curve)) {
    runtime.poll();
    curves.push_back(fit_curve(study, members, variance, replicates));
    comparison.curves.push_back(draw(curves.back()));
  }

  const Curve none{Obstacle::kNoCurve, {}, {}};
  const auto curve = [&](int k) -> const Curve& { return k < 0 ? none : curves[k]; };
  for (const Axis axis : {Axis::kRate, Axis::kQuality}) {
    std::vector<Change>& changes = axis == Axis::kRate ? comparison.rate : comparison.quality;
    changes.resize(study.family.size());
    for (const std::vector<int>& family : list_members(study.family)) {
      std::vector<const Curve*> compared;
      for (const int pair : family) {
        compared.insert(compared.end(), {&curve(study.tested[pair]), &curve(study.baseline[pair])});
      }
      const CommonSlope slope = common_slope(compared, replicates.cols());
      std::vector<Gap> gaps;
      int extrapolated = 0;
      for (const int pair : family) {
        runtime.poll();
        Gap gap{kUnknown, Vector::Constant(replicates.cols(), kUnknown)};
        changes[pair] = pair_change(study, curve(study.tested[pair]), curve(study.baseline[pair]),
                                    axis, slope, gap);
        extrapolated += changes[pair].extrapolated;
        if (std::isfinite(gap.value)) gaps.push_back(gap);
      }
      changes.emplace_back(overall_change(study, gaps, axis)).extrapolated = extrapolated;
    }
  }
  return comparison;
}

}  // namespace opinionscores
