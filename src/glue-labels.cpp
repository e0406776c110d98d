// Numbers the labels of a column. R keeps one copy of each string, so addresses stand for text,
// which makes this several times quicker than match().
#include <Rcpp/Lightest>
#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/machine.h"

using namespace opinionscores;

namespace {

// Open addressing, kept nearly empty so that a look-up seldom takes a second, unpredictable step.
class AddressTable {
 public:
  // Numbers `n` addresses from 0 in order of first appearance. It calls nothing in R.
  void number(const SEXP* label, int n, int* code) {
    prefer_large_pages(code, n * sizeof(int));
    for (int row = 0; row < n; ++row) {
      if (bits_ > kCachedBits && row < n - kLookAhead) {
        __builtin_prefetch(&slots_[home(label[row + kLookAhead])]);
      }
      const Slot& slot = find(label[row]);
      code[row] = slot.label != nullptr ? slot.code : insert(label[row], row);
    }
  }

  const std::vector<int>& first_rows() const { return first_rows_; }

 private:
  struct Slot {
    SEXP label = nullptr;
    int code = 0;
  };

  // A table of up to 2^15 slots stays in the cache. One under 2^20 can afford to be a quarter full.
  static constexpr int kCachedBits = 15;
  static constexpr int kRoomyBits = 20;
  // 2^64 over the golden ratio, which scatters neighbouring addresses.
  static constexpr std::uint64_t kScatter = 0x9E3779B97F4A7C15ULL;

  std::size_t home(SEXP label) const {
    return (reinterpret_cast<std::uintptr_t>(label) * kScatter) >> (64 - bits_);
  }

  Slot& find(SEXP label) {
    std::size_t at = home(label);
    while (slots_[at].label != label && slots_[at].label != nullptr) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return slots_[at];
  }

  int insert(SEXP label, int row) {
    const auto code = static_cast<int>(first_rows_.size());
    first_rows_.push_back(row + 1);
    find(label) = {label, code};
    if (first_rows_.size() * (bits_ < kRoomyBits ? 4 : 2) > slots_.size()) grow();
    return code;
  }

  void grow() {
    std::vector<Slot> slots;
    slots.reserve(std::size_t{1} << ++bits_);
    prefer_large_pages(slots.data(), slots.capacity() * sizeof(Slot));
    slots.resize(std::size_t{1} << bits_);
    slots.swap(slots_);
    for (const Slot& slot : slots) {
      if (slot.label != nullptr) find(slot.label) = slot;
    }
  }

  int bits_ = 9;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << bits_);
  std::vector<int> first_rows_;
};

}  // namespace

// Each vote's subject and stimulus as numbers from 0, and the row where each label first stands.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_number_labels(const Rcpp::CharacterVector& subject,
                              const Rcpp::CharacterVector& stimulus, int threads) {
  const auto n = static_cast<int>(subject.size());
  Rcpp::IntegerVector subject_code(Rcpp::no_init(n));
  Rcpp::IntegerVector stimulus_code(Rcpp::no_init(n));
  const SEXP* const labels[] = {STRING_PTR_RO(subject), STRING_PTR_RO(stimulus)};
  int* const codes[] = {subject_code.begin(), stimulus_code.begin()};
  AddressTable tables[2];
  run_in_parallel(2, n < kLeastVotesForThreads ? 1 : threads,
                  [&](int column) { tables[column].number(labels[column], n, codes[column]); });
  return Rcpp::List::create(subject_code, stimulus_code, tables[0].first_rows(),
                            tables[1].first_rows());
}

// Each text's number from 1, and the row where each first stands.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_index_text(const Rcpp::CharacterVector& text) {
  Rcpp::IntegerVector code(Rcpp::no_init(text.size()));
  AddressTable table;
  table.number(STRING_PTR_RO(text), static_cast<int>(text.size()), code.begin());
  for (int& number : code) ++number;
  return Rcpp::List::create(code, table.first_rows());
}

// Whether every row of a column holds what the first row of its stimulus holds.
// [[Rcpp::export(rng = false)]]
bool core_is_trait(const Rcpp::CharacterVector& column, const Rcpp::CharacterVector& of_stimulus,
                   const Rcpp::IntegerVector& stimulus) {
  const SEXP* const wanted = STRING_PTR_RO(of_stimulus);
  return std::equal(stimulus.begin(), stimulus.end(), STRING_PTR_RO(column),
                    [&](int j, SEXP label) { return label == wanted[j]; });
}

// Whether all scores are numbers from `low` to `high`.
// [[Rcpp::export(rng = false)]]
bool core_all_within(const Rcpp::NumericVector& score, double low, double high) {
  return std::all_of(score.begin(), score.end(), [=](double x) { return x >= low && x <= high; });
}
