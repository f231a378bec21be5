// Tables of text: .xyz, .pts, .csv, .asc, .txt, .pwn.
#include <fmt/core.h>

#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/layout.hpp"
#include "io/text.hpp"
#include "io/untyped.hpp"

namespace conformesh::io {
namespace {

class RowParser {
 public:
  RowParser(const Source& source, const Layout& layout, const std::vector<Heading>& headings,
            CloudBuilder& builder)
      : source_(source), layout_(layout), headings_(headings), builder_(builder) {}

  void operator()(std::size_t row, std::string_view line) const {
    if (!parse_plain(row, line)) parse_cells(row, line);
  }

 private:
  /// The quick way, for a line of plain numbers and nothing else.
  bool parse_plain(std::size_t row, std::string_view line) const {
    const auto [delimiter, decimal_mark] = layout_.dialect;
    if (delimiter == decimal_mark) return false;
    const auto skip_padding = [&, tabs = delimiter != '\t'] {
      while (line.starts_with(' ') || (tabs && line.starts_with('\t'))) line.remove_prefix(1);
    };
    skip_padding();
    for (std::size_t c = 0; c < layout_.columns; ++c) {
      double value = 0;
      if (!take_plain_number(line, value, decimal_mark)) return false;
      builder_.set(c, row, value);
      const std::size_t left = line.size();
      skip_padding();
      if (c + 1 == layout_.columns) break;
      if (delimiter == ' ' ? line.size() == left : !line.starts_with(delimiter)) return false;
      if (delimiter != ' ') line.remove_prefix(1);
      skip_padding();
    }
    return line.empty();
  }

  void parse_cells(std::size_t row, std::string_view line) const {
    Cells cells = split_cells(line, layout_.dialect.delimiter);
    while (cells.size() > layout_.columns && cells.back().empty()) cells.pop_back();
    // Text after the last number may be left out, or hold the delimiter.
    std::size_t needed = layout_.columns;
    while (!builder_.wants(needed - 1)) --needed;
    const bool too_many = cells.size() > layout_.columns && is_numeric(cells[needed]);
    if (cells.size() < needed || too_many) {
      source_.fail_at(line, fmt::format("{} has {} columns, but the first rows have {}. Correct or "
                                        "remove the line; if it is the last, the file may be "
                                        "truncated",
                                        excerpt(line), cells.size(), layout_.columns));
    }
    for (std::size_t c = 0; c < needed; ++c) {
      if (builder_.wants(c)) builder_.set(c, row, value_of(cells[c], headings_[c].name));
    }
  }

  double value_of(std::string_view cell, const std::string& name) const {
    const char decimal_mark = layout_.dialect.decimal_mark;
    if (const std::optional<double> number = cell_number(cell, decimal_mark)) return *number;
    if (is_missing(cell)) return NAN;
    if (is_numeric(cell)) {
      source_.fail_at(cell, fmt::format("{} is ambiguous where the decimal mark is '{}'. Save the "
                                        "file without thousands separators",
                                        excerpt(cell), decimal_mark));
    }
    if (is_one_of(name, "x y z")) {
      source_.fail_at(cell,
                      fmt::format("{} is not a number. Correct or remove the line", excerpt(cell)));
    }
    source_.warn(
        fmt::format("some values of {} are not numbers, and were left out", excerpt(name)));
    return NAN;
  }

  const Source& source_;
  const Layout& layout_;
  const std::vector<Heading>& headings_;
  CloudBuilder& builder_;
};

/// A .pts file has a count before each of its scans.
void check_counts(const Source& source, std::string_view body, std::uint64_t promised,
                  std::size_t rows) {
  if (promised == rows) return;
  while (!body.empty()) promised += count_on(take_line(body)).value_or(0);
  if (promised > rows) {
    source.fail(
        fmt::format("its count line promises {} points, but it holds only {}. If it is not "
                    "truncated, correct or remove that line",
                    promised, rows));
  }
  if (promised < rows) {
    source.warn(fmt::format("its count line says {} points, but all {} were read", promised, rows));
  }
}

void write_delimited(Job& job, const Table& table, char delimiter, OutputFile& file) {
  file.write_items(job, table.vertex_count(), [&](std::size_t first, std::size_t last, auto& out) {
    for (std::size_t v = first; v < last; ++v) {
      for (const Column& column : table.columns) {
        append_value(out, column, v);
        out += delimiter;
      }
      out.back() = '\n';
    }
  });
}

std::string names_line(const Table& table, char delimiter) {
  std::string line;
  for (const Column& column : table.columns) line += column.name + delimiter;
  line.back() = '\n';
  return line;
}

}  // namespace

PointCloud read_delimited(const Source& source) {
  const Layout layout = find_layout(source);
  const auto is_row = [&](std::string_view line) {
    return is_table_line(line) && !(layout.count && count_on(line));
  };
  const Rows rows(source.job, layout.body, is_row);
  if (layout.count) check_counts(source, layout.body, *layout.count, rows.size());

  std::vector<Heading> headings;
  for (std::string& name : name_columns(source, layout, rows.size())) {
    headings.push_back({std::move(name)});
  }
  if (rows.size() > layout.body.size() / layout.columns + 1) {
    source.fail_at(layout.body, "most lines have fewer columns than this one. Export it again");
  }
  CloudBuilder builder(source, headings, rows.size());
  rows.parse(0, rows.size(), RowParser(source, layout, headings, builder));
  PointCloud cloud = builder.finish();
  recognise_columns(cloud);
  narrow_whole_numbers(cloud);
  return cloud;
}

void write_csv(Job& job, const Table& table, OutputFile& file) {
  file.write(names_line(table, ','));
  write_delimited(job, table, ',', file);
}

void write_xyz(Job& job, const Table& table, OutputFile& file) {
  if (table.columns.size() > 3) file.write("# " + names_line(table, ' '));
  write_delimited(job, table, ' ', file);
}

}  // namespace conformesh::io
