// Lines, words and numbers, for every format that has text in it. Nothing depends on the locale.
#pragma once

#include <optional>
#include <vector>

#include "io/source.hpp"

namespace conformesh::io {

inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first line from `text` and returns it, without its line end.
inline std::string_view take_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

/// Removes the first word from `text` and returns it. Empty if there is none.
inline std::string_view take_word(std::string_view& text) {
  std::size_t first = 0;
  while (first < text.size() && is_blank(text[first])) ++first;
  std::size_t last = first;
  while (last < text.size() && !is_blank(text[last])) ++last;
  const std::string_view word(text.data() + first, last - first);
  text.remove_prefix(last);
  return word;
}

/// Whether `word` is among the space-separated `choices`.
bool is_one_of(std::string_view word, std::string_view choices);

std::vector<std::string_view> words_of(std::string_view text);
std::string lower_case(std::string_view text);

/// The extension of a path, in lower case and without the dot.
std::string extension_of(std::string_view path);

/// Reads a plain number at the start of `text` and removes it. False if none starts there.
bool take_plain_number(std::string_view& text, double& value, char decimal_mark = '.');

/// The whole of `word` as a number, also as C, Fortran and Windows print it: +1, 1D3, -1.#IND.
std::optional<double> to_number(std::string_view word, char decimal_mark = '.');

/// The next word of `line`, removed from it. Refuses the file if it is missing or not a number.
double take_number(const Source& source, std::string_view& line);

/// A count in a header. Refuses the file if `word` is not one.
std::uint64_t to_count(const Source& source, std::string_view word);

/// The lines of a text that are rows, numbered so that they can be parsed side by side.
class Rows {
 public:
  using Filter = FunctionRef<bool(std::string_view line)>;

  /// `is_row` must outlive this.
  Rows(Job& job, std::string_view text, Filter is_row);

  std::size_t size() const { return first_row_.back(); }

  /// Calls parse(i, line) for the rows first + i, with i < count. The earliest error is thrown.
  void parse(std::size_t first, std::size_t count,
             FunctionRef<void(std::size_t, std::string_view)> parse_row) const;

 private:
  Job& job_;
  Filter is_row_;
  std::vector<std::string_view> chunks_;
  std::vector<std::size_t> first_row_;
};

/// The filter for lines that are neither blank nor a # comment.
inline constexpr auto kHasContent = [](std::string_view line) {
  line = trim(line);
  return !line.empty() && line.front() != '#';
};

}  // namespace conformesh::io
