// The screening of ITU-T P.913 Annex A: remove the subject who correlates worst with the mean
// opinion scores, work everything out again, and repeat. A removal changes only the means of that
// subject's stimuli, so only their votes are visited. A subject's repetitions count as their mean.

#include "../correlation.h"
#include "../means.h"
#include "../mixed/groupings.h"
#include "../order.h"
#include "screen.h"

namespace opinionscores {
namespace {

// Moves the y of a pair that was added.
void move_pair(PairSums& sums, int i, double x, double y, double step) {
  double* const sum = own(sums, i);
  sum[kSumY] += step;
  sum[kSumYY] += step * (2 * y + step);
  sum[kSumXY] += step * x;
}

class PearsonRule {
 public:
  PearsonRule(Design& design, const Integers& condition) : design_(design) {
    // The weights count repetitions, so that the means stay those of all votes.
    design.weight.setOnes(design.size());
    design.merge_repetitions();
    stimulus_ = design.stimulus_of_votes();
    mos_ = stimulus_means(design);
    by_stimulus_ = pair_with_means(design, mos_);
    design.score -= mos_.mean();
    mos_ -= mos_.mean();
    by_condition_.setZero(kPairSums, design.n_subjects);
    if (condition.size() > 0) pair_by_condition(at_levels(condition, stimulus_));
  }

  PearsonScreening run(const Eigen::Array2d& thresholds) {
    const int n = design_.n_subjects;
    PearsonScreening result{Vector(n), Vector(n), Flags::Constant(n, false)};
    Vector shortfall(n);  // how far below the thresholds; 0 for those who pass
    is_stale_.setConstant(n, true);
    std::vector<std::vector<int>> votes_of;
    while (true) {
      for (int i = 0; i < n; ++i) {
        if (!std::exchange(is_stale_[i], false) || result.rejected[i]) continue;
        result.by_stimulus[i] = correlate(by_stimulus_, i, design_.scale.spread);
        result.by_condition[i] = correlate(by_condition_, i, design_.scale.spread);
        const double first = thresholds[0] - result.by_stimulus[i];
        const double second =
            std::isnan(result.by_condition[i]) ? first : thresholds[1] - result.by_condition[i];
        shortfall[i] = first > kRounding && second > kRounding ? (first + second) / 2 : 0;
      }
      const double worst = shortfall.maxCoeff();
      if (!(worst > 0)) return result;
      design_.runtime.poll();
      if (votes_of.empty()) votes_of = list_members(design_.subject);
      // Subjects who tie for the worst go together, so that their order decides nothing.
      for (const int i : which(shortfall >= std::max(worst - kRounding, worst / 2))) {
        result.rejected[i] = true;
        shortfall[i] = 0;
        for (const int v : votes_of[i]) remove_vote(v);
      }
    }
  }

 private:
  // A cell is one subject's votes on one condition.
  void pair_by_condition(const Integers& condition) {
    cell_ = (condition < 0).select(-1, interaction(condition + 1, design_.subject));
    cell_votes_ = sum_by_level(cell_, Vector::Ones(design_.size()));
    cell_score_ = sum_by_level(cell_, design_.score) / cell_votes_;
    cell_mos_ = sum_by_level(cell_, at_levels(mos_, stimulus_)) / cell_votes_;
    Flags is_added = Flags::Constant(cell_votes_.size(), false);
    for (int v = 0; v < design_.size(); ++v) {
      if (cell_[v] < 0 || std::exchange(is_added[cell_[v]], true)) continue;
      add_pair(by_condition_, design_.subject[v], cell_score_[cell_[v]], cell_mos_[cell_[v]]);
    }
  }

  void remove_vote(int removed) {
    const int j = stimulus_[removed];
    design_.weight[removed] = 0;
    const double total = weights_of(design_, j).sum();
    if (total == 0) return;
    const double step = (weights_of(design_, j) * scores_of(design_, j)).sum() / total - mos_[j];
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      const int i = design_.subject[v];
      is_stale_[i] = true;
      move_pair(by_stimulus_, i, design_.score[v], mos_[j], step);
      const int c = cell_.size() > 0 ? cell_[v] : -1;
      if (c < 0) continue;
      move_pair(by_condition_, i, cell_score_[c], cell_mos_[c], step / cell_votes_[c]);
      cell_mos_[c] += step / cell_votes_[c];
    }
    mos_[j] += step;
  }

  Design& design_;
  Integers stimulus_;  // of each vote
  Integers cell_;      // likewise, or -1
  Vector mos_;
  Vector cell_votes_;
  Vector cell_score_;  // the mean of those votes
  Vector cell_mos_;    // and of their stimuli's mean scores
  PairSums by_stimulus_;
  PairSums by_condition_;
  Flags is_stale_;
};

}  // namespace

PearsonScreening screen_pearson(Design& design, const Integers& condition,
                                double stimulus_threshold, double condition_threshold) {
  return PearsonRule(design, condition).run({stimulus_threshold, condition_threshold});
}

}  // namespace opinionscores
