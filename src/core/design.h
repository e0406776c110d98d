// A working copy of the votes, sorted by stimulus, that every method runs on.
#pragma once

#include "types.h"

namespace opinionscores {

// Scores are held as (score - origin) / unit, so that no sum of squares overflows or cancels.
// Ordinary scores stay as they are. The unit is a power of two, so the change loses no digit.
struct ScoreScale {
  double origin = 0;
  double unit = 1;
  double spread = 1;  // standard deviation of the held scores; tolerances are relative to it
};

// What merging each subject's repetitions into their mean leaves behind.
struct MergedRepetitions {
  Integers count;  // for each merged vote; empty if no vote was repeated
  Vector squares;  // for each subject, around the means
  double df = 0;
};

// A subject or stimulus may be left without votes; the numbering never changes.
struct Design {
  Design(const Votes& votes, Runtime how);

  int size() const { return start[n_stimuli]; }
  int stimulus_votes(int j) const { return start[j + 1] - start[j]; }
  Integers stimulus_votes() const { return start.tail(n_stimuli) - start.head(n_stimuli); }
  Integers stimulus_of_votes() const;

  void drop_subjects(const Flags& dropped);
  void drop_unweighted();
  // Weights, where the votes have them, add up.
  MergedRepetitions merge_repetitions();

  int n_subjects;
  int n_stimuli;
  Integers start;  // stimulus j has the votes from start[j] up to start[j + 1]
  Integers subject;
  Vector score;
  Vector weight;  // empty unless the votes have weights
  Vector subject_votes;
  ScoreScale scale;
  Runtime runtime;
  std::vector<int> block_start;  // runs of stimuli with about equally many votes

 private:
  void sort_by_stimulus(const Votes& votes);
  template <class Unwanted>
  void drop_votes(const Unwanted& unwanted);
  void recount();
  bool has_repetitions() const;
};

}  // namespace opinionscores
