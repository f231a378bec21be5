// The delimiter is the one that finds the most numbers in the first lines, and the rows' width is
// the commonest among those lines. What comes before the first line like them is the preamble.
#include "io/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/text.hpp"

namespace conformesh::io {
namespace {

constexpr std::size_t kSampleLines = 200;

std::size_t count_numbers(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), is_numeric);
}

/// The first lines that may be rows: those with a few digits, up to a bounded amount of text.
Cells sample_lines(std::string_view text) {
  constexpr std::size_t kSampleBytes = 1 << 17;
  Cells lines;
  std::size_t bytes = 0;
  while (!text.empty() && lines.size() < kSampleLines && bytes < kSampleBytes) {
    const std::string_view line = take_line(text);
    if (!is_table_line(line) || std::count_if(line.begin(), line.end(), is_digit) < 3) continue;
    lines.push_back(line.substr(0, kSampleBytes));
    bytes += line.size();
  }
  return lines;
}

/// Sets the delimiter, the width and the sample. Returns how many numbers they explain.
std::size_t try_delimiter(const Cells& lines, char delimiter, Layout& layout) {
  std::map<std::size_t, std::vector<Cells>> rows_by_width;
  std::size_t numbers = 0;
  for (const std::string_view line : lines) {
    if (delimiter != ' ' && line.find(delimiter) == line.npos) continue;
    Cells cells = split_cells(line, delimiter);
    const std::size_t found = count_numbers(cells);
    if (found < 3) continue;
    numbers += found;
    rows_by_width[cells.size()].push_back(std::move(cells));
  }
  // Tabs in varying numbers only align the columns.
  if (delimiter == '\t' && rows_by_width.size() > 1) return 0;
  layout.dialect.delimiter = delimiter;
  for (auto& [width, rows] : rows_by_width) {
    if (rows.size() <= layout.sample.size()) continue;
    layout.columns = width;
    layout.sample = std::move(rows);
  }
  return numbers;
}

void choose_decimal_mark(const Source& source, Layout& layout) {
  std::size_t sure_points = 0;
  std::size_t sure_commas = 0;
  std::string_view doubtful_comma;
  bool doubtful_point = false;
  for (const Cells& row : layout.sample) {
    for (const std::string_view cell : row) {
      const std::size_t mark = cell.find_last_of(".,");
      if (mark == cell.npos || !is_numeric(cell)) continue;
      if (!may_be_grouped(cell, cell[mark])) {
        ++(cell[mark] == '.' ? sure_points : sure_commas);
      } else if (cell[mark] == '.') {
        doubtful_point = true;
      } else if (doubtful_comma.empty()) {
        doubtful_comma = cell;
      }
    }
  }
  if (sure_commas > sure_points) layout.dialect.decimal_mark = ',';
  if (sure_commas + sure_points > 0 || doubtful_point || doubtful_comma.empty()) return;
  layout.dialect.decimal_mark = ',';
  source.warn(
      fmt::format("line {}: {} is ambiguous, and was read with a decimal comma. If commas "
                  "set off thousands, save the file without them",
                  source.line_of(doubtful_comma), excerpt(doubtful_comma)));
}

/// In "1,05,2,5,3,25" the commas are delimiters and decimal marks at once. Leading zeros show it.
void refuse_twofold_commas(const Source& source, const Layout& layout) {
  if (layout.dialect.delimiter != ',' || layout.columns < 6) return;
  std::string_view fraction;
  for (const Cells& row : layout.sample) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      if (row[c].find_first_of(".,") != row[c].npos) return;
      const bool padded = row[c].size() > 1 && row[c][0] == '0' && is_digit(row[c][1]);
      if (padded && c > 0 && fraction.empty()) fraction = row[c];
    }
  }
  if (fraction.empty()) return;
  source.fail_at(fraction,
                 "ambiguous: commas seem to be both delimiters and decimal marks. Save the file "
                 "with semicolons, or with decimal points");
}

bool has_numbers_like(const Cells& cells, const Cells& row) {
  for (std::size_t c = 0; c < row.size(); ++c) {
    if (is_numeric(row[c]) && (c >= cells.size() || !is_numeric(cells[c]))) return false;
  }
  return true;
}

/// A damaged row counts as a row, so that it is refused and not taken for a title.
bool starts_rows(const Source& source, const Layout& layout, std::string_view line) {
  const Cells cells = split_cells(line, layout.dialect.delimiter);
  const std::size_t numbers = count_numbers(cells);
  const std::size_t missing = std::count_if(cells.begin(), cells.end(), is_missing);
  const std::size_t empty = std::count(cells.begin(), cells.end(), "");
  if (numbers + missing == cells.size() && cells.size() - empty >= 2) return true;
  if (numbers < 2) return false;
  if (cells.size() == layout.columns || has_numbers_like(cells, layout.sample[0])) return true;
  source.warn(fmt::format("line {}: {} was taken for a title, and left out", source.line_of(line),
                          excerpt(line)));
  return false;
}

/// pandas heads an unnamed table with ",0,1,2".
bool is_numbered_header(std::string_view line, char delimiter) {
  return trim(line).starts_with(fmt::format("{0}0{0}1{0}2", delimiter));
}

}  // namespace

std::optional<std::uint64_t> count_on(std::string_view line) {
  constexpr std::string_view kPadding = " \t\r,;\"";
  line.remove_prefix(std::min(line.find_first_not_of(kPadding), line.size()));
  std::uint64_t count = 0;
  std::size_t at = 0;
  for (; at < line.size() && at < 18 && is_digit(line[at]); ++at)
    count = 10 * count + line[at] - '0';
  if (at == 0 || line.find_first_not_of(kPadding, at) != line.npos) return std::nullopt;
  return count;
}

Layout find_layout(const Source& source) {
  const Cells lines = sample_lines(source.bytes);
  Layout layout;
  std::size_t most_numbers = 0;
  for (const char delimiter : kDelimiters) {
    Layout trial;
    const std::size_t numbers = try_delimiter(lines, delimiter, trial);
    if (numbers <= most_numbers) continue;
    most_numbers = numbers;
    layout = std::move(trial);
  }
  if (most_numbers == 0 && lines.empty()) {
    source.fail("holds no points. Give a scan, or text with x y z on each line");
  }
  if (most_numbers == 0) {
    source.fail_at(lines.front(),
                   fmt::format("{} does not hold three numbers. Give a scan, or text "
                               "with x y z on each line",
                               excerpt(lines.front())));
  }
  choose_decimal_mark(source, layout);
  refuse_twofold_commas(source, layout);

  layout.body = source.bytes;
  std::size_t titles = 0;
  for (std::string_view rest = source.bytes; !rest.empty(); layout.body = rest) {
    const std::string_view line = take_line(rest);
    if (!is_table_line(line) || is_numbered_header(line, layout.dialect.delimiter)) continue;
    if (starts_rows(source, layout, line)) break;
    if (count_on(line)) layout.count = count_on(line);
    if (++titles > kSampleLines) {
      source.fail_at(line,
                     "still no x y z. If this is a table of points, remove the text above it, or "
                     "start those lines with #");
    }
  }
  layout.preamble = source.bytes.substr(0, source.bytes.size() - layout.body.size());
  std::erase_if(layout.sample,
                [&](const Cells& row) { return row[0].data() < layout.body.data(); });
  if (layout.sample.empty()) source.fail("holds no points. Check what was exported");
  return layout;
}

}  // namespace conformesh::io
