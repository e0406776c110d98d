// The screening of ITU-T P.913 Annex A: remove the subject who correlates worst with the mean
// opinion scores, work everything out again, and repeat. A removal changes only the means of that
// subject's stimuli, so only their votes are visited. A subject's repetitions count as their mean.
#include <algorithm>
#include <cmath>
#include <vector>

#include "../correlation.h"
#include "../means.h"
#include "screen.h"

namespace opinionscores {
namespace {

// One subject's votes on one condition.
struct Cell {
  double votes = 0;
  double score = 0;  // summed
  double mos = 0;    // of the same stimuli, summed
};

class PearsonRule {
 public:
  PearsonRule(Design& design, const Integers& condition, const Eigen::Array2d& thresholds)
      : design_(design), thresholds_(thresholds), stimuli_of_(design.n_subjects) {
    // The weights count repetitions, so that the means stay those of all votes.
    design.weight = large_array<Vector>(design.size());
    design.weight.setOnes();
    design.merge_repetitions();
    mos_ = stimulus_means(design);
    centre_ = mos_.mean();
    by_stimulus_ = pair_with_means(design, mos_);
    by_condition_.setZero(kPairSums, design.n_subjects);
    if (condition.size() > 0) pair_by_condition(condition);

    result_.by_stimulus.resize(design.n_subjects);
    result_.by_condition.resize(design.n_subjects);
    result_.rejected.setConstant(design.n_subjects, false);
    shortfall_.resize(design.n_subjects);
    is_stale_.setConstant(design.n_subjects, false);
    for (int i = 0; i < design.n_subjects; ++i) judge(i);
  }

  PearsonScreening run() {
    if (shortfall_.maxCoeff() > 0) list_stimuli();
    while (true) {
      const double worst = shortfall_.maxCoeff();
      if (!(worst > 0)) return result_;
      design_.runtime.poll();
      // Subjects who tie for the worst go together, so that their order decides nothing.
      const double tied = std::max(worst - kRounding, worst / 2);
      for (int i = 0; i < design_.n_subjects; ++i) {
        if (shortfall_[i] >= tied) remove(i);
      }
      for (const int i : stale_) {
        is_stale_[i] = false;
        if (!result_.rejected[i]) judge(i);
      }
      stale_.clear();
    }
  }

 private:
  void pair_by_condition(const Integers& condition) {
    cell_of_ = large_array<Integers>(design_.size());
    cell_of_.setConstant(-1);
    Integers latest = Integers::Constant(design_.n_subjects, -1);
    std::vector<int> subject_of_cell;
    for (const std::vector<int>& stimuli : list_members(condition)) {
      const auto first = static_cast<int>(cells_.size());
      for (const int j : stimuli) {
        for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
          const int i = design_.subject[v];
          if (latest[i] < first) {
            latest[i] = static_cast<int>(cells_.size());
            cells_.emplace_back();
            subject_of_cell.push_back(i);
          }
          cell_of_[v] = latest[i];
          Cell& cell = cells_[latest[i]];
          cell.votes += 1;
          cell.score += design_.score[v] - centre_;
          cell.mos += mos_[j] - centre_;
        }
      }
    }
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      const Cell& cell = cells_[c];
      add_pair(by_condition_, subject_of_cell[c], cell.score / cell.votes, cell.mos / cell.votes);
    }
  }

  void list_stimuli() {
    for (int i = 0; i < design_.n_subjects; ++i) {
      stimuli_of_[i].reserve(static_cast<std::size_t>(design_.subject_votes[i]));
    }
    for (int j = 0; j < design_.n_stimuli; ++j) {
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        stimuli_of_[design_.subject[v]].push_back(j);
      }
    }
  }

  void judge(int i) {
    result_.by_stimulus[i] = correlate(by_stimulus_, i, design_.scale.spread).if_judged();
    result_.by_condition[i] = correlate(by_condition_, i, design_.scale.spread).if_judged();
    const double first = thresholds_[0] - result_.by_stimulus[i];
    const double second =
        std::isnan(result_.by_condition[i]) ? first : thresholds_[1] - result_.by_condition[i];
    shortfall_[i] = first > kRounding && second > kRounding ? (first + second) / 2 : 0;
  }

  void remove(int subject) {
    result_.rejected[subject] = true;
    shortfall_[subject] = 0;
    for (const int j : stimuli_of_[subject]) {
      const int* const first = &design_.subject[design_.start[j]];
      design_.weight[std::find(first, first + design_.stimulus_votes(j), subject) -
                     design_.subject.data()] = 0;
      const double total = weights_of(design_, j).sum();
      if (total > 0) move_mean(j, (weights_of(design_, j) * scores_of(design_, j)).sum() / total);
    }
  }

  void move_mean(int j, double mos) {
    const double step = mos - mos_[j];
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      if (design_.weight[v] == 0) continue;
      const int i = design_.subject[v];
      move_pair(by_stimulus_, i, design_.score[v] - centre_, mos_[j] - centre_, step);
      if (cell_of_.size() > 0 && cell_of_[v] >= 0) {
        Cell& cell = cells_[cell_of_[v]];
        const double each = 1 / cell.votes;
        move_pair(by_condition_, i, cell.score * each, cell.mos * each, step * each);
        cell.mos += step;
      }
      if (!is_stale_[i]) stale_.push_back(i);
      is_stale_[i] = true;
    }
    mos_[j] = mos;
  }

  Design& design_;
  Eigen::Array2d thresholds_;
  std::vector<std::vector<int>> stimuli_of_;
  Vector mos_;
  double centre_ = 0;
  PairSums by_stimulus_;
  PairSums by_condition_;
  std::vector<Cell> cells_;
  Integers cell_of_;  // each vote
  Vector shortfall_;  // how far below the thresholds; 0 for those who pass
  std::vector<int> stale_;
  Flags is_stale_;
  PearsonScreening result_;
};

}  // namespace

PearsonScreening screen_pearson(Design& design, const Integers& condition,
                                double stimulus_threshold, double condition_threshold) {
  return PearsonRule(design, condition, {stimulus_threshold, condition_threshold}).run();
}

}  // namespace opinionscores
