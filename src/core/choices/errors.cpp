// A contrast has two variances: the model's, m, which takes choices as independent, and the
// sandwich over clusters, r, which does not. r is right on average but rough: it rests on nu
// degrees of freedom, few if the clusters are few or hardly any choice goes the other way. So it is
// moderated as in moderated.h, with the same nu_0, but one contrast at a time, since one scale may
// hold many thousand stimuli. The model is quasi-binomial, with the mean ratio phi of r to m:
//
//   variance = (nu r + nu_0 phi m) / (nu + nu_0),   on nu + nu_0 degrees of freedom.
//
// Subjects and contents cross, so their variances add, less that of the cells which both count.
#include "errors.h"

#include <algorithm>
#include <cmath>

#include "../mixed/moderated.h"
#include "sandwich.h"

namespace opinionscores::choices {
namespace {

// Inverting a larger group takes longer than a second.
constexpr int kMostForExactErrors = 1000;
// Less than this is one cluster, up to rounding.
constexpr double kLeastDf = 1e-9;

// What makes up for a cluster's pull on the fit. One that decides it alone leaves no residual.
double inflation(double leverage) {
  return leverage < 1 - kLeastDf ? 1 / std::sqrt(1 - leverage) : 0;
}

// The members of a Sampling.
enum Clustering : int { kSubjects, kContents, kCells };

// What the stimuli of a contrast say of how well a sandwich is known.
struct Support {
  double concentration = 0;  // 1 / n for n clusters of equal share
  double kurtosis = 0;       // the excess that rare outcomes give to the sum of scores
};

struct RawVariance {
  double df() const { return 1 / support.concentration - 1; }
  double worth() const { return 1 / (1 / df() + std::max(0.0, support.kurtosis) / 2); }

  double model = kUnknown;
  double clustered = kUnknown;
  Support support;
};

// A clustering's influence on the position bias and the threshold: a row for each cluster.
Matrix shared_influence(const Choices& choices, const PairDesign& design, const Scale& scale,
                        const Integers& cluster, Vector& size) {
  Matrix scores = Matrix::Zero(cluster.maxCoeff() + 1, 2);
  size.setZero(scores.rows());
  if (scale.shared_covariance.isZero(0)) return scores;
  for (int v = 0; v < choices.size(); ++v) {
    if (design.pair[v] < 0) continue;
    const int g = design.group[choices.first[v]];
    const Pair& pair = design.groups[g].pairs[design.pair[v]];
    const Terms terms = scale.model.terms(scale.eta(g, pair), choices.outcome[v]);
    const Matrix& response = scale.groups[g].response;
    scores.row(cluster[v]) += Eigen::RowVector2d(terms.score, terms.threshold_score) -
                              terms.score * (response.row(pair.a) - response.row(pair.b));
    ++size[cluster[v]];
  }
  for (const int v : design.self_choices) {
    if (!scale.has_position_bias) break;
    const Terms terms = scale.model.terms(scale.position_bias, choices.outcome[v]);
    scores.row(cluster[v]) += Eigen::RowVector2d(terms.score, terms.threshold_score);
    ++size[cluster[v]];
  }
  size /= size.sum();
  return size.unaryExpr(&inflation).matrix().asDiagonal() * scores * scale.shared_covariance;
}

struct ClusterScores {
  Scores scores;
  Matrix with_shared;    // the products of the scores with the clusters' shared influence
  Vector concentration;  // for each stimulus
};

// A cluster draws the fit towards itself, so its scores are scaled up by its leverage.
ClusterScores score_clusters(const Choices& choices, const PairDesign& design, const Scale& scale,
                             int g, const Integers& cluster, const Matrix& influence) {
  const Group& group = design.groups[g];
  const GroupScale& own = scale.groups[g];
  const Vector at = sum_by_stimulus(group, own.information + own.prior);
  const auto information_of = [&](int e) { return own.information[e] / group.pairs[e].total(); };
  std::vector<int> rows = group.choices;
  std::stable_sort(rows.begin(), rows.end(), [&](int v, int w) { return cluster[v] < cluster[w]; });

  ClusterScores result{{}, Matrix::Zero(group.size(), 2), Vector::Zero(group.size())};
  Triplets entries;
  entries.reserve(2 * rows.size());
  Vector share = Vector::Zero(group.size());
  int n_clusters = 0;
  for (auto begin = rows.begin(), end = begin; begin != rows.end(); begin = end, ++n_clusters) {
    for (; end != rows.end() && cluster[*end] == cluster[*begin]; ++end) {
      const int e = design.pair[*end];
      for (const int a : {group.pairs[e].a, group.pairs[e].b}) share[a] += information_of(e);
    }
    for (auto v = begin; v != end; ++v) {
      const int e = design.pair[*v];
      const Pair& pair = group.pairs[e];
      const double leverage =
          std::max((share[pair.a] / at[pair.a] + share[pair.b] / at[pair.b]) / 2,
                   information_of(e) *
                       local_variance(at[pair.a], at[pair.b], own.information[e] + own.prior[e]));
      const double score =
          scale.model.terms(scale.eta(g, pair), choices.outcome[*v]).score * inflation(leverage);
      entries.emplace_back(n_clusters, pair.a, score);
      entries.emplace_back(n_clusters, pair.b, -score);
      result.with_shared.row(pair.a) += score * influence.row(cluster[*v]);
      result.with_shared.row(pair.b) -= score * influence.row(cluster[*v]);
    }
    for (auto v = begin; v != end; ++v) {
      const Pair& pair = group.pairs[design.pair[*v]];
      for (const int a : {pair.a, pair.b}) {
        result.concentration[a] += square(share[a]);
        share[a] = 0;
      }
    }
  }
  result.concentration /= sum_by_stimulus(group, own.information).square();
  result.scores = to_sparse(n_clusters, group.size(), entries);
  return result;
}

Vector score_kurtosis(const Group& group, int g, const Scale& scale) {
  Vector second(group.pairs.size());
  Vector excess(group.pairs.size());
  for (Eigen::Index e = 0; e < second.size(); ++e) {
    const Pair& pair = group.pairs[e];
    const Eigen::Array2d moments = scale.model.score_moments(scale.eta(g, pair));
    second[e] = pair.total() * moments[0];
    excess[e] = pair.total() * (moments[1] - 3 * square(moments[0]));
  }
  return divide_or_zero(sum_by_stimulus(group, excess), sum_by_stimulus(group, second).square());
}

// The two variances of each contrast, for each clustering.
class RawVariances {
 public:
  RawVariances(const Choices& choices, const PairDesign& design, const Scale& scale,
               const Sampling& sampling, const std::vector<Contrast>& contrasts)
      : model(Vector::Constant(static_cast<Eigen::Index>(contrasts.size()), kUnknown)),
        roughness(model),
        by_clustering(sampling.size(), std::vector<RawVariance>(contrasts.size())),
        choices_(choices),
        design_(design),
        scale_(scale),
        sampling_(sampling),
        contrasts_(contrasts) {
    for (const Integers& cluster : sampling) {
      Vector size;
      const Matrix& influence =
          influence_.emplace_back(shared_influence(choices, design, scale, cluster, size));
      shared_.emplace_back(influence.transpose() * influence);
      concentration_.push_back(size.square().sum());
    }
  }

