// What the core asks of the machine: threads and memory. None of it changes a result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace opinionscores {

// Fewer votes than this are not worth waking a thread for.
inline constexpr int kLeastVotesForThreads = 50000;

// How many votes ahead to ask for memory that will be visited out of order.
inline constexpr int kLookAhead = 24;

// Runs work(0) to work(tasks - 1) in any order, and rethrows what they throw.
void run_in_parallel(int tasks, int threads, const std::function<void(int)>& work);

// Shares rows out evenly, for work whose result does not depend on how.
struct RowParts {
  static constexpr int kMostParts = 8;  // such work waits on memory, and more threads gain nothing

  RowParts(int n, int threads)
      : rows(n), count(n < kLeastVotesForThreads ? 1 : std::min(threads, kMostParts)) {}

  int edge(int part) const { return static_cast<int>(1.0 * rows * part / count); }

  int rows;
  int count;
};

// For memory that is about to be filled. Faulting in small pages can cost more than a whole fit.
void prefer_large_pages(void* memory, std::size_t bytes);

template <class Array>
Array large_array(std::ptrdiff_t size) {
  Array array(size);
  prefer_large_pages(array.data(), size * sizeof(typename Array::Scalar));
  return array;
}

}  // namespace opinionscores
