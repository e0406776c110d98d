// The variance of a contrast of conditions. Two votes are dependent if they share a subject or a
// content, so it is S + C - E: the variance clustered on subjects, plus that clustered on contents,
// less that clustered on both (cells). With the correction for small samples used here, a full
// design gets the two-way analysis of variance, with Satterthwaite's degrees of freedom.
#include <algorithm>
#include <cmath>
#include <vector>

#include "separate.h"

namespace opinionscores {
namespace {

// The variance of biases over that of noise in a typical test, for fits that assume none.
constexpr double kUsualBiasVariance = 0.3;
// Beyond this many conditions times cells no subject has much leverage, and finding it is slow.
constexpr double kMostWorkForLeverage = 1e7;

struct ContrastTerm {
  const ConditionParts* condition;
  double coefficient;
};
using Terms = std::vector<ContrastTerm>;

double retained(const ConditionParts& c) {
  return 1 - c.subjects.concentration - c.contents.concentration + c.cell_concentration;
}

double cell_product(const ConditionParts& first, const ConditionParts& second,
                    ClusterMatcher& subjects) {
  const std::vector<Cluster>& ours = first.contents.members;
  const std::vector<Cluster>& theirs = second.contents.members;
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
double cell_covariance(const ConditionParts& first, const ConditionParts& second, double product,
                       const Overlap& subjects, const Overlap& contents) {
  const double scale = 1 / std::sqrt(retained(first) * retained(second));
  const auto explained = [&](const Clusters& ours, const Clusters& theirs, const Overlap& shared) {
    return shared.product * (scale - 1 / std::sqrt(ours.retained() * theirs.retained()));
  };
  return scale * product - contents.share * explained(first.subjects, second.subjects, subjects) -
         subjects.share * explained(first.contents, second.contents, contents);
}

// What estimating the biases adds to S.
double added_variance(const Terms& terms) {
  const auto scaled = [&](const ContrastTerm& term) {
    const auto n = static_cast<double>(term.condition->subjects.members.size());
    return term.coefficient * std::sqrt(n / (n - 1));
  };
  Vector part = Vector::Zero(terms[0].condition->influence.part.size());
  for (const ContrastTerm& term : terms) part += scaled(term) * term.condition->influence.part;
  double added = part.square().sum();
  for (const ContrastTerm& term : terms) {
    const double twice = 2 * scaled(term);
    for (const Cluster& cluster : term.condition->subjects.members) {
      added += twice * cluster.part * part[cluster.id];
    }
  }
  return added;
}

class Contraster {
 public:
  Contraster(Design& design, const StimulusClasses& classes, const FittedSubjects& fitted)
      : new_contents_(classes.new_contents),
        biases_(design, fitted),
        all_(split_errors(design, classes, biases_, fitted.pull(design.scale.unit))),
        subject_matcher_(design.n_subjects),
        content_matcher_(classes.content.maxCoeff() + 1) {
    const auto count = static_cast<double>(all_.size() - 1);
    double cells = 0;
    for (int c = 0; c < count; ++c) cells += static_cast<double>(all_[c].shares.size());
    // Where every condition has every subject, the conditions' own shares tell the leverage.
    is_uneven_ = cells < count * static_cast<double>((design.subject_votes > 0).count()) &&
                 cells * count <= kMostWorkForLeverage;
  }

  const ConditionParts& operator[](int c) const { return all_[c]; }

  bool is_measurable(const ConditionParts& c) const {
    return c.shares.size() > 1 && (c.cells.size() > 1 || !new_contents_);
  }

  Variance variance(const Terms& terms) {
    ContrastVariance own_subjects;
    ContrastVariance own_contents;
    const double cells = add_own_parts(terms, own_subjects, own_contents);
    const Variance subjects = with_biases(own_subjects.result(), terms);
    if (!new_contents_) return subjects;
    const Variance contents = own_contents.result();
    return combine(subjects, contents, {std::max(0.0, cells), subjects.df * contents.df});
  }

 private:
  // Fills in S and C of the conditions' own parts, and returns E.
  double add_own_parts(const Terms& terms, ContrastVariance& subjects, ContrastVariance& contents) {
    double cells = 0;
    for (std::size_t a = 0; a < terms.size(); ++a) {
      const auto& [first, k] = terms[a];
      subjects.add_term(k, first->subjects);
      if (new_contents_) {
        contents.add_term(k, first->contents);
        cells +=
            square(k) * cell_covariance(*first, *first, first->cell_squares,
                                        {first->subjects.squares, 1}, {first->contents.squares, 1});
      }
      for (std::size_t b = 0; b < a; ++b) {
        const ConditionParts& second = *terms[b].condition;
        const double product = k * terms[b].coefficient;
        const Overlap by_subject =
            subject_matcher_.match(first->subjects.members, second.subjects.members);
        subjects.add_pair(product, first->subjects, second.subjects, by_subject);
        if (!new_contents_) continue;
        const Overlap by_content =
            content_matcher_.match(first->contents.members, second.contents.members);
        contents.add_pair(product, first->contents, second.contents, by_content);
        cells += 2 * product *
                 cell_covariance(*first, second, cell_product(*first, second, subject_matcher_),
                                 by_subject, by_content);
      }
    }
    return cells;
  }

  Variance with_biases(const Variance& own, const Terms& terms) const {
    if (terms[0].condition->influence.part.size() == 0) return own;
    const double sum = own.value + added_variance(terms);
    const double value = sum > kRounding * own.value ? sum : 0;  // the two may cancel
    if (!is_uneven_) return {value, own.df};

    // A few links may carry the contrast, or a score may rest on subjects of other conditions too.
    double least = kInfinity;
    for (const ContrastTerm& term : terms) {
      least = std::min(least, static_cast<double>(term.condition->shares.size()) - 1);
    }
    const double df = std::max(1.0, 1 / concentration(terms) - 1);
    return {value * std::max(1.0, (1 + 1 / df) / (1 + 1 / least)), df};
  }

  // The sum of the subjects' squared shares in the variance that the weights imply.
  double concentration(const Terms& terms) const {
    Vector x = Vector::Zero(terms[0].condition->influence.part.size());
    Vector loading = x;
    Vector variance = x;
    for (const ContrastTerm& term : terms) {
      x += term.coefficient * term.condition->influence.potential;
      loading += term.coefficient * term.condition->influence.loading;
    }
    for (const ConditionParts& parts : all_) {
      double k = 0;
      for (const ContrastTerm& term : terms) k += term.condition == &parts ? term.coefficient : 0;
      double mean = 0;
      double total = 0;
      for (std::size_t m = 0; m < parts.weights.size(); ++m) {
        mean += parts.weights[m] * x[parts.subjects.members[m].id];
        total += parts.weights[m];
      }
      for (std::size_t m = 0; m < parts.weights.size(); ++m) {
        const int i = parts.subjects.members[m].id;
        const double weight = parts.weights[m];
        variance[i] += square(k * parts.shares[m] - weight * (x[i] - mean / total)) / weight;
      }
    }
    // A fit's weights may have collapsed, so its votes are taken to be equally noisy.
    variance *= biases_.mean_weights();
    variance += loading.square() * (biases_.ridge() > 0 ? 1 / biases_.ridge() : kUsualBiasVariance);
    return variance.square().sum() / square(variance.sum());
  }

  bool new_contents_;
  BiasInfluence biases_;
  std::vector<ConditionParts> all_;
  bool is_uneven_ = false;
  ClusterMatcher subject_matcher_;
  ClusterMatcher content_matcher_;
};

}  // namespace

Errors separate_errors(Design& design, const StimulusClasses& classes, const FittedSubjects& fitted,
                       const Sparse& contrasts) {
  Errors result(contrasts.rows());
  Contraster contraster(design, classes, fitted);
  Terms terms;
  for (int k = 0; k < contrasts.rows(); ++k) {
    design.runtime.poll();
    terms.clear();
    bool measurable = true;
    for (Sparse::InnerIterator entry(contrasts, k); entry; ++entry) {
      terms.push_back({&contraster[entry.index()], entry.value()});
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
