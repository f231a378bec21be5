// Works out how a table of delimited text is laid out, from its first lines.
#pragma once

#include "io/cells.hpp"
#include "io/source.hpp"

namespace conformesh::io {

struct Layout {
  Dialect dialect;
  std::string_view preamble;  ///< Titles, comments, column names and a count.
  std::string_view body;      ///< From the first row on.
  std::size_t columns = 0;
  std::vector<Cells> sample;  ///< The first rows that have that many cells.
  std::optional<std::uint64_t> count;
};

Layout find_layout(const Source& source);

/// The value of a line that holds one whole number and nothing else.
std::optional<std::uint64_t> count_on(std::string_view line);

/// A name for each column, among them x, y and z; empty for text, and "column_N" where the file
/// gives none. The body has `rows` rows.
std::vector<std::string> name_columns(const Source& source, const Layout& layout, std::size_t rows);

}  // namespace conformesh::io
