// The error that a reference passes on to difference scores, which the subject model does not see.
#ifndef OPINIONSCORES_CORE_CONTRASTS_REFERENCE_ERROR_H_
#define OPINIONSCORES_CORE_CONTRASTS_REFERENCE_ERROR_H_

#include "influence.h"

namespace opinionscores {

// Where the mean vote on a reference was subtracted: each subject's part in that mean's error.
struct ReferenceParts {
  Integers subject;  // -1 for one who is no longer among the votes
  Integers content;
  Vector part;
};

// Takes the votes that a fit used, with their weights. `content` is -1 for the references, and
// `noise_error` is what the fit counts already. Returns the error to add for each content.
Vector reference_errors(Design& design, const FittedSubjects& fitted, const Integers& content,
                        const Vector& noise_error, const ReferenceParts& parts);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_REFERENCE_ERROR_H_
