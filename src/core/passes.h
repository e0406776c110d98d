// The ways to walk the votes. Threads share out fixed blocks of stimuli, and the blocks' sums
// are added in order, so no result depends on the number of threads.
#pragma once

#include "design.h"
#include "machine.h"

namespace opinionscores {

// K running sums for each subject, side by side in memory.
template <int K>
using Sums = Eigen::Array<double, K, Eigen::Dynamic>;

inline int count_blocks(const Design& design) {
  return static_cast<int>(design.block_start.size()) - 1;
}

template <class Work>
void walk_blocks(const Design& design, const Work& work) {
  design.runtime.poll();
  run_in_parallel(count_blocks(design), design.runtime.threads, work);
}

template <class Visit>
void for_each_in_block(const Design& design, int block, const Visit& visit) {
  for (int j = design.block_start[block]; j < design.block_start[block + 1]; ++j) {
    if (design.stimulus_votes(j) > 0) visit(j);
  }
}

// Calls visit(j) for each stimulus that has votes.
template <class Visit>
void for_each_stimulus(const Design& design, const Visit& visit) {
  walk_blocks(design, [&](int block) { for_each_in_block(design, block, visit); });
}

// A subject's column of a table.
template <int K>
double* own(Sums<K>& table, int i) {
  return table.data() + K * Eigen::Index{i};
}

// Calls visit(j, table) for each stimulus that has votes, and returns what it added to the first K
// rows. Below them stand the rows of `known`, so that a vote costs one fetch from memory.
template <int K, int M, class Visit>
Sums<K> sum_by_subject(const Design& design, const Sums<M>& known, const Visit& visit) {
  constexpr Eigen::Index kCachedValues = 1 << 17;
  std::vector<Sums<K + M>> tables(count_blocks(design));
  walk_blocks(design, [&](int block) {
    Sums<K + M>& table = tables[block];
    table.resize(K + M, design.n_subjects);
    prefer_large_pages(table.data(), table.size() * sizeof(double));
    table.template topRows<K>().setZero();
    if constexpr (M > 0) table.template bottomRows<M>() = known;
    const bool cached = table.size() <= kCachedValues;
    for_each_in_block(design, block, [&](int j) {
      const int last = cached ? 0 : design.start[std::min(j + 2, design.n_stimuli)];
      for (int v = design.start[j + 1]; v < last; ++v) {
        __builtin_prefetch(own(table, design.subject[v]), 1);
        if (K + M > 2) __builtin_prefetch(own(table, design.subject[v]) + K + M - 1, 1);
      }
      visit(j, table);
    });
  });
  Sums<K> total = tables[0].template topRows<K>();
  for (int block = 1; block < count_blocks(design); ++block) {
    total += tables[block].template topRows<K>();
  }
  return total;
}

template <int K, class Visit>
Sums<K> sum_by_subject(const Design& design, const Visit& visit) {
  return sum_by_subject<K, 0>(design, Sums<0>(), visit);
}

// For each subject i, the sum of term(v, i, j) over their votes. A term has K numbers, or one.
template <int K, class Term>
Sums<K> sum_over_votes(const Design& design, const Term& term) {
  return sum_by_subject<K>(design, [&](int j, Sums<K>& sums) {
    for (int v = design.start[j], last = design.start[j + 1]; v < last; ++v) {
      sums.col(design.subject[v]) += term(v, design.subject[v], j);
    }
  });
}

template <class Term>
Vector sum_over_votes(const Design& design, const Term& term) {
  return sum_over_votes<1>(design, term).row(0);
}

// Calls visit(v, i, j) for each vote.
template <class Visit>
void for_each_vote(const Design& design, const Visit& visit) {
  for_each_stimulus(design, [&](int j) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) visit(v, design.subject[v], j);
  });
}

inline Sums<2> side_by_side(const Vector& first, const Vector& second) {
  Sums<2> table(2, first.size());
  table.row(0) = first;
  table.row(1) = second;
  return table;
}

}  // namespace opinionscores
