#include "pairs.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <utility>

#include "laplacian.h"

namespace opinionscores::choices {
namespace {

// A few choices out of a fixed order may be slips in the file, and would decide half of every
// difference. From this share, the position bias less than doubles a difference's standard error.
constexpr double kLeastShareReversed = 0.1;
// Two places in the usual order that are closer than this are the same.
constexpr double kOrderTolerance = 1e-3;

using Arrows = std::vector<std::pair<int, int>>;

// Numbers the sets of stimuli in which arrows lead from each to each other.
std::vector<int> number_cycles(int n, const Arrows& arrows) {
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass,
                                                   arrows.begin(), arrows.end(), n);
  std::vector<int> set(n);
  boost::strong_components(
      graph, boost::make_iterator_property_map(set.begin(), get(boost::vertex_index, graph)));
  return set;
}

// The choices that run against the usual order of presentation, which is the least-squares ranking
// of the stimuli by being shown first. Outside a cycle, another order would do for them.
double count_reversed(const Group& group) {
  if (static_cast<int>(group.pairs.size()) < group.size()) return 0;
  Arrows precedes;
  Vector total(group.pairs.size());
  Matrix lead = Matrix::Zero(group.size(), 1);
  for (Eigen::Index e = 0; e < total.size(); ++e) {
    const Pair& pair = group.pairs[e];
    precedes.emplace_back(pair.a, pair.b);
    total[e] = pair.total();
    lead(pair.a) += total[e];
    lead(pair.b) -= total[e];
  }
  const std::vector<int> set = number_cycles(group.size(), precedes);
  const Matrix place = Laplacian(group, total, 0).solve(lead, square(kOrderTolerance), {});
  double reversed = 0;
  for (const Pair& pair : group.pairs) {
    const bool is_against = place(pair.a) - place(pair.b) < kOrderTolerance;
    if (is_against && set[pair.a] == set[pair.b]) reversed += pair.total();
  }
  return reversed;
}

}  // namespace

PairDesign::PairDesign(const Choices& choices, const Flags& excluded)
    : group(Integers::Constant(choices.n_stimuli, -1)),
      place(Integers::Constant(choices.n_stimuli, -1)),
      pair(Integers::Constant(choices.size(), -1)) {
  std::vector<std::vector<int>> shown_first(choices.n_stimuli);
  Flags met_self = Flags::Constant(choices.n_subjects, false);
  for (int v = 0; v < choices.size(); ++v) {
    const int a = choices.first[v];
    const int b = choices.second[v];
    if (excluded[choices.subject[v]] || a < 0 || b < 0) continue;
    (a == b ? self_choices : shown_first[a]).push_back(v);
  }
  for (const int v : self_choices) {
    ++self_count[choices.outcome[v]];
    met_self[choices.subject[v]] = true;
  }
  self_is_planted = 2 * met_self.count() > (!excluded).count();
  std::vector<Pair> pairs;
  Arrows links;
  Flags is_used = Flags::Constant(choices.n_stimuli, false);
  Integers pair_with = Integers::Constant(choices.n_stimuli, -1);
  for (int a = 0; a < choices.n_stimuli; ++a) {
    for (const int v : shown_first[a]) {
      const int b = choices.second[v];
      if (pair_with[b] < 0 || pairs[pair_with[b]].a != a) {
        pair_with[b] = static_cast<int>(pairs.size());
        pairs.push_back({a, b, {0, 0, 0}});
        links.insert(links.end(), {{a, b}, {b, a}});
        is_used[a] = is_used[b] = true;
      }
      pair[v] = pair_with[b];
      ++pairs[pair[v]].count[choices.outcome[v]];
    }
  }

  const std::vector<int> set = number_cycles(choices.n_stimuli, links);
  Integers group_of_set = Integers::Constant(choices.n_stimuli, -1);
  for (int a = 0; a < choices.n_stimuli; ++a) {
    if (!is_used[a]) continue;
    int& g = group_of_set[set[a]];
    if (g < 0) {
      g = static_cast<int>(groups.size());
      groups.emplace_back();
    }
    group[a] = g;
    place[a] = groups[g].size();
    groups[g].stimuli.push_back(a);
  }
  std::vector<int> in_group;
  in_group.reserve(pairs.size());
  for (const auto& [a, b, count] : pairs) {
    in_group.push_back(static_cast<int>(groups[group[a]].pairs.size()));
    groups[group[a]].pairs.push_back({place[a], place[b], count});
  }
  for (int v = 0; v < choices.size(); ++v) {
    if (pair[v] < 0) continue;
    pair[v] = in_group[pair[v]];
    groups[group[choices.first[v]]].choices.push_back(v);
  }
}

Flags find_separated(const Group& group) {
  Arrows beats;
  beats.reserve(2 * group.pairs.size());
  for (const Pair& pair : group.pairs) {
    if (pair.count[kSecond] < pair.total()) beats.emplace_back(pair.a, pair.b);
    if (pair.count[kFirst] < pair.total()) beats.emplace_back(pair.b, pair.a);
  }
  const std::vector<int> set = number_cycles(group.size(), beats);
  Integers members = Integers::Zero(group.size());
  for (const int number : set) ++members[number];
  // Of several largest sets, none is the rest.
  const int most = members.maxCoeff();
  const bool has_rest = (members == most).count() == 1;
  Flags separated(group.size());
  for (int a = 0; a < group.size(); ++a) separated[a] = !has_rest || members[set[a]] < most;
  return separated;
}

bool position_bias_is_estimable(const PairDesign& design) {
  std::array<double, 3> outcomes = {0, 0, 0};
  double reversed = 0;
  for (const Group& group : design.groups) {
    reversed += count_reversed(group);
    for (const Pair& pair : group.pairs) {
      for (const int outcome : {kFirst, kSecond, kTie}) outcomes[outcome] += pair.count[outcome];
    }
  }
  const double all = outcomes[kFirst] + outcomes[kSecond] + outcomes[kTie];
  return std::min(outcomes[kFirst], outcomes[kSecond]) > 0 &&
         (design.self_is_planted || reversed >= kLeastShareReversed * all);
}

}  // namespace opinionscores::choices