  void add_group(int g, const std::vector<int>& wanted, const Runtime& runtime) {
    const Group& group = design_.groups[g];
    const GroupScale& own = scale_.groups[g];
    const Vector weight = own.information + own.prior;
    Laplacian laplacian(group, weight, kMostForExactErrors);
    const Sandwich independent(laplacian, group, weight, runtime);
    for (const int c : wanted) {
      const auto [a, b] = places(c);
      const Eigen::Vector2d response = across(own.response, a, b);
      model[c] = independent.variance(a, b) + response.dot(scale_.shared_covariance * response);
      roughness[c] = independent.roughness(a, b);
    }
    if (sampling_.empty()) return;

    const Vector kurtosis = score_kurtosis(group, g, scale_);
    const Vector alone = laplacian.diagonal().inverse();
    for (std::size_t k = 0; k < sampling_.size(); ++k) {
      const ClusterScores clusters =
          score_clusters(choices_, design_, scale_, g, sampling_[k], influence_[k]);
      const Sandwich sandwich(laplacian, clusters.scores, runtime);
      const Matrix with_shared = laplacian.solve(clusters.with_shared, kSolverTolerance, runtime);
      for (const int c : wanted) {
        const auto [a, b] = places(c);
        const Eigen::Vector2d response = across(own.response, a, b);
        const double shared = response.dot(shared_[k] * response - 2 * across(with_shared, a, b));
        const int other = b == kCentre ? a : b;
        const double of_a = alone[a] / (alone[a] + alone[other]);
        const double concentration =
            of_a * clusters.concentration[a] + (1 - of_a) * clusters.concentration[other];
        by_clustering[k][c] = {
            model[c],
            std::max(0.0, sandwich.variance(a, b) + shared),
            {std::min(1.0, concentration), of_a * kurtosis[a] + (1 - of_a) * kurtosis[other]}};
      }
    }
  }

  // Over subjects, for the position bias (0) or the threshold (1). These are habits of their own,
  // of which the ratio of the stimuli says nothing.
  Variance of_shared(int k) const {
    const double independent = scale_.shared_covariance(k, k);
    if (independent <= 0) return {};
    const double df = sampling_.empty() ? 0 : 1 / concentration_[kSubjects] - 1;
    return df < kLeastDf ? Variance{independent, kInfinity}
                         : Variance{shared_[kSubjects](k, k), df};
  }

