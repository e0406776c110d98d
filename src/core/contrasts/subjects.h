// Whether one group of subjects votes differently from the others.
#ifndef OPINIONSCORES_CORE_CONTRASTS_SUBJECTS_H_
#define OPINIONSCORES_CORE_CONTRASTS_SUBJECTS_H_

#include "../types.h"

namespace opinionscores {

struct GroupedVotes {
  Integers subject;   // of each vote
  Integers stimulus;  // of each vote
  Vector residual;    // of each vote: its score less the quality of its stimulus
  Integers group;     // of each subject
  Integers level;     // of each stimulus: what a preference is for, or -1
};

// In the unit of the residuals, and unknown where the votes cannot tell.
struct GroupContrast {
  double bias = kUnknown;  // against the average subject
  double bias_error = kUnknown;
  double bias_df = kUnknown;
  double preference = kUnknown;  // the root mean square of the true departures
  double preference_f = kUnknown;
  double preference_df = kUnknown;
  double error_df = kUnknown;
  int highest = -1;  // the levels of the two extreme departures
  int lowest = -1;
};

GroupContrast contrast_group(const GroupedVotes& votes, int group, const Runtime& runtime);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_SUBJECTS_H_
