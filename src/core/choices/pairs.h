// Choices, and their tally by pair of stimuli. Throughout, i is a subject, a and b are the stimuli
// shown first and second, e is such a pair and v a choice.
#pragma once

#include <array>
#include <vector>

#include "../linear/matrices.h"

namespace opinionscores::choices {

inline constexpr int kFirst = 0;
inline constexpr int kSecond = 1;
inline constexpr int kTie = 2;

// Everything is numbered from 0. A choice with a stimulus of -1 is not used.
struct Choices {
  int size() const { return static_cast<int>(outcome.size()); }

  int n_subjects = 0;
  int n_stimuli = 0;
  Integers subject;
  Integers first;
  Integers second;
  Integers outcome;
  Vector grade;  // how much better the second is; empty for plain choices
};

struct Pair {
  int total() const { return count[kFirst] + count[kSecond] + count[kTie]; }

  int a;
  int b;
  std::array<int, 3> count;  // of each outcome
};

// Stimuli that comparisons link, directly or through others. Its pairs number them from 0.
struct Group {
  int size() const { return static_cast<int>(stimuli.size()); }

  std::vector<int> stimuli;
  std::vector<Pair> pairs;
  std::vector<int> choices;
};

struct PairDesign {
  PairDesign(const Choices& choices, const Flags& excluded);

  std::vector<Group> groups;
  Integers group;  // of each stimulus, or -1 if it has no choice
  Integers place;  // of each stimulus in its group
  Integers pair;   // of each choice in its group, or -1 if it is not used
  // Choices between a stimulus and itself, which show only the position bias and the threshold.
  std::vector<int> self_choices;
  std::array<int, 3> self_count = {0, 0, 0};
  bool self_is_planted = false;  // most subjects met such a pair, so it is no slip in the file
};

// Maximum likelihood has no finite estimate if some stimuli never lose to the rest of their group.
// Flags those outside the largest set in which each beats each other, if only by way of others.
Flags find_separated(const Group& group);

// Whether a position bias can be told from the stimuli. It cannot if the file lists nearly all
// pairs in a fixed order and sets no stimulus against itself, or always names the winner first.
bool position_bias_is_estimable(const PairDesign& design);

}  // namespace opinionscores::choices