  Vector model;
  Vector roughness;
  std::vector<std::vector<RawVariance>> by_clustering;

 private:
  static constexpr double kSolverTolerance = 1e-4;  // errors need fewer digits than scores

  static Eigen::Vector2d across(const Matrix& x, int a, int b) {
    if (b == kCentre) return x.row(a);
    return x.row(a) - x.row(b);
  }

  Contrast places(int c) const {
    const auto [a, b] = contrasts_[c];
    return {design_.place[a], b == kCentre ? kCentre : design_.place[b]};
  }

  const Choices& choices_;
  const PairDesign& design_;
  const Scale& scale_;
  const Sampling& sampling_;
  const std::vector<Contrast>& contrasts_;
  std::vector<double> concentration_;
  std::vector<Matrix> influence_;
  std::vector<Matrix> shared_;  // the covariance of the position bias and the threshold
};

// phi, from the first contrasts, which set each stimulus against its group's mean.
Variance pool_ratio(const std::vector<RawVariance>& raw, const PairDesign& design) {
  double sum = 0;
  double df = 0;
  for (const Group& group : design.groups) {
    for (const int a : group.stimuli) {
      const double worth = raw[a].worth() * (group.size() - 1) / group.size();
      sum += worth * raw[a].clustered / raw[a].model;
      df += worth;
    }
  }
  if (df < kLeastDf) return {1, kInfinity};
  // Clusters add a variance, which is not negative. The binomial share of the whole is known.
  const double ratio = std::max(1.0, sum / df);
  return {ratio, df + kPriorDf / ratio};
}

Variance moderate(const RawVariance& raw, const Variance& ratio) {
  if (raw.df() < kLeastDf) return {ratio.value * raw.model, ratio.df};
  const double own = raw.worth() / (raw.worth() + kPriorDf);
  const double df = raw.worth() + kPriorDf;
  return {own * raw.clustered + (1 - own) * ratio.value * raw.model, std::min(df, ratio.df)};
}

}  // namespace

ScaleErrors scale_errors(const Choices& choices, const PairDesign& design, const Scale& scale,
                         const Sampling& sampling, const std::vector<Contrast>& contrasts,
                         const Runtime& runtime) {
  std::vector<Contrast> all;
  all.reserve(choices.n_stimuli + contrasts.size());
  for (int a = 0; a < choices.n_stimuli; ++a) all.push_back({a, kCentre});
  all.insert(all.end(), contrasts.begin(), contrasts.end());
  std::vector<std::vector<int>> wanted(design.groups.size());
  // Only the ratio phi needs the first contrasts.
  for (int c = sampling.empty() ? choices.n_stimuli : 0; c < static_cast<int>(all.size()); ++c) {
    const auto [a, b] = all[c];
    const int g = design.group[a];
    if (g >= 0 && a != b && (b == kCentre || design.group[b] == g)) wanted[g].push_back(c);
  }

  ScaleErrors errors;
  RawVariances raw(choices, design, scale, sampling, all);
  for (int g = 0; g < static_cast<int>(wanted.size()); ++g) {
    runtime.poll();
    raw.add_group(g, wanted[g], runtime);
    errors.drawn = errors.drawn || design.groups[g].size() > kMostForExactErrors;
  }
  std::vector<Variance> ratios(sampling.size());
  std::vector<bool> are_single(sampling.size());
  for (std::size_t k = 0; k < sampling.size(); ++k) {
    ratios[k] = pool_ratio(raw.by_clustering[k], design);
    are_single[k] = sampling[k].maxCoeff() + 1 == choices.size();
  }

  for (int c = choices.n_stimuli; c < static_cast<int>(all.size()); ++c) {
    const Variance independent{raw.model[c], kInfinity};
    // Clusters of one choice are independent choices, and leave no ratio to estimate.
    const auto moderated = [&](int k) {
      return are_single[k] ? independent : moderate(raw.by_clustering[k][c], ratios[k]);
    };
    Variance& variance = errors.contrasts.emplace_back();
    if (all[c].first == all[c].second) variance = {0, kInfinity};
    if (std::isnan(raw.model[c])) continue;
    if (sampling.empty()) {
      variance = independent;
    } else if (sampling.size() == 1) {
      variance = moderated(kSubjects);
    } else if (raw.by_clustering[kContents][c].df() >= kLeastDf) {
      variance = combine(moderated(kSubjects), moderated(kContents), moderated(kCells));
    }
    variance.df = 1 / (1 / variance.df + raw.roughness[c]);
  }
  errors.position_bias = raw.of_shared(0);
  errors.threshold = raw.of_shared(1);
  return errors;
}

}  // namespace opinionscores::choices
