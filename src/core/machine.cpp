#include "machine.h"

#include <algorithm>
#include <chrono>
#include <exception>
#include <memory>
#include <numeric>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace opinionscores {

void run_in_parallel(int tasks, [[maybe_unused]] int threads,
                     const std::function<void(int)>& work) {
#ifdef _OPENMP
  // When other programs hold the cores, threads wait whole time slices for each other, and a fit
  // takes several times longer than on one. So threads rest for a multiple of any time they lose.
  using Clock = std::chrono::steady_clock;
  constexpr int kRestPerLoss = 50;  // so that at most 2% of the time is lost
  static thread_local Clock::time_point rest_until;
  if (tasks > 1 && threads > 1 && Clock::now() >= rest_until) {
    std::vector<Clock::duration> taken(tasks);
    std::vector<std::exception_ptr> thrown(tasks);
    const Clock::time_point start = Clock::now();
#pragma omp parallel for schedule(dynamic) num_threads(std::min(tasks, threads))
    for (int task = 0; task < tasks; ++task) {
      const Clock::time_point task_start = Clock::now();
      try {
        work(task);
      } catch (...) {
        thrown[task] = std::current_exception();
      }
      taken[task] = Clock::now() - task_start;
    }
    const Clock::time_point end = Clock::now();
    const Clock::duration lost =
        end - start - std::accumulate(taken.begin(), taken.end(), Clock::duration::zero());
    if (lost > std::chrono::milliseconds(1)) {
      rest_until = end + std::min<Clock::duration>(kRestPerLoss * lost, std::chrono::seconds(1));
    }
    for (const std::exception_ptr& error : thrown) {
      if (error) std::rethrow_exception(error);
    }
    return;
  }
#endif
  for (int task = 0; task < tasks; ++task) work(task);
}

void prefer_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21;
  if (std::align(kLargePage, kLargePage, memory, bytes) != nullptr) {
    madvise(memory, bytes - bytes % kLargePage, MADV_HUGEPAGE);  // only advice: it may be refused
  }
#endif
}

}  // namespace opinionscores
