#include "groups.h"

namespace opinionscores {
namespace {

int find_root(Integers& parent, int i) {
  while (parent[i] != i) i = parent[i] = parent[parent[i]];
  return i;
}

// Union-find over subjects. Most tests are whole after a few stimuli, so it stops early.
Integers join_subjects(const Design& design) {
  Integers parent = sequence(design.n_subjects);
  Eigen::Index parts = (design.subject_votes > 0).count();
  for (int j = 0; j < design.n_stimuli && parts > 1; ++j) {
    for (int v = design.start[j] + 1; v < design.start[j + 1]; ++v) {
      const int first = find_root(parent, design.subject[v - 1]);
      const int second = find_root(parent, design.subject[v]);
      if (first == second) continue;
      parent[std::max(first, second)] = std::min(first, second);
      --parts;
    }
  }
  return parent;
}

}  // namespace

Groups::Groups(const Design& design)
    : of_subject(Integers::Constant(design.n_subjects, -1)),
      of_stimulus(Integers::Constant(design.n_stimuli, -1)) {
  Integers parent = join_subjects(design);
  int found = 0;
  for (int i = 0; i < design.n_subjects; ++i) {
    if (design.subject_votes[i] == 0) continue;
    const int root = find_root(parent, i);
    of_subject[i] = root == i ? found++ : of_subject[root];
  }
  subjects = sum_by_level(of_subject, Vector::Ones(design.n_subjects), found);
  for (int j = 0; j < design.n_stimuli; ++j) {
    if (design.stimulus_votes(j) > 0) of_stimulus[j] = of_subject[design.subject[design.start[j]]];
  }
}

}  // namespace opinionscores
