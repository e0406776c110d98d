// The variance of a contrast of conditions. Two votes are dependent if they share a subject or a
// content, so it is S + C - E: the variance clustered on subjects, plus that clustered on contents,
// less that clustered on both (cells). With the correction for small samples used here, a full
// design gets the two-way analysis of variance, with Satterthwaite's degrees of freedom.
#include <algorithm>
#include <cmath>
#include <vector>

#include "../distributions.h"
#include "../means.h"
#include "conditions.h"
#include "crossed-variance.h"

namespace opinionscores {
namespace {

// The standard methods keep their usual interval unless, at the usual level, the whole one is this
// much longer. Less would cost an interval at most two points of its 95.
constexpr double kNotableIncrease = 1.08;
constexpr double kUsualLevel = 0.95;
// The variance of biases over that of noise in a typical test, for fits that assume none.
constexpr double kUsualBiasVariance = 0.3;
// Beyond this many conditions times cells no cluster has much leverage, and finding it is slow.
constexpr double kMostWorkForLeverage = 1e7;

using Side = ConditionSide Condition::*;

struct Term {
  const Condition* condition;
  double coefficient;
};
using Terms = std::vector<Term>;

double retained(const Condition& c) {
  return 1 - c.subjects.own.concentration - c.contents.own.concentration + c.cell_concentration;
}

double cell_product(const Condition& first, const Condition& second, ClusterMatcher& subjects) {
  const std::vector<Cluster>& ours = first.contents.own.members;
  const std::vector<Cluster>& theirs = second.contents.own.members;
  double product = 0;
  std::size_t b = 0;
  for (std::size_t a = 0; a < ours.size(); ++a) {
    while (b < theirs.size() && theirs[b].id < ours[a].id) ++b;
    if (b < theirs.size() && theirs[b].id == ours[a].id) {
      product += subjects.match(first.cells[a], second.cells[b]).product;
    }
  }
  return product;
}

// E: the cells' products, less what their subjects and contents explain.
struct CellVariance {
  void add(double k, const Condition& first, const Condition& second, double product,
           const Overlap& subjects, const Overlap& contents) {
    const double scale = 1 / std::sqrt(retained(first) * retained(second));
    const auto explained = [&](Side side, const Overlap& shared) {
      const double one_way = (first.*side).own.retained() * (second.*side).own.retained();
      return shared.product * (scale - 1 / std::sqrt(one_way));
    };
    const double by_subjects = explained(&Condition::subjects, subjects);
    const double by_contents = explained(&Condition::contents, contents);
    value += k * (scale * product - contents.share * by_subjects - subjects.share * by_contents);
    if_crossed += k * (scale * product - by_subjects - by_contents);
  }

  double value = 0;
  double if_crossed = 0;  // as if the conditions had all their subjects and contents in common
};

// What estimating the effects adds to one side's variance. `influence` gives a term's.
template <class InfluenceOf>
double added_variance(const Terms& terms, Side side, const InfluenceOf& influence) {
  const auto scaled = [&](const Term& term) {
    const auto n = static_cast<double>((term.condition->*side).own.members.size());
    return term.coefficient * std::sqrt(n / (n - 1));
  };
  Vector part = Vector::Zero(influence(terms[0]).part.size());
  if (part.size() == 0) return 0;
  for (const Term& term : terms) part += scaled(term) * influence(term).part;
  double added = part.square().sum();
  for (const Term& term : terms) {
    const double twice = 2 * scaled(term);
    for (const Cluster& cluster : (term.condition->*side).own.members) {
      added += twice * cluster.part * part[cluster.id];
    }
  }
  return added;
}

class Contraster {
 public:
  Contraster(Conditions& conditions, bool keep_cells)
      : conditions_(conditions),
        model_(conditions.model()),
        of_mean_(conditions.subject_effects().influence_of_mean()),
        subject_matcher_(conditions.design().n_subjects),
        content_matcher_(model_.content.maxCoeff() + 1) {
    double subject_cells = 0;
    double content_cells = 0;
    all_.reserve(conditions.count() + 1);
    for (int c = 0; c < conditions.count(); ++c) {
      all_.push_back(conditions.build(c, keep_cells && model_.new_contents));
      subject_cells += static_cast<double>(all_.back().subjects.shares.size());
      content_cells += static_cast<double>(all_.back().contents.shares.size());
    }
    // Stimuli without a condition can link the subjects of two.
    all_.push_back(conditions.build_rest());
    // Where every condition has every cluster, the conditions' own shares tell the leverage.
    const auto is_uneven = [&](double cells, double clusters) {
      return cells < conditions.count() * clusters &&
             cells * conditions.count() <= kMostWorkForLeverage;
    };
    uneven_subjects_ = is_uneven(subject_cells, (conditions.design().subject_votes > 0).count());
    uneven_contents_ = is_uneven(content_cells, model_.content.maxCoeff() + 1);
  }

