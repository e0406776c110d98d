// What the calibrated and the bounded estimator share. Subjects come from populations: biases are
// N(0, tau^2), and squared inconsistencies v^2 are nu s^2 / chi^2(nu). A subject's weight is
// proportional to 1 / max(v^2, F).
#pragma once

#include <optional>

#include "bias-system.h"
#include "repetitions.h"
#include "subject-model.h"
#include "variance-prior.h"
#include "weight-floor.h"

namespace opinionscores {

// F follows the variances for so many iterations and then stays, so that they settle.
inline constexpr int kIterationsForFloor = 3;

// Its quality and bias are on the scale on which the two add.
class EmpiricalBayes {
 public:
  // Merges the design's repetitions.
  EmpiricalBayes(Design& design, const Groups& groups, const FitOptions& options);

 protected:
  void start_populations(double variance, double bias_variance);
  // From `squares_`, `df_` and `bias_information_`. tau^2 is hardly beyond `widest`, `votes` counts
  // each subject's, and `to_vote` takes a variance to the design's unit.
  void update_populations(double widest, const Vector& votes, double to_vote);
  // Newton's, from the slope and curvature that a subject's votes would have with a weight of 1.
  Vector bias_step(const Vector& slope, const Vector& curvature) const {
    return (weight_ * slope - fit_.bias / bias_variance_) /
           (weight_ * curvature + 1 / bias_variance_);
  }
  // The design has its final weights.
  void add_intervals(const Vector& variance);
  // The fit has its scores. `mean_parameters` counts those of the qualities and the biases.
  void describe_subjects(double to_vote, double mean_parameters);
  void finish_without_noise();

  Design& design_;
  const Groups& groups_;
  const FitOptions& options_;
  Vector unmerged_votes_;
  Repetitions repetitions_;
  Fit fit_;

  // For each subject.
  Vector variance_;          // v^2
  Vector weight_;            // w
  Vector squares_;           // of the residuals
  Vector df_;                // of those
  Vector bias_information_;  // the precision that the votes alone give a bias

  double bias_variance_ = kInfinity;  // tau^2
  VariancePrior prior_ = kSubjectPrior;
  std::optional<WeightFloor> floors_;
  double floor_ = 0;  // F

 private:
  // Subjects whose votes are copies of another's. They count twice, and shorten the intervals.
  Flags find_copies(const Vector& squares) const;
};

}  // namespace opinionscores
