// Evidence that a subject's choices follow some taste, though not the panel's.
#ifndef OPINIONSCORES_CORE_CHOICES_TASTE_H_
#define OPINIONSCORES_CORE_CHOICES_TASTE_H_

#include <vector>

#include "pairs.h"

namespace opinionscores::choices {

// Agreement with themselves and with the other dissenters, each on stimuli and on conditions.
inline constexpr int kTasteSigns = 4;

// Log-likelihoods relative to a coin's: a row for each sign and a column for each subject.
// `rows_of` lists each subject's choices.
Eigen::ArrayXXd taste_evidence(const Choices& choices, const std::vector<std::vector<int>>& rows_of,
                               const Integers& condition, const Flags& dissents);

}  // namespace opinionscores::choices

#endif  // OPINIONSCORES_CORE_CHOICES_TASTE_H_