  const Condition& operator[](int c) const { return all_[c]; }

  bool is_measurable(const Condition& c) const {
    return c.subjects.shares.size() > 1 && (c.contents.shares.size() > 1 || !model_.new_contents);
  }

  Variance variance(const Terms& terms) {
    ContrastVariance own_subjects;
    ContrastVariance own_contents;
    const CellVariance cells = add_own_parts(terms, own_subjects, own_contents);
    const Variance subjects = own_subjects.result();
    const Variance contents = own_contents.result();
    const auto total = [&](const Variance& s, const Variance& c, double e) {
      const SmallSampleRule& rule = model_.fitted ? kCautiousRule : kCloseRule;
      return model_.new_contents ? combine(s, c, {std::max(0.0, e), s.df * c.df}, rule) : s;
    };
    const Variance whole =
        total(with_effects(subjects, terms, &Condition::subjects,
                           conditions_.subject_effects().ridge(), uneven_subjects_),
              with_effects(contents, terms, &Condition::contents, conditions_.content_ridge(),
                           uneven_contents_),
              cells.value);
    if (!model_.fitted) return whole;

    // The usual error takes the design as crossed, and the biases as known but for their mean.
    const double level = std::abs(sum_of(terms)) < kRounding
                             ? 0
                             : added_variance(
                                   terms, &Condition::subjects, [&](const Term&) -> const auto& {
                                     return of_mean_;
                                   });
    const Variance usual =
        total({std::max(0.0, subjects.value + level), subjects.df}, contents, cells.if_crossed);
    return is_notably_longer(whole, usual) ? whole : usual;
  }

 private:
  // Only in an uneven design can few links leave fewer degrees of freedom than the usual count.
  bool is_notably_longer(const Variance& whole, const Variance& usual) const {
    Vector t = Vector::Ones(2);
    if (uneven_subjects_) t = t_multiplier(kUsualLevel, Eigen::Array2d(whole.df, usual.df));
    return square(t[0]) * whole.value > square(kNotableIncrease * t[1]) * usual.value;
  }

  static double sum_of(const Terms& terms) {
    double sum = 0;
    for (const Term& term : terms) sum += term.coefficient;
    return sum;
  }

  // Fills in S and C of the conditions' own parts, and returns E.
  CellVariance add_own_parts(const Terms& terms, ContrastVariance& subjects,
                             ContrastVariance& contents) {
    CellVariance cells;
    for (std::size_t a = 0; a < terms.size(); ++a) {
      const auto& [first, k] = terms[a];
      const Clusters& our_subjects = first->subjects.own;
      const Clusters& our_contents = first->contents.own;
      subjects.add_term(k, our_subjects);
      if (model_.new_contents) {
        contents.add_term(k, our_contents);
        cells.add(square(k), *first, *first, first->cell_squares, {our_subjects.squares, 1},
                  {our_contents.squares, 1});
      }
      for (std::size_t b = 0; b < a; ++b) {
        const Condition& second = *terms[b].condition;
        const double product = k * terms[b].coefficient;
        const Overlap by_subject =
            subject_matcher_.match(our_subjects.members, second.subjects.own.members);
        subjects.add_pair(product, our_subjects, second.subjects.own, by_subject);
        if (!model_.new_contents) continue;
        const Overlap by_content =
            content_matcher_.match(our_contents.members, second.contents.own.members);
        contents.add_pair(product, our_contents, second.contents.own, by_content);
        cells.add(2 * product, *first, second, cell_product(*first, second, subject_matcher_),
                  by_subject, by_content);
      }
    }
    return cells;
  }

