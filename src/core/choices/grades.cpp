// With W the weights of the grades in the scores and r their residuals, cluster g adds W_g r_g to
// the error. Under the model, the covariance of that is W_g (V_g - X_g S X_g') W_g', where V is the
// covariance of the grades and S that of the fixed effects.
#include "grades.h"

#include <cmath>
#include <numeric>
#include <vector>

#include "../mixed/groupings.h"

namespace opinionscores::choices {
namespace {

// In the order of kGradeTerms.
enum Term : int { kNoise, kOfSubject, kOfContent, kOfBoth, kPositionBiasOfSubject };

Integers count_to(Eigen::Index n) {
  Integers numbers(n);
  std::iota(numbers.data(), numbers.data() + n, 0);
  return numbers;
}

// The effect of each row's `unit` on its first stimulus, less that on its second.
Sparse differences(const Integers& unit, const Integers& first, const Integers& second) {
  const Eigen::Index n = unit.size();
  Integers sides(2 * n);
  sides << first, second;
  const Integers level = interaction(unit.replicate(2, 1), sides);
  Triplets entries;
  for (int v = 0; v < n; ++v) {
    if (first[v] == second[v]) continue;
    entries.emplace_back(v, level[v], 1);
    entries.emplace_back(v, level[n + v], -1);
  }
  return to_sparse(n, level.maxCoeff() + 1, entries);
}

// A matrix with a copy of each column for each cluster of rows that uses it.
struct Split {
  Split(const Sparse& whole, const Integers& cluster_of_row) {
    Triplets entries;
    std::vector<int> latest(whole.cols(), -1);
    for (const std::vector<int>& rows : list_members(cluster_of_row)) {
      const auto start = static_cast<int>(column.size());
      starts.push_back(start);
      for (const int v : rows) {
        for (Sparse::InnerIterator x(whole, v); x; ++x) {
          if (latest[x.index()] < start) {
            latest[x.index()] = static_cast<int>(column.size());
            column.push_back(x.index());
          }
          entries.emplace_back(v, latest[x.index()], x.value());
        }
      }
    }
    starts.push_back(static_cast<int>(column.size()));
    matrix = to_sparse(whole.rows(), starts.back(), entries);
  }

  Sparse matrix;
  std::vector<int> column;  // that each is a copy of
  std::vector<int> starts;  // of each cluster's copies, and their end
};

struct Clustered {
  Matrix observed;
  Matrix expected;
  Matrix concentration;  // 1 / n where n clusters count alike
  Vector retained;       // the share of a variance that fitting leaves in the residuals

  void add(double sign, const Clustered& other) {
    observed += sign * other.observed;
    expected += sign * other.expected;
  }

  Clustered corrected() const {
    const Vector factor = (retained > kRounding).select(retained.rsqrt(), 0.0);
    return {scale_both_ways(observed, factor), scale_both_ways(expected, factor), concentration,
            retained};
  }

  ClusterSide side(double sign) const {
    const Vector own = concentration.diagonal().array().max(kVarianceRounding);
    return {sign, observed, expected, (retained > kRounding).select(retained / own, 0.0),
            scale_both_ways(concentration, own.rsqrt())};
  }
};

struct Sandwiches {
  Clustered over(const Integers& cluster) const {
    const Sparse members = indicators(cluster);
    const Split fixed(model.fixed, cluster);
    Triplets within;
    for (std::size_t g = 0; g + 1 < fixed.starts.size(); ++g) {
      for (int a = fixed.starts[g]; a < fixed.starts[g + 1]; ++a) {
        for (int b = fixed.starts[g]; b < fixed.starts[g + 1]; ++b) {
          within.emplace_back(a, b, -fixed_covariance(fixed.column[a], fixed.column[b]));
        }
      }
    }
    const Matrix drawn = product(weights, fixed.matrix);
    Matrix expected = product(product(drawn, to_sparse(drawn.cols(), drawn.cols(), within)), drawn,
                              Transposed::kSecond);
    for (int t = 0; t < variances.size(); ++t) {
      if (variances[t] == 0) continue;
      const Split levels(model.terms[t].levels, cluster);
      expected += variances[t] * outer_square(product(weights, levels.matrix));
    }
    Matrix share = product(weights.cwiseAbs(), members);
    share.array().colwise() /= share.rowwise().sum().array().max(kRounding).eval();
    const Matrix concentration = outer_square(share);
    return {outer_square(product(weights.array().rowwise() * residual.transpose(), members)),
            expected, concentration, 1 - concentration.diagonal().array()};
  }

  // In a full design the three sides are the mean squares of a two-way analysis of variance.
  std::vector<ClusterSide> sides(const Integers& subject, const Integers& content) const {
    if (content.size() == 0) return {over(subject).corrected().side(1)};
    const std::array<Clustered, 2> factors = {over(subject), over(content)};
    Clustered cells = over(interaction(subject, content));
    cells.retained = -cells.retained;
    for (const Clustered& factor : factors) {
      cells.add(-1, factor);
      cells.retained += factor.retained;
    }
    cells = cells.corrected();
    for (const Clustered& factor : factors) cells.add(1, factor.corrected());
    return {factors[0].corrected().side(1), factors[1].corrected().side(1), cells.side(-1)};
  }

