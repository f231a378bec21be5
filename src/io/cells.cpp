#include "io/cells.hpp"

#include <algorithm>

#include "io/text.hpp"

namespace conformesh::io {
namespace {

void erase_all(std::string& text, std::string_view piece) {
  for (std::size_t at = text.find(piece); at != text.npos; at = text.find(piece, at)) {
    text.erase(at, piece.size());
  }
}

/// Such as #N/A or #DIV/0!, which only look like comments.
bool starts_with_spreadsheet_error(std::string_view text) {
  return is_one_of(text.substr(0, text.find_first_of(" \t\r,;|\"")),
                   "#N/A #DIV/0! #VALUE! #NUM! #REF! #NAME? #NULL!");
}

std::string_view without_closing_comment(std::string_view line) {
  for (std::size_t at = line.find('#'); at != line.npos; at = line.find('#', at + 1)) {
    const bool after_blank = at > 0 && is_blank(line[at - 1]);
    const bool in_quotes = after_blank && std::count(line.begin(), line.begin() + at, '"') % 2 == 1;
    if (in_quotes) break;
    if (after_blank && !starts_with_spreadsheet_error(line.substr(at))) return line.substr(0, at);
  }
  return line;
}

/// Removes the next cell from `line`, up to but not including its delimiter.
std::string_view take_cell(std::string_view& line, char delimiter) {
  const auto ends_cell = [&](char c) { return delimiter == ' ' ? is_blank(c) : c == delimiter; };
  while (!line.empty() && is_blank(line.front()) && !ends_cell(line.front())) line.remove_prefix(1);
  const bool quoted = line.starts_with('"');
  bool in_quotes = false;
  std::size_t end = 0;
  for (; end < line.size() && (in_quotes || !ends_cell(line[end])); ++end) {
    if (quoted && line[end] == '"') in_quotes = !in_quotes;
  }
  std::string_view cell = trim(line.substr(0, end));
  line.remove_prefix(end);
  if (quoted && cell.size() >= 2 && cell.ends_with('"')) cell = cell.substr(1, cell.size() - 2);
  return trim(cell);
}

/// A column's name in lower case, without its unit and without words such as "coordinate".
std::string bare_name(std::string_view name) {
  std::string spaced = lower_case(name.substr(0, name.find_first_of("([")));
  for (char& c : spaced) {
    if (!is_digit(c) && (c < 'a' || c > 'z')) c = ' ';
  }
  std::string bare;
  for (const std::string_view word : words_of(spaced)) {
    if (!is_one_of(word, "m mm cm km um nm in ft meter meters metre metres")) bare += word;
  }
  for (const char* filler : {"coordinates", "coordinate", "coord", "position", "pos", "points",
                             "point", "vertex", "value", "axis"}) {
    erase_all(bare, filler);
  }
  return bare;
}

}  // namespace

bool is_table_line(std::string_view line) {
  std::size_t at = 0;
  while (at < line.size() && (is_blank(line[at]) || line[at] == '"')) ++at;
  line.remove_prefix(at);
  if (line.empty()) return false;
  if (is_digit(line.front()) || line.front() == '-') return true;
  if (line.front() == '#') return starts_with_spreadsheet_error(line);
  if (line.front() == '%' || line.starts_with("//") || line.starts_with("```")) return false;
  return line.find_first_not_of(" \t\r,;|\"") != line.npos;
}

Cells split_cells(std::string_view line, char delimiter) {
  line = without_closing_comment(line);
  Cells cells;
  if (delimiter == ' ') {
    for (line = trim(line); !line.empty(); line = trim(line)) cells.push_back(take_cell(line, ' '));
    return cells;
  }
  for (;; line.remove_prefix(1)) {
    cells.push_back(take_cell(line, delimiter));
    if (line.empty()) return cells;
  }
}

bool may_be_grouped(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t lead = cell.find(mark);
  if (lead < 1 || lead > 3 || cell.front() == '0' || (cell.size() - lead) % 4 != 0) return false;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    const bool between_groups = at >= lead && (at - lead) % 4 == 0;
    if (between_groups ? cell[at] != mark : !is_digit(cell[at])) return false;
  }
  return true;
}

std::optional<double> cell_number(std::string_view cell, char decimal_mark) {
  if (const std::optional<double> plain = to_number(cell, decimal_mark)) return plain;
  if (std::none_of(cell.begin(), cell.end(), is_digit)) return std::nullopt;

  std::string digits(cell);
  for (const char* no_break_space : {"\xC2\xA0", "\xE2\x80\xAF", "\xA0"}) {
    erase_all(digits, no_break_space);
  }
  const std::size_t last = digits.find_last_of(".,");
  if (last == digits.npos) return to_number(digits);
  const char mark = digits[last];
  if (mark != decimal_mark && may_be_grouped(digits, mark)) return std::nullopt;
  const char group_mark = mark == '.' ? ',' : '.';
  if (may_be_grouped(digits.substr(0, last), group_mark)) std::erase(digits, group_mark);
  return to_number(digits, mark);
}

bool is_numeric(std::string_view cell) { return cell_number(cell, '.') || cell_number(cell, ','); }

bool is_missing(std::string_view cell) {
  return cell.empty() || starts_with_spreadsheet_error(cell) ||
         is_one_of(lower_case(cell), "na n/a null none");
}

std::array<int, 3> axes_named_by(const Cells& names) {
  constexpr std::string_view kLetters[] = {"x", "y", "z"};
  constexpr std::string_view kSurveyNames[] = {"easting east", "northing north",
                                               "elevation elev height altitude alt"};
  std::array<int, 3> axes{-1, -1, -1};
  std::array<int, 3> best_fit{};
  for (std::size_t c = 0; c < names.size(); ++c) {
    const std::string bare = bare_name(names[c]);
    for (int axis = 0; axis < 3; ++axis) {
      // "x" itself wins over "pos_x", and that over "easting".
      const int fit =
          bare == kLetters[axis] ? 2 + (names[c].size() == 1) : is_one_of(bare, kSurveyNames[axis]);
      if (fit <= best_fit[axis]) continue;
      best_fit[axis] = fit;
      axes[axis] = static_cast<int>(c);
    }
  }
  return axes;
}

}  // namespace conformesh::io
