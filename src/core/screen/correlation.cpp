// The correlation screening of ITU-R BT.500. With r the smaller of a subject's Pearson and Spearman
// correlations with the mean opinion scores, it rejects at r <= min(threshold, mean(r) - sd(r)). A
// subject's repetitions count as their mean.
#include "../correlation.h"

#include "../means.h"
#include "../mixed/groupings.h"
#include "../order.h"
#include "screen.h"

namespace opinionscores {
namespace {

Vector spearman_by_subject(const Design& design, const Vector& mos) {
  design.runtime.poll();
  const Vector mos_of_vote = at_levels(mos, design.stimulus_of_votes());
  const double tie = kRounding * design.scale.spread;
  PairSums sums = PairSums::Zero(kPairSums, design.n_subjects);
  const std::vector<std::vector<int>> votes_of = list_members(design.subject);
  run_in_parallel(static_cast<int>(votes_of.size()),
                  design.size() < kLeastVotesForThreads ? 1 : design.runtime.threads, [&](int i) {
                    const Vector x = ranks(pick(design.score, votes_of[i]), tie);
                    const Vector y = ranks(pick(mos_of_vote, votes_of[i]), tie);
                    for (int k = 0; k < x.size(); ++k) add_pair(sums, i, x[k], y[k]);
                  });
  return correlate(sums, 1);
}

}  // namespace

CorrelationScreening screen_correlation(Design& design, double highest_threshold) {
  const Vector mos = stimulus_means(design);
  design.merge_repetitions();
  CorrelationScreening result;
  result.pearson = correlate(pair_with_means(design, mos), design.scale.spread);
  result.spearman = spearman_by_subject(design, mos);
  const Flags judged = result.pearson.isFinite() && result.spearman.isFinite();
  result.correlation = judged.select(result.pearson.min(result.spearman), kUnknown);
  const Vector r = pick(result.correlation, which(judged));
  if (r.size() > 1) {
    const double sd = std::sqrt((r - r.mean()).square().sum() / static_cast<double>(r.size() - 1));
    result.threshold = std::min(highest_threshold, r.mean() - sd);
  }
  result.rejected = result.correlation <= result.threshold + kRounding;
  return result;
}

}  // namespace opinionscores
