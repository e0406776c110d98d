// The scores of conditions, and the errors of any contrast between them.
#ifndef OPINIONSCORES_CORE_CONTRASTS_CONDITIONS_H_
#define OPINIONSCORES_CORE_CONTRASTS_CONDITIONS_H_

#include <optional>
#include <vector>

#include "clusters.h"
#include "contrasts.h"
#include "effects.h"

namespace opinionscores {

// How a fit weighed its subjects and what it subtracted from their votes.
struct FittedSubjects {
  // How fast a subject's log weight falls with their weighted residuals, held in this unit.
  Vector pull(double unit) const { return 2 / (weight_df * square(weight_unit / unit)); }

  Vector bias;
  EffectRule rule;
  double bias_sd;
  Vector weight_df;    // behind each subject's weight; infinite where it is not estimated
  double weight_unit;  // the standard deviation of a vote whose weight is 1
};

// Subjects near the mean quality of some stimuli gain weight, which draws it nearer still. So a
// residual moves it by more than its share: by the inverse slope of the estimating equation.
double feedback_gain(const Design& design, const Vector& quality, const Vector& pull,
                     const std::vector<int>& stimuli, ClusterTally& tally);

struct ConditionModel {
  Integers condition;   // of each stimulus, or -1
  Integers content;     // of each stimulus
  bool new_contents;    // or else the errors are for these very stimuli
  bool shrinks_biases;  // as long as the subjects seem dealt to the conditions at random
  // With these, a score is the mean of the fit's qualities. Without, subjects count by their
  // credit alone, and the scores are adjusted for unequal subjects and contents.
  std::optional<FittedSubjects> fitted;
  Vector credit;  // of each subject: 1, or less where they may have voted at random
};

// The subjects or the contents of one condition.
struct ConditionSide {
  Clusters own;                 // the parts of the condition's own votes
  std::vector<double> shares;   // of each of these clusters in the score
  std::vector<double> weights;  // and in the estimation of the effects
  Influence influence;          // of the estimated effects
};

struct Condition {
  ConditionSide subjects;
  ConditionSide contents;                   // in the order of their numbers
  std::vector<std::vector<Cluster>> cells;  // the subjects of each of these contents
  double cell_squares = 0;
  double cell_concentration = 0;
};

// Each condition's score in the caller's unit, as it stands and once contents are adjusted for.
struct ConditionScores {
  Vector mean;
  Vector adjusted;
};

// Takes the votes that a fit used, with the weights that it gave them, and changes them.
class Conditions {
 public:
  Conditions(Design& design, const ConditionModel& model);

  int count() const { return static_cast<int>(stimuli_of_.size()); }
  const ConditionScores& scores() const { return scores_; }
  // A condition's cells are needed only to set it against another.
  Condition build(int c, bool keep_cells);
  // Only the subjects' weights, for all stimuli without a condition.
  Condition build_rest();

  const Design& design() const { return design_; }
  const ConditionModel& model() const { return model_; }
  const Effects& subject_effects() const { return *subject_effects_; }
  double content_ridge() const { return content_effects_ ? content_effects_->ridge() : 0; }

 private:
  void count_alike();
  void take_fitted(const FittedSubjects& fitted);
  void adjust_for_contents();
  double concentration_of_subjects(const std::vector<int>& stimuli);
  void close_content(int content, double stimuli, bool keep_cells, Condition& condition);

  Design& design_;
  const ConditionModel& model_;
  std::vector<std::vector<int>> stimuli_of_;  // those with votes, in the order of their contents
  Vector pull_;
  Vector quality_;
  Vector content_effect_;  // 0 where it is not adjusted for
  ConditionScores scores_;
  std::optional<Design> table_;  // the qualities, by content and condition
  std::optional<Effects> subject_effects_;
  std::optional<Effects> content_effects_;
  ClusterTally in_cell_;
  ClusterTally in_condition_;
  ClusterTally in_passing_;
};

// Contrast k has the terms from start[k] up to start[k + 1].
struct Contrasts {
  Integers start;
  Integers condition;
  Vector coefficient;
};

Errors contrast_errors(Conditions& conditions, const Contrasts& contrasts);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_CONDITIONS_H_
