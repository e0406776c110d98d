// How the votes enter the scores of a fit that removes the subjects' biases b. An estimate
// sum(s (u - b)), with the shares s, gives a vote of weight w the influence
// s - w (x - mean of x on its stimulus), where x solves the biases' equations for each subject's
// total share.
#pragma once

#include "../groups.h"
#include "../methods/bias-system.h"
#include "clusters.h"

namespace opinionscores {

enum class BiasRule {
  kNone,
  kOneStep,  // the mean distance from the stimuli's plain means, as in P.913
  kSolved,   // least squares, with a ridge if the biases come from a population
};

// How a fit weighed its subjects and what it subtracted from their votes.
struct FittedSubjects {
  // How fast a subject's log weight falls with their weighted residuals, held in this unit.
  Vector pull(double unit) const { return 2 / (weight_df * square(weight_unit / unit)); }

  Vector bias;
  BiasRule rule;
  double bias_sd;      // infinite if no population is assumed
  Vector weight_df;    // behind each subject's weight; infinite where it is not estimated
  double weight_unit;  // the standard deviation of a vote whose weight is 1
};

// Subjects near the mean quality of some stimuli gain weight, which draws it nearer still. So a
// residual moves it by more than its share: by the inverse slope of the estimating equation.
// This is that gain for each vote, in the mean quality of its `level` of stimuli.
Vector feedback_gain(const Design& design, const VoteShares& votes, const Vector& pull,
                     const Integers& level);

// What estimating the biases adds to an estimate, for each subject. All are empty without biases.
struct Influence {
  Vector potential;  // x
  Vector loading;    // how much of the subject's true bias stays in the estimate
  Vector part;       // the subject's further part in the error
};

// Borrows a design with weights, and subtracts the biases from its votes.
class BiasInfluence {
 public:
  BiasInfluence(Design& design, const FittedSubjects& fitted);

  Influence influence(const Vector& share) const;
  Vector mean_weights() const {
    return divide_or_zero(system_.scaling() - ridge_, design_.subject_votes);
  }
  double ridge() const { return ridge_; }

  // The influence of each of the caller's votes, in a column, on each condition's mean quality.
  Matrix weights(const Integers& subject, const Integers& stimulus, const Vector& weight,
                 const Integers& condition, const Vector& share) const;

 private:
  const Design& design_;
  BiasRule rule_;
  double ridge_;
  Groups groups_;
  BiasSystem system_;
  Vector bias_;  // less their mean
  Vector quality_;
};

}  // namespace opinionscores
