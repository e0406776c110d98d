// The model of Fay and Herriot (1979). A fit's score y_j is taken as data:
//
//   y_j = mean + the terms' effects + own part + error,
//
// where the error has the known variance s_j^2, and the own part the variance omega^2. The pooled
// score is the best linear unbiased prediction of all but the error. All this is on the stretched
// scale of pooling-trend.h, to first order about what a first fit predicts.
#include "pooling.h"

#include <optional>
#include <stdexcept>

#include "../distributions.h"
#include "../methods/variance-prior.h"
#include "../mixed/reml.h"
#include "../order.h"
#include "clusters.h"

namespace opinionscores {
namespace {

// The variance of a score that no vote tells, over that of all scores.
constexpr double kUntold = 1e8;
// Its row of the model is also scaled by this, so that no covariate gives it any leverage.
constexpr double kFaint = 1e-20;
// The share of the noise that is correlated is measured on the subjects with the most votes.
constexpr int kMostSubjectsMeasured = 500;
constexpr double kMostCorrelatedShare = 0.9;

// A row for each subject: their part in each score's error, but for their bias.
Sparse parts_of_subjects(const Design& design, const Vector& slope, Eigen::Index size) {
  Design residuals = design;
  residuals.weight.setOnes();
  remove_bias(residuals);
  const VoteShares votes(residuals);
  const int count = std::min(design.n_subjects, kMostSubjectsMeasured);
  const Integers row = at_levels(places_in_order(-design.subject_votes), design.subject);
  const Vector part = votes.share * votes.residual / at_levels(slope, votes.stimulus);
  return tabulate(row.min(count), votes.stimulus, part, count + 1, size).topRows(count);
}

// A subject who likes a content, or follows a covariate more than others do, errs alike on related
// stimuli, and pooling takes that for signal. This is the share of the errors' variance that it is:
// how much more of the subjects' parts the shared effects explain than of independent ones.
double correlated_share(const MixedFit& fit, const MixedFit::Rows& rows, const Sparse& parts,
                        const Vector& error_variance) {
  const Vector squares = row_squares(parts.transpose());
  const double by_chance =
      (squares * rows.prediction_variance / (rows.own_variance + error_variance).square()).sum();
  const double share =
      (fit.explained_squares(parts) - by_chance) / (squares / error_variance).sum();
  return share > 0 ? std::min(share, kMostCorrelatedShare) : 0;
}

// A covariate may fail on one class, such as a content, whose scores then scatter more around their
// predictions. This is each stimulus's variance beyond that of a usual class, as far as the classes
// prove to differ.
Vector excess_of_class(const Integers& classes, const Flags& is_scored, const Vector& residual) {
  const Vector squares = sum_by_level(classes, is_scored.select(residual.square(), 0.0));
  const Vector df = sum_by_level(classes, is_scored.cast<double>());
  if (!(squares.sum() > 0)) return Vector::Zero(classes.size());
  const VariancePrior prior = kDispersionPrior.fitted_to(squares, df);
  return at_levels<Vector>((prior.shrink(squares, df) - prior.scale).max(0.0), classes);
}

Vector standardise(const Vector& residual, const MixedFit::Rows& rows, const Vector& known) {
  return residual /
         (rows.own_variance + known - rows.prediction_variance).max(kVarianceRounding).sqrt();
}

}  // namespace

PooledScores pool_scores(Design& design, const PoolingModel& pooling) {
  const Eigen::Index size = pooling.score.size();
  const Eigen::Index rated = design.n_stimuli;
  const Flags is_scored = !pooling.score.isNaN();
  const double unit = design.scale.unit * design.scale.spread;
  const double mean = is_scored.select(pooling.score, 0.0).sum() / is_scored.count();
  const Vector centred = is_scored.select((pooling.score - mean) / unit, 0.0);

  const Vector scale = is_scored.select(Vector::Ones(size), kFaint);
  const auto scaled = [&](const Sparse& term) -> Sparse {
    return scale.matrix().asDiagonal() * term;
  };
  MixedModel model{centred,
                   scaled(indicators(Integers::Zero(size))),
                   {},
                   is_scored.select(Vector::Zero(size), kUntold)};
  model.terms.push_back({scaled(identity(size))});
  for (const Sparse& term : pooling.terms) model.terms.push_back({scaled(term)});
  PooledScores result;
  std::optional<MixedFit> fit;
  const auto refit = [&]() -> MixedFit::Rows {
    fit.emplace(model, design.runtime);
    if (!fit->is_exact()) throw std::length_error("Too many classes to pool over.");
    result.converged = fit->converged();
    const MixedFit::Rows rows = fit->predict_rows();
    return {rows.prediction / scale, rows.prediction_variance / scale.square(),
            rows.own_variance / scale.square()};
  };
  // The trend of the noise is known only as far as the scores go.
  Vector rough = refit().prediction;
  rough = is_scored.select(rough, rough.max(centred.minCoeff()).min(centred.maxCoeff()));

  // The noise is measured in the design's unit.
  const double spread = design.scale.spread;
  const ScoreNoise noise =
      measure_score_noise(design, pooling.traits, rough.head(rated) * spread, pooling.bias_removed);
  if (noise.df == 0) return result;
  const auto for_all = [&](const Vector& of_rated, double otherwise) -> Vector {
    Vector all = Vector::Constant(size, otherwise);
    all.head(rated) = is_scored.head(rated).select(of_rated, otherwise);
    return all;
  };
  const Vector own_se = (noise.own.sqrt() / spread).max(pooling.least_se / unit);
  const Vector slope = noise.trend.slope(rough * spread);
  const Vector held = is_scored.select(centred, rough);
  model.score = noise.trend.stretch(rough * spread) / spread + (held - rough) / slope;
  Vector error_variance = for_all(own_se.square() / slope.head(rated).square(), kUntold);
  model.known_variance = error_variance;
  MixedFit::Rows rows = refit();
  const double correlated =
      correlated_share(*fit, rows, parts_of_subjects(design, slope, size), error_variance);
  const Vector misfit = standardise(model.score - rows.prediction, rows, error_variance);
  Vector excess = Vector::Zero(size);
  for (const Integers& classes : pooling.curved) {
    excess = excess.max(excess_of_class(classes, is_scored, misfit));
  }
  excess *= is_scored.select(rows.own_variance + error_variance, 0.0).sum() / is_scored.count();
  error_variance *= 1 - correlated;
  model.known_variance = error_variance + excess;
  rows = refit();
  rows.own_variance += excess;

  // Omega is estimated, and only as omega^2 + s^2. What that costs is Prasad and Rao's (1990) term.
  const Vector precision = (rows.own_variance + error_variance).inverse();
  const Vector borrowed = error_variance * precision;
  const double information = precision.square().sum() / 2;
  const double typical_variance = (precision.square() * error_variance).sum() / (2 * information);
  // The sampling variance of omega^2.
  const double uncertainty = 1 / information + 2 * square(typical_variance) / noise.df;
  // Without a score, omega^2 is itself the error. So it is taken at its mean above 0.
  const double z = rows.own_variance.minCoeff() / std::sqrt(uncertainty);
  const double beyond = std::sqrt(uncertainty) * normal_density(z) / normal_below(z);
  const Vector variance = rows.own_variance * borrowed +
                          borrowed.square() * rows.prediction_variance +
                          is_scored.select(2 * borrowed.square() * precision * uncertainty, beyond);
  const Vector residual = model.score - rows.prediction;
  const Vector lasting = noise.shared / square(spread) + correlated * own_se.square();
  const Vector shared = for_all(lasting, lasting.mean());
  result.estimate = mean + unit * (held - slope * borrowed * residual);
  result.se = unit * (slope.square() * variance + shared).sqrt();
  result.df = for_all(noise.own_df, noise.df);
  result.unpooled_se =
      unit * for_all((own_se.square() + noise.shared / square(spread)).sqrt(), kUnknown);
  result.standard_residual =
      is_scored.select(standardise(residual, rows, error_variance), kUnknown);
  return result;
}

}  // namespace opinionscores
