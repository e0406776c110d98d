// Additive effects b of clusters, such as the biases of subjects, in a two-way table
//
//   y = level of the column + b of the cluster + noise,   with the weights w.
//
// It serves twice: for subjects by stimuli, and for contents by conditions. An estimate
// sum(s (y - b)), with the shares s, gives a value the influence s - w (x - mean of x in its
// column), where x solves the system of the effects for each cluster's total share.
#ifndef OPINIONSCORES_CORE_CONTRASTS_EFFECTS_H_
#define OPINIONSCORES_CORE_CONTRASTS_EFFECTS_H_

#include "../groups.h"
#include "../methods/bias-system.h"

namespace opinionscores {

enum class EffectRule {
  kNone,
  kOneStep,  // the mean distance from the columns' plain means, as in P.913
  kSolved,   // least squares, with a ridge if the effects come from a population
};

// What estimating the effects adds to an estimate, for each cluster.
struct Influence {
  Vector potential;  // x
  Vector loading;    // how much of the cluster's true effect stays in the estimate
  Vector part;       // the cluster's further part in the error
};

// Borrows a design with weights, from whose values the effects are already subtracted.
class Effects {
 public:
  Effects(const Design& design, const Vector& effect, EffectRule rule, double ridge);

  Influence influence(const Vector& share) const;
  // The same if each effect were known but for the mean of all: another sample has another mean.
  Influence influence_of_mean() const;
  Vector mean_weights() const {
    return divide_or_zero(system_.scaling() - ridge_, design_.subject_votes);
  }
  double ridge() const { return ridge_; }

 private:
  const Design& design_;
  EffectRule rule_;
  double ridge_;
  Groups groups_;
  BiasSystem system_;
  Vector present_;
  Vector effect_;  // less their mean
  Vector level_;
};

// The variances of a table's noise, of its clusters' effects, and of their tastes for each kind of
// column, by moments. They only set weights, so they need not be precise.
struct TableVariances {
  double noise;
  double effect;
  double taste;
};
TableVariances measure_variances(const Design& design, const Integers& kind);

// False if the clusters of some kind of column clearly differ from the others, on the columns that
// they share. Shrunken effects would then leave part of that difference in the kind.
bool seem_dealt_at_random(const Design& design, const Integers& kind);

// The effects by ridge regression, to full precision.
Vector solve_effects(const Design& design, double ridge);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_EFFECTS_H_
