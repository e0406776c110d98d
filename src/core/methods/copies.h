// Subjects whose votes are copies of another's. They count twice, and shorten the intervals.
#ifndef OPINIONSCORES_CORE_METHODS_COPIES_H_
#define OPINIONSCORES_CORE_METHODS_COPIES_H_

#include "../design.h"

namespace opinionscores {

// From a finished fit. `squares` is each subject's sum of squared residuals.
Flags find_copies(const Design& design, const Vector& quality, const Vector& bias,
                  const Vector& squares);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_COPIES_H_
