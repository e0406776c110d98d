#include "design.h"

#include "passes.h"

namespace opinionscores {
namespace {

// Scores this many half-ranges from 0 would lose six digits in a sum of squares.
constexpr double kFarFromZero = 1024;
// In powers of two: a range within the first keeps its unit, and no unit overflows its inverse.
constexpr int kOrdinaryExponent = 16;
constexpr int kMostExponent = 1000;
// Each block keeps its own sums for every subject, so it must hold many more votes than subjects.
constexpr double kBlockVotesPerSubject = 32;
constexpr int kMostBlocks = 16;
// A variance under this share of the mean square is that of equal scores.
constexpr double kLeastVarianceShown = 1e-14;

ScoreScale choose_scale(const Votes& votes) {
  const Eigen::Map<const Vector> score(votes.score, votes.size);
  const double low = score.minCoeff();
  const double high = score.maxCoeff();
  if (low == high) return {low, 1, 1};
  const double half_range = high / 2 - low / 2;
  const bool far_from_zero = std::abs(low) / kFarFromZero > half_range;
  const int exponent = std::clamp(std::ilogb(half_range), -kMostExponent, kMostExponent);
  return {far_from_zero ? low : 0,
          std::abs(exponent) < kOrdinaryExponent ? 1 : std::ldexp(1.0, exponent), 1};
}

// The number of blocks follows from the votes alone, never from the number of threads.
std::vector<int> choose_blocks(const Integers& start, int n_subjects) {
  const auto n_stimuli = static_cast<int>(start.size()) - 1;
  const double size = start[n_stimuli];
  const double least = std::max<double>(kLeastVotesForThreads, kBlockVotesPerSubject * n_subjects);
  int blocks = size >= kLeastVotesForThreads ? 2 : 1;
  while (blocks < kMostBlocks && size >= 2 * blocks * least) blocks *= 2;
  std::vector<int> first(blocks + 1, n_stimuli);
  for (int b = 0; b < blocks; ++b) {
    const int* found = std::lower_bound(start.data(), start.data() + n_stimuli, size * b / blocks);
    first[b] = static_cast<int>(found - start.data());
  }
  return first;
}

double measure_spread(const Design& design) {
  const double mean_square = design.score.square().sum() / design.size();
  const double variance = mean_square - square(design.score.sum() / design.size());
  return variance > kLeastVarianceShown * mean_square ? std::sqrt(variance) : 1;
}

}  // namespace

Design::Design(const Votes& votes, Runtime how)
    : n_subjects(votes.n_subjects),
      n_stimuli(votes.n_stimuli),
      subject(large_array<Integers>(votes.size)),
      score(large_array<Vector>(votes.size)),
      weight(large_array<Vector>(votes.weight == nullptr ? 0 : votes.size)),
      scale(choose_scale(votes)),
      runtime(std::move(how)) {
  sort_by_stimulus(votes);
  if (scale.origin != 0 || scale.unit != 1) score = (score - scale.origin) * (1 / scale.unit);
  recount();
  scale.spread = measure_spread(*this);
}

// A stable counting sort, with the rows shared out among the threads.
void Design::sort_by_stimulus(const Votes& votes) {
  const RowParts parts(votes.size, runtime.threads);
  Eigen::ArrayXXi next = Eigen::ArrayXXi::Zero(n_stimuli, parts.count);
  run_in_parallel(parts.count, runtime.threads, [&](int part) {
    int* const count = &next(0, part);
    for (int v = parts.edge(part), last = parts.edge(part + 1); v < last; ++v)
      ++count[votes.stimulus[v]];
  });
  start.setConstant(n_stimuli + 1, votes.size);
  for (int j = 0, dealt = 0; j < n_stimuli; ++j) {
    start[j] = dealt;
    for (int part = 0; part < parts.count; ++part) dealt += std::exchange(next(j, part), dealt);
  }
  run_in_parallel(parts.count, runtime.threads, [&](int part) {
    int* const own = &next(0, part);
    for (int v = parts.edge(part), last = parts.edge(part + 1); v < last; ++v) {
      const int ahead = own[votes.stimulus[v + std::min(kLookAhead, last - 1 - v)]];
      const int to = own[votes.stimulus[v]]++;
      const auto copy = [&](const auto* from, auto* column) {
        __builtin_prefetch(column + ahead, 1);
        column[to] = from[v];
      };
      copy(votes.subject, subject.data());
      copy(votes.score, score.data());
      if (votes.weight != nullptr) copy(votes.weight, weight.data());
    }
  });
}

Integers Design::stimulus_of_votes() const {
  Integers stimulus(size());
  for (int j = 0; j < n_stimuli; ++j) stimulus.segment(start[j], stimulus_votes(j)) = j;
  return stimulus;
}

void Design::recount() {
  subject.conservativeResize(size());
  score.conservativeResize(size());
  if (weight.size() > 0) weight.conservativeResize(size());
  block_start = choose_blocks(start, n_subjects);
  subject_votes = sum_over_votes(*this, [](int, int, int) { return 1.0; });
}

template <class Unwanted>
void Design::drop_votes(const Unwanted& unwanted) {
  int to = 0;
  for (int j = 0; j < n_stimuli; ++j) {
    for (int v = std::exchange(start[j], to); v < start[j + 1]; ++v) {
      if (unwanted(v)) continue;
      subject[to] = subject[v];
      score[to] = score[v];
      if (weight.size() > 0) weight[to] = weight[v];
      ++to;
    }
  }
  start[n_stimuli] = to;
  recount();
  scale.spread = measure_spread(*this);
}

void Design::drop_subjects(const Flags& dropped) {
  if (dropped.any()) drop_votes([&](int v) { return dropped[subject[v]]; });
}

void Design::drop_unweighted() {
  if (weight.minCoeff() <= 0) drop_votes([&](int v) { return weight[v] <= 0; });
}

bool Design::has_repetitions() const {
  Integers last_stimulus = Integers::Constant(n_subjects, -1);
  for (int j = 0; j < n_stimuli; ++j) {
    for (int v = start[j]; v < start[j + 1]; ++v) {
      if (std::exchange(last_stimulus[subject[v]], j) == j) return true;
    }
  }
  return false;
}

MergedRepetitions Design::merge_repetitions() {
  if (!has_repetitions()) return {};
  MergedRepetitions repetitions{large_array<Integers>(size()), Vector::Zero(n_subjects), 0};
  Integers place = Integers::Constant(n_subjects, -1);
  int to = 0;
  for (int j = 0; j < n_stimuli; ++j) {
    for (int v = std::exchange(start[j], to); v < start[j + 1]; ++v) {
      const int i = subject[v];
      const double value = score[v];
      if (place[i] < start[j]) {
        place[i] = to;
        subject[to] = i;
        score[to] = value;
        if (weight.size() > 0) weight[to] = weight[v];
        repetitions.count[to++] = 1;
        continue;
      }
      const int at = place[i];
      const double step = value - score[at];
      score[at] += step / ++repetitions.count[at];
      repetitions.squares[i] += step * (value - score[at]);
      repetitions.df += 1;
      if (weight.size() > 0) weight[at] += weight[v];
    }
  }
  start[n_stimuli] = to;
  repetitions.count.conservativeResize(to);
  recount();
  return repetitions;
}

}  // namespace opinionscores