  Variance with_effects(const Variance& own, const Terms& terms, Side side, double ridge,
                        bool uneven) const {
    const auto influence = [&](const Term& term) -> const Influence& {
      return (term.condition->*side).influence;
    };
    if (influence(terms[0]).part.size() == 0) return own;
    const double sum = own.value + added_variance(terms, side, influence);
    const double value = sum > kRounding * own.value ? sum : 0;  // the two may cancel
    if (!uneven) return {value, own.df};

    // A few links may carry the contrast, or a level may rest on clusters of other conditions too.
    double least = kInfinity;
    for (const Term& term : terms) {
      const Clusters& clusters = (term.condition->*side).own;
      const auto all = static_cast<double>(clusters.members.size());
      least = std::min(least, model_.fitted ? all - 1 : clusters.df());
    }
    const double df = std::max(1.0, 1 / concentration(terms, side, ridge) - 1);
    const double scale = (1 + 1 / df) / (1 + 1 / least);
    if (model_.fitted) return {value * std::max(1.0, scale), df};
    if (std::abs(sum_of(terms)) > kRounding) return {value * scale, df};
    return {value * std::max(1.0, scale), std::min(own.df, df)};
  }

  // The sum of the clusters' squared shares in the variance that the weights imply.
  double concentration(const Terms& terms, Side side, double ridge) const {
    const Eigen::Index clusters = (terms[0].condition->*side).influence.part.size();
    Vector x = Vector::Zero(clusters);
    Vector loading = Vector::Zero(clusters);
    for (const Term& term : terms) {
      x += term.coefficient * (term.condition->*side).influence.potential;
      loading += term.coefficient * (term.condition->*side).influence.loading;
    }
    Vector variance = Vector::Zero(clusters);
    for (const Condition& condition : all_) {
      double k = 0;
      for (const Term& term : terms) k += term.condition == &condition ? term.coefficient : 0;
      const ConditionSide& cells = condition.*side;
      double mean = 0;
      double total = 0;
      for (std::size_t m = 0; m < cells.weights.size(); ++m) {
        mean += cells.weights[m] * x[cells.own.members[m].id];
        total += cells.weights[m];
      }
      for (std::size_t m = 0; m < cells.weights.size(); ++m) {
        const int id = cells.own.members[m].id;
        const double weight = cells.weights[m];
        variance[id] += square(k * cells.shares[m] - weight * (x[id] - mean / total)) / weight;
      }
    }
    // A fit's weights may have collapsed, so its votes are taken to be equally noisy.
    if (model_.fitted) variance *= conditions_.subject_effects().mean_weights();
    variance += loading.square() * (ridge > 0 ? 1 / ridge : kUsualBiasVariance);
    return variance.square().sum() / square(variance.sum());
  }

  Conditions& conditions_;
  const ConditionModel& model_;
  Influence of_mean_;
  std::vector<Condition> all_;
  bool uneven_subjects_ = false;
  bool uneven_contents_ = false;
  ClusterMatcher subject_matcher_;
  ClusterMatcher content_matcher_;
};

}  // namespace

Errors contrast_errors(Conditions& conditions, const Contrasts& contrasts) {
  const Eigen::Index size = contrasts.start.size() - 1;
  Errors result(size);
  if (size == 0) return result;
  Contraster contraster(conditions,
                        ((contrasts.start.tail(size) - contrasts.start.head(size)) > 1).any());
  const Design& design = conditions.design();
  Terms terms;
  for (Eigen::Index k = 0; k < size; ++k) {
    design.runtime.poll();
    terms.clear();
    bool measurable = true;
    for (int at = contrasts.start[k]; at < contrasts.start[k + 1]; ++at) {
      terms.push_back({&contraster[contrasts.condition[at]], contrasts.coefficient[at]});
      measurable = measurable && contraster.is_measurable(*terms.back().condition);
    }
    if (terms.empty() || !measurable) continue;
    const Variance variance = contraster.variance(terms);
    if (!(variance.value > square(kRounding * design.scale.spread))) continue;
    result.error[k] = std::sqrt(variance.value) * design.scale.unit;
    result.df[k] = variance.df;
  }
  return result;
}

}  // namespace opinionscores
