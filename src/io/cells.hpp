// The cells of one line of delimited text.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

namespace conformesh::io {

using Cells = std::vector<std::string_view>;

struct Dialect {
  char delimiter = ' ';  ///< A space stands for any run of blanks.
  char decimal_mark = '.';
};

/// In order of preference, where several explain a line equally well.
inline constexpr char kDelimiters[] = {';', '\t', '|', ',', ' '};

/// Whether a line is more than a comment, blanks and bare delimiters.
bool is_table_line(std::string_view line);

/// Without blanks, quotes and a closing comment.
Cells split_cells(std::string_view line, char delimiter);

/// Whether a cell has thousands set off by `mark`, if that is what the mark means: 1,234.
bool may_be_grouped(std::string_view cell, char mark);

/// A number, which may have grouped thousands, or the other decimal mark where that is not in
/// doubt. Empty for text, and for "1,234" when the mark is a point.
std::optional<double> cell_number(std::string_view cell, char decimal_mark);

/// Whether a cell is a number under either decimal mark.
bool is_numeric(std::string_view cell);

/// Whether a cell is empty, or says that it has no value: NA, null.
bool is_missing(std::string_view cell);

/// For x, y and z, the cell that names it ("X", "x (m)", "Easting"), or -1.
std::array<int, 3> axes_named_by(const Cells& names);

}  // namespace conformesh::io
