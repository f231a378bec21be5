#include "io/text.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <numeric>

namespace conformesh::io {
namespace {

std::optional<double> to_plain_number(std::string_view word, char decimal_mark) {
  double value = 0;
  if (take_plain_number(word, value, decimal_mark) && word.empty()) return value;
  return std::nullopt;
}

}  // namespace

bool is_one_of(std::string_view word, std::string_view choices) {
  while (!choices.empty()) {
    if (take_word(choices) == word) return true;
  }
  return false;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    words.push_back(word);
  }
  return words;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string extension_of(std::string_view path) {
  const std::size_t mark = path.find_last_of("./");
  return mark == path.npos || path[mark] == '/' ? "" : lower_case(path.substr(mark + 1));
}

bool take_plain_number(std::string_view& text, double& value, char decimal_mark) {
  const fast_float::parse_options options(fast_float::chars_format::general, decimal_mark);
  const auto [end, error] =
      fast_float::from_chars_advanced(text.data(), text.data() + text.size(), value, options);
  if (error == std::errc::invalid_argument) return false;
  text.remove_prefix(end - text.data());
  return true;
}

std::optional<double> to_number(std::string_view word, char decimal_mark) {
  if (const std::optional<double> plain = to_plain_number(word, decimal_mark)) return plain;

  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  std::string spelled = lower_case(word);
  if (spelled.starts_with('+') && !spelled.starts_with("+-")) spelled.erase(0, 1);
  if (spelled.starts_with(kMinusSign)) spelled.replace(0, kMinusSign.size(), 1, '-');
  for (const char* not_finite : {"1.#ind", "1.#inf", "1.#qnan", "1.#snan", "nan("}) {
    if (spelled.find(not_finite) <= 1) return NAN;
  }
  if (const std::size_t d = spelled.find('d'); d != spelled.npos) spelled[d] = 'e';
  return to_plain_number(spelled, decimal_mark);
}

double take_number(const Source& source, std::string_view& line) {
  while (!line.empty() && is_blank(line.front())) line.remove_prefix(1);
  std::string_view rest = line;
  double value = 0;
  if (take_plain_number(rest, value) && (rest.empty() || is_blank(rest.front()))) {
    line = rest;
    return value;
  }
  const std::string_view word = take_word(line);
  if (word.empty()) {
    source.fail_at(word, "a number is missing. The file is truncated or damaged: export it again");
  }
  // Programs that print in the user's locale put decimal commas even where a format has none.
  for (const char decimal_mark : {'.', ','}) {
    if (const std::optional<double> number = to_number(word, decimal_mark)) return *number;
  }
  source.fail_at(word, fmt::format("{} is not a number. Correct it", excerpt(word)));
}

std::uint64_t to_count(const Source& source, std::string_view word) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), count);
  if (error != std::errc() || end != word.data() + word.size()) {
    source.fail_at(word, fmt::format("{} is not a count. The header is damaged: export it again",
                                     excerpt(word)));
  }
  return count;
}

Rows::Rows(Job& job, std::string_view text, Filter is_row) : job_(job), is_row_(is_row) {
  constexpr std::size_t kChunkBytes = std::size_t{1} << 18;
  while (!text.empty()) {
    const std::size_t line_end = std::min(text.find('\n', kChunkBytes), text.size() - 1);
    chunks_.push_back(text.substr(0, line_end + 1));
    text.remove_prefix(line_end + 1);
  }
  first_row_.assign(chunks_.size() + 1, 0);
  job.device().host_threads().for_each(static_cast<Index>(chunks_.size()), [&](Index chunk) {
    job.poll();
    std::size_t rows = 0;
    for (std::string_view rest = chunks_[chunk]; !rest.empty();) rows += is_row(take_line(rest));
    first_row_[chunk + 1] = rows;
  });
  std::partial_sum(first_row_.begin(), first_row_.end(), first_row_.begin());
}

void Rows::parse(std::size_t first, std::size_t count,
                 FunctionRef<void(std::size_t, std::string_view)> parse_row) const {
  job_.device().host_threads().for_each(static_cast<Index>(chunks_.size()), [&](Index chunk) {
    job_.poll();
    std::size_t row = first_row_[chunk];
    for (std::string_view rest = chunks_[chunk]; !rest.empty() && row < first + count;) {
      const std::string_view line = take_line(rest);
      if (!is_row_(line)) continue;
      if (row >= first) parse_row(row - first, line);
      ++row;
    }
  });
}

}  // namespace conformesh::io