  const MixedModel& model;
  const Matrix& weights;
  const Matrix& fixed_covariance;
  Vector variances;
  Vector residual;
};

// The last stimulus of each group has no fixed effect, and the position bias has the last.
struct FixedEffects {
  FixedEffects(const PairDesign& design, bool has_position_bias)
      : column(Integers::Constant(design.group.size(), -1)) {
    Triplets entries;
    for (const Group& group : design.groups) {
      for (int b = 0; b + 1 < group.size(); ++b) {
        for (int a = 0; a < group.size(); ++a) {
          entries.emplace_back(group.stimuli[a], count, (a == b ? 1 : 0) - 1.0 / group.size());
        }
        column[group.stimuli[b]] = count++;
      }
    }
    if (has_position_bias) position_bias = count++;
    centred = to_sparse(column.size(), count, entries);
  }

  Sparse design(const Integers& first, const Integers& second) const {
    Triplets entries;
    for (int v = 0; v < first.size(); ++v) {
      if (position_bias >= 0) entries.emplace_back(v, position_bias, 1);
      if (first[v] == second[v]) continue;
      if (column[first[v]] >= 0) entries.emplace_back(v, column[first[v]], 1);
      if (column[second[v]] >= 0) entries.emplace_back(v, column[second[v]], -1);
    }
    return to_sparse(first.size(), count, entries);
  }

  Integers column;
  int count = 0;
  int position_bias = -1;
  Sparse centred;  // the scores, from the fixed effects
};

// The moderated covariance must be regular. A variance of each group's level makes it so, and
// cancels in every difference.
void add_levels(const Integers& group, Matrix& covariance) {
  const double level = covariance.diagonal().mean();
  for (int a = 0; a < group.size(); ++a) {
    for (int b = 0; b < group.size(); ++b) {
      if (a == b || (group[a] == group[b] && group[a] >= 0)) covariance(a, b) += level;
    }
  }
}

}  // namespace

GradeFit fit_grades(const Choices& choices, const GradeOptions& options, const Runtime& runtime) {
  const PairDesign design(choices, options.excluded);
  const bool knows_position_bias = !std::isnan(options.position_bias);
  const FixedEffects fixed(design, !knows_position_bias && position_bias_is_estimable(design));
  GradeFit result;
  result.group = design.group;
  result.grades_used.setZero(choices.n_stimuli);
  ModelEstimates& scores = result.evidence.model;
  std::vector<int> used = fixed.position_bias >= 0 ? design.self_choices : std::vector<int>();
  for (const Group& group : design.groups) {
    used.insert(used.end(), group.choices.begin(), group.choices.end());
    for (const int v : group.choices) {
      for (const int a : {choices.first[v], choices.second[v]}) ++result.grades_used[a];
    }
  }
  if (design.groups.empty()) {
    scores.estimate.setZero(choices.n_stimuli);
    return result;
  }

  const Integers rows = Integers::Map(used.data(), static_cast<Eigen::Index>(used.size()));
  const Integers alike = Integers::Zero(rows.size());
  const auto renumber = [&](const Integers& x) { return interaction(alike, at_levels(x, rows)); };
  const Integers first = at_levels(choices.first, rows);
  const Integers second = at_levels(choices.second, rows);
  const Integers subject = renumber(choices.subject);
  const Integers content = options.content.size() > 0 ? renumber(options.content) : Integers();

  MixedModel model;
  model.score = -at_levels(choices.grade, rows) - (knows_position_bias ? options.position_bias : 0);
  model.fixed = fixed.design(first, second);
  std::vector<Term> names;
  const auto add = [&](Term name, const Sparse& levels) {
    names.push_back(name);
    model.terms.push_back({levels, name == kOfContent ? Side::kContents : Side::kSubjects});
  };
  add(kNoise, indicators(count_to(rows.size())));
  add(kOfSubject, differences(subject, first, second));
  if (content.size() > 0) {
    add(kOfContent, differences(content, first, second));
    add(kOfBoth, differences(interaction(subject, content), first, second));
  }
  if (fixed.position_bias >= 0) add(kPositionBiasOfSubject, indicators(subject));

  const MixedFit fit(model, runtime);
  const FirstEstimates& terms = fit.terms();
  result.is_exact = fit.can_weigh(choices.n_stimuli);
  result.converged = fit.converged();
  result.is_measurable = terms.varies && !terms.is_absorbed[kOfSubject] &&
                         !(content.size() > 0 && terms.is_absorbed[kOfContent]);
  const Vector variances = fit.variances();
  for (int t = 0; t < variances.size(); ++t) {
    if (terms.is_used[t]) result.variances[names[t]] = variances[t];
  }
  const CovarianceEvidence effects{fit.estimate({indicators(count_to(fixed.count)), {}}), {}};
  if (fixed.position_bias >= 0) {
    result.position_bias = effects.model.estimate[fixed.position_bias];
    result.position_bias_error =
        ModeratedCovariance(effects, kInfinity)
            .errors(indicators(Integers::Constant(1, fixed.position_bias)));
  }
  const Targets targets{fixed.centred, {}};
  if (result.is_exact) {
    const Matrix weights = fit.weights(targets);
    scores = fit.estimate(targets, weights);
    scores.covariance += outer_square(options.position_bias_error * weights.rowwise().sum());
    const Sandwiches sandwiches{model, weights, effects.model.covariance, variances,
                                model.score - times(model.fixed, fit.fixed_effects())};
    result.evidence.sides = sandwiches.sides(subject, content);
  } else {
    scores = fit.estimate(targets);
  }
  add_levels(design.group, scores.covariance);
  return result;
}

}  // namespace opinionscores::choices
