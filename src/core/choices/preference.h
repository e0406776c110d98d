// Evidence that a subject's choices follow some preference, though not the panel's.
#pragma once

#include <vector>

#include "pairs.h"

namespace opinionscores::choices {

// Agreement with themselves and with the rest of the minority, each on stimuli and on conditions.
inline constexpr int kPreferenceSigns = 4;

// Log-likelihoods relative to a coin's: a row for each sign and a column for each subject.
// `rows_of` lists each subject's choices.
Eigen::ArrayXXd preference_evidence(const Choices& choices,
                                    const std::vector<std::vector<int>>& rows_of,
                                    const Integers& condition, const Flags& in_minority);

}  // namespace opinionscores::choices
