// Which columns of delimited text are x, y and z: those that a header names so, and otherwise the
// first three of numbers, after any labels and point numbers.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/cloud_builder.hpp"
#include "io/layout.hpp"
#include "io/text.hpp"

namespace conformesh::io {
namespace {

using Axes = std::array<int, 3>;

struct ColumnHeader {
  Cells names;
  Axes axes{-1, -1, -1};
  std::string_view line;

  int axis_count() const { return 3 - static_cast<int>(std::count(axes.begin(), axes.end(), -1)); }
};

/// The names on a line that may be a comment, such as "# columns: x (m) y (m) z (m)".
ColumnHeader header_on(std::string_view line, char delimiter, std::size_t columns) {
  ColumnHeader header{{}, {}, line};
  if (!is_table_line(line))
    line.remove_prefix(std::min(line.find_first_not_of("#/% "), line.size()));
  const std::size_t colon = line.find(": ");
  if (colon != line.npos && (delimiter == ' ' || colon < line.find(delimiter))) {
    line.remove_prefix(colon + 2);
  }
  header.names = split_cells(line, delimiter);
  if (delimiter == ' ') {
    std::erase_if(header.names, [](auto name) { return name.find_first_of("([") == 0; });
  }
  while (header.names.size() > columns && header.names.back().empty()) header.names.pop_back();
  header.axes = axes_named_by(header.names);
  return header;
}

/// The last line that names most axes. Lines that name none count only if they fit the rows.
ColumnHeader find_header(const Layout& layout) {
  const auto merit = [&](const ColumnHeader& header) {
    const bool fits = header.names.size() == layout.columns;
    if (header.axis_count() == 3) return fits ? 5 : 4;
    if (!fits || !is_table_line(header.line) || count_on(header.line)) return 0;
    return header.axis_count() + 1;
  };
  constexpr std::size_t kSearchedBytes = 1 << 16;
  std::string_view rest = layout.preamble;
  rest.remove_prefix(rest.size() - std::min(rest.size(), kSearchedBytes));
  ColumnHeader best;
  while (!rest.empty()) {
    const std::string_view line = take_line(rest);
    for (const char delimiter : {' ', ',', layout.dialect.delimiter}) {
      ColumnHeader header = header_on(line, delimiter, layout.columns);
      if (merit(header) >= std::max(1, merit(best))) best = std::move(header);
    }
  }
  return best;
}

bool holds_numbers(const Layout& layout, std::size_t column) {
  std::size_t numbers = 0;
  std::size_t words = 0;
  for (const Cells& row : layout.sample) {
    if (!is_missing(row[column])) ++(is_numeric(row[column]) ? numbers : words);
  }
  return numbers > words;
}

/// Empty if the sample of a column holds only numbers and missing values.
std::string_view first_word_in(const Layout& layout, std::size_t column) {
  for (const Cells& row : layout.sample) {
    if (!is_missing(row[column]) && !is_numeric(row[column])) return row[column];
  }
  return {};
}

std::string_view last_table_line(std::string_view text) {
  for (;;) {
    const std::size_t line_end = text.rfind('\n');
    const std::string_view line = text.substr(line_end + 1);
    if (is_table_line(line) || line_end == text.npos) return line;
    text = text.substr(0, line_end);
  }
}

/// Whether a column rises in whole steps from the first row to the last, as no coordinate of a
/// sampled surface does.
bool numbers_the_rows(const Layout& layout, std::size_t column, std::size_t rows) {
  const Cells last_row = split_cells(last_table_line(layout.body), layout.dialect.delimiter);
  if (layout.sample.size() < 3 || column >= last_row.size()) return false;
  std::optional<std::uint64_t> previous;
  for (const Cells& row : layout.sample) {
    const std::optional<double> number = to_number(row[column]);
    if (!number || !(*number >= 0 && *number < 1e15) || *number != std::floor(*number))
      return false;
    if (previous && *number <= *previous) return false;
    previous = static_cast<std::uint64_t>(*number);
  }
  const double first = to_number(layout.sample[0][column]).value_or(0);
  return to_number(last_row[column]).value_or(-1) - first + 1 >= static_cast<double>(rows);
}

Axes first_three_numbers(const Source& source, const Layout& layout, const ColumnHeader& header,
                         std::size_t rows) {
  std::vector<int> numeric;
  for (std::size_t c = 0; c < layout.columns; ++c) {
    if (holds_numbers(layout, c)) {
      numeric.push_back(static_cast<int>(c));
      continue;
    }
    // Text among the coordinates, or before them and much like a number, may be one misspelt.
    const std::string_view cell = first_word_in(layout, c);
    const bool like_number = cell.find_first_of("0123456789+-.(") == 0;
    if (cell.empty() || numeric.size() >= 3 || (numeric.empty() && !like_number)) continue;
    source.fail_at(cell, fmt::format("ambiguous: {} is not a number. Correct it, or add a header "
                                     "line that names x, y and z",
                                     excerpt(cell)));
  }
  const std::string_view first_cell = layout.sample[0][0];
  if (numeric.size() < 3) {
    source.fail_at(first_cell, "fewer than three columns hold numbers. Export x, y and z");
  }
  const bool numbered = numeric.size() > 3 && numbers_the_rows(layout, numeric[0], rows);
  if (numbered) numeric.erase(numeric.begin());
  if (numbered || (!header.names.empty() && numeric.size() > 3)) {
    source.warn(
        fmt::format("line {}: columns {}, {} and {} were taken for x, y and z. If that is "
                    "wrong, name them so in a header line",
                    source.line_of(first_cell), numeric[0] + 1, numeric[1] + 1, numeric[2] + 1));
  }
  return {numeric[0], numeric[1], numeric[2]};
}

/// Makes a header that names x, y and z as wide as the rows, where its meaning is not in doubt.
void fit_header(const Source& source, const Layout& layout, std::size_t rows,
                ColumnHeader& header) {
  std::size_t filled = layout.columns;
  while (filled > header.names.size() && layout.sample[0][filled - 1].empty()) --filled;
  if (filled == header.names.size()) return;
  if (header.names.size() + 1 == filled && numbers_the_rows(layout, 0, rows)) {
    header.names.insert(header.names.begin(), "");  // R leaves its row names without a heading.
    header.axes = axes_named_by(header.names);
    return;
  }
  const bool in_order =
      header.axes[1] == header.axes[0] + 1 && header.axes[2] == header.axes[1] + 1;
  const bool is_prose = !is_table_line(header.line) || header.names.size() > filled;
  const bool blank_delimited = layout.dialect.delimiter == ' ';
  if (!in_order || !(is_prose || (blank_delimited && header.axes[0] == 0)) ||
      (header.axes[0] > 0 && header.names.size() < filled)) {
    source.fail_at(header.line,
                   fmt::format("ambiguous: the header has {} names, but the rows have {} columns. "
                               "Name every column, and use decimal points if commas delimit them",
                               header.names.size(), filled));
  }
  if (header.axes[0] > 0) {
    source.warn(fmt::format("line {}: {} does not fit the rows, and was not used to name them",
                            source.line_of(header.line), excerpt(header.line)));
  }
  header = {};
}

void refuse_totals(const Source& source, const Layout& layout) {
  const std::string_view line = last_table_line(layout.body);
  for (const std::string_view cell : split_cells(line, layout.dialect.delimiter)) {
    if (!is_one_of(lower_case(cell), "total sum mean average")) continue;
    source.fail_at(line, fmt::format("a row headed {} is no point. Remove it", excerpt(cell)));
  }
}

}  // namespace

std::vector<std::string> name_columns(const Source& source, const Layout& layout,
                                      std::size_t rows) {
  refuse_totals(source, layout);
  ColumnHeader header = find_header(layout);
  if (header.axis_count() == 2) {
    const auto absent = std::find(header.axes.begin(), header.axes.end(), -1) - header.axes.begin();
    source.fail_at(header.line, fmt::format("no column is named {0}. Add it, or rename the column "
                                            "that holds {0}",
                                            "xyz"[absent]));
  }
  if (header.axis_count() == 3) fit_header(source, layout, rows, header);
  const Axes axes =
      header.axis_count() == 3 ? header.axes : first_three_numbers(source, layout, header, rows);

  std::vector<std::string> names(layout.columns);
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (!holds_numbers(layout, c)) continue;
    const std::string_view name = c < header.names.size() ? header.names[c] : "";
    const bool usable = !name.empty() && !is_numeric(name) && !is_one_of(lower_case(name), "x y z");
    names[c] = usable ? std::string(name) : unnamed_column(c);
  }
  for (int axis = 0; axis < 3; ++axis) names[axes[axis]] = "xyz"[axis];
  return names;
}

}  // namespace conformesh::io
