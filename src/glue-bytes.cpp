// Single passes over the bytes of a file, which R could make only with a copy several times as
// large. They tell the size of a table before any of it is built.
#include <Rcpp/Lightest>
#include <algorithm>
#include <vector>

namespace {

using Byte = unsigned char;

// Just past the quote that closes the one at `open`, or null.
const Byte* past_closing_quote(const Byte* open, const Byte* end) {
  const Byte* at = open + 1;
  while ((at = std::find(at, end, '"')) != end) {
    if (++at == end || *at != '"') return at;
    ++at;
  }
  return nullptr;
}

struct Shape {
  std::vector<int> widths;
  int widest = 0;
  bool quotes_separator = false;  // some quoted cell holds the separator
  bool stray_quotes = false;      // a quote stands inside a cell
  bool odd_quotes = false;        // a quoted cell spans lines, or does not end with its quote

  // Notes what the quote at `at` does, and returns the last byte that it covers.
  const Byte* pass_quote(const Byte* at, const Byte* cell, const Byte* end, Byte separator) {
    if (at != cell) {
      stray_quotes = true;
      odd_quotes = odd_quotes || at[-1] == ' ' || at[-1] == '\t';
      return at;
    }
    const Byte* const past = past_closing_quote(at, end);
    if (past == nullptr || (past != end && *past != separator && *past != '\n' && *past != '\r')) {
      odd_quotes = true;
      return at;
    }
    odd_quotes = odd_quotes || std::find(at, past, '\n') != past;
    quotes_separator = quotes_separator || std::find(at, past, separator) != past;
    return past - 1;
  }

  void add_row(int width) {
    widths.push_back(width);
    widest = std::max(widest, width);
  }

  double cells() const { return static_cast<double>(widths.size()) * widest; }
};

}  // namespace

// Whether the bytes are ASCII, without a zero byte or a carriage return that ends a line by itself.
// [[Rcpp::export(rng = false)]]
bool core_is_plain_text(const Rcpp::RawVector& bytes) {
  constexpr Byte kLastAscii = 0x7f;
  const Byte* const end = bytes.end();
  for (const Byte* at = bytes.begin(); at != end; ++at) {
    if (*at > '\r' && *at <= kLastAscii) continue;
    if (*at == 0 || *at > kLastAscii) return false;
    if (*at == '\r' && (at + 1 == end || at[1] != '\n')) return false;
  }
  return true;
}

// How many cells each row has, and what its quotes are like. It stops once past `most_cells`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_table_shape(const Rcpp::RawVector& bytes, int separator, double most_cells) {
  Shape shape;
  const auto mark = static_cast<Byte>(separator);
  const Byte* const end = bytes.end();
  const Byte* cell = bytes.begin();
  int width = 1;
  for (const Byte* at = cell; at != end; ++at) {
    if (*at == mark || (mark == ' ' && *at == '\t')) {
      // A run of spaces is one separator.
      width += static_cast<int>(mark != ' ' || at != cell);
      cell = at + 1;
    } else if (*at == '\n') {
      shape.add_row(width);
      width = 1;
      cell = at + 1;
      if (shape.cells() > most_cells) break;
    } else if (*at == '"') {
      at = shape.pass_quote(at, cell, end, mark);
    }
  }
  if (bytes.size() > 0 && end[-1] != '\n') shape.add_row(width);
  const bool is_plain = !shape.odd_quotes && !(shape.stray_quotes && shape.quotes_separator);
  return Rcpp::List::create(Rcpp::Named("widths") = shape.widths,
                            Rcpp::Named("is_plain") = is_plain,
                            Rcpp::Named("quotes_separator") = shape.quotes_separator);
}
