#include "core/contrasts/subjects.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

// `group` and the levels that come back are numbered from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_contrast_group(const Rcpp::List& votes, int group) {
  const GroupedVotes grouped{to_numbers(votes["subject"]), to_numbers(votes["stimulus"]),
                             to_vector(votes["residual"]), to_numbers(votes["group"]),
                             to_numbers(votes["level"])};
  const GroupContrast found = contrast_group(grouped, group - 1, r_runtime(1));
  const auto level_to_r = [](int level) { return level < 0 ? NA_INTEGER : level + 1; };
  return Rcpp::List::create(
      _["bias"] = to_r(found.bias), _["bias_error"] = to_r(found.bias_error),
      _["bias_df"] = to_r(found.bias_df), _["preference"] = to_r(found.preference),
      _["preference_f"] = to_r(found.preference_f), _["preference_df"] = to_r(found.preference_df),
      _["error_df"] = to_r(found.error_df), _["highest"] = level_to_r(found.highest),
      _["lowest"] = level_to_r(found.lowest));
}
