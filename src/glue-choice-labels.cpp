// Numbers the labels of choices. R keeps one copy of each string, so an address stands for a label
// once all are in UTF-8.
#include <Rcpp/Lightest>
#include <algorithm>
#include <functional>
#include <unordered_map>
#include <vector>

using Rcpp::_;

namespace {

// Numbers keys from 1, in order of first appearance. Rows of one subject or content often stand
// together, so the last key is tried first.
class Numbering {
 public:
  int operator()(SEXP key) {
    if (key == last_key_) return last_number_;
    const auto [entry, is_new] = numbers_.try_emplace(key, static_cast<int>(keys.size()) + 1);
    if (is_new) keys.push_back(key);
    last_key_ = key;
    return last_number_ = entry->second;
  }

  std::vector<SEXP> keys;

 private:
  std::unordered_map<SEXP, int> numbers_;
  SEXP last_key_ = nullptr;
  int last_number_ = 0;
};

Rcpp::IntegerVector number_all(const Rcpp::CharacterVector& labels, Numbering& numbering) {
  Rcpp::IntegerVector numbers(Rcpp::no_init(labels.size()));
  const SEXP* const begin = STRING_PTR_RO(labels);
  std::transform(begin, begin + labels.size(), numbers.begin(), std::ref(numbering));
  return numbers;
}

Rcpp::CharacterVector labels_of(const Numbering& numbering) {
  Rcpp::CharacterVector labels(numbering.keys.size());
  for (R_xlen_t k = 0; k < labels.size(); ++k) SET_STRING_ELT(labels, k, numbering.keys[k]);
  return labels;
}

}  // namespace

// A stimulus is a condition within a content, and those of one content are numbered together.
// `content` is empty if there is none.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_number_choices(const Rcpp::CharacterVector& subject,
                               const Rcpp::CharacterVector& content,
                               const Rcpp::CharacterVector& first,
                               const Rcpp::CharacterVector& second) {
  Numbering subjects;
  Numbering contents;
  const Rcpp::IntegerVector of_subject = number_all(subject, subjects);
  const Rcpp::IntegerVector of_content = number_all(content, contents);

  const R_xlen_t n = first.size();
  const int* const within = content.size() > 0 ? of_content.begin() : nullptr;
  const SEXP* const sides[] = {STRING_PTR_RO(first), STRING_PTR_RO(second)};
  Rcpp::IntegerVector stimulus[] = {Rcpp::no_init(n), Rcpp::no_init(n)};
  int* const numbers[] = {stimulus[0].begin(), stimulus[1].begin()};
  std::vector<Numbering> conditions(std::max<std::size_t>(1, contents.keys.size()));
  for (R_xlen_t v = 0; v < n; ++v) {
    Numbering& own = conditions[within != nullptr ? within[v] - 1 : 0];
    for (const int side : {0, 1}) numbers[side][v] = own(sides[side][v]);
  }

  std::vector<int> before;
  Rcpp::List labels(conditions.size());
  int count = 0;
  for (R_xlen_t c = 0; c < labels.size(); ++c) {
    before.push_back(count);
    count += static_cast<int>(conditions[c].keys.size());
    labels[c] = labels_of(conditions[c]);
  }
  for (R_xlen_t v = 0; v < n && within != nullptr; ++v) {
    for (const int side : {0, 1}) numbers[side][v] += before[within[v] - 1];
  }
  return Rcpp::List::create(_["subject"] = of_subject, _["content"] = of_content,
                            _["first"] = stimulus[0], _["second"] = stimulus[1],
                            _["subjects"] = labels_of(subjects),
                            _["contents"] = labels_of(contents), _["conditions"] = labels);
}
