// NumPy's array format, versions 1 to 3. The header is a Python literal, of which a few tokens
// matter: {'descr': '<f8' or [('x', '<f4'), ...], 'fortran_order': False, 'shape': (n, 3)}.
#include <fmt/core.h>

#include <charconv>

#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "io/untyped.hpp"

namespace conformesh::io {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

class PythonLiteral {
 public:
  /// Starts at the value of a key of the header.
  PythonLiteral(const Source& source, std::string_view header, std::string_view key)
      : source_(source) {
    const std::size_t at = header.find(fmt::format("'{}':", key));
    if (at == header.npos) fail();
    rest_ = header.substr(at + key.size() + 3);
  }

  /// Skips blanks and commas, and then `token` if it is next.
  bool accept(std::string_view token) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" ,"), rest_.size()));
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail();
  }

  std::string_view string() {
    expect("'");
    const std::string_view text = rest_.substr(0, rest_.find('\''));
    rest_.remove_prefix(text.size());
    expect("'");
    return text;
  }

  /// The numbers of a tuple whose opening bracket has been read.
  std::vector<std::uint64_t> numbers() {
    std::vector<std::uint64_t> all;
    while (!accept(")")) {
      const auto [end, error] =
          std::from_chars(rest_.data(), rest_.data() + rest_.size(), all.emplace_back());
      if (error != std::errc()) fail();
      rest_.remove_prefix(end - rest_.data());
      accept("L");
    }
    return all;
  }

  [[noreturn]] void fail() const {
    source_.fail(
        "the NPY header is damaged, or the array does not hold plain numbers. Save an "
        "array of shape (n, 3) with numpy.save");
  }

 private:
  const Source& source_;
  std::string_view rest_;
};

/// From a type such as "<f8". Types that are no plain numbers get their size and are not valid.
Encoding npy_encoding(PythonLiteral& literal) {
  const std::string_view type = literal.string();
  std::uint16_t size = 0;
  if (type.size() < 3) literal.fail();
  std::from_chars(type.data() + 2, type.data() + type.size(), size);
  if (size == 0 || type[1] == 'O') literal.fail();
  return {type[1] == 'b' ? 'u' : type[1], type[1] == 'U' ? 4U * size : size, type[0] == '>'};
}

std::uint64_t product_of(std::span<const std::uint64_t> shape) {
  std::uint64_t product = 1;
  for (const std::uint64_t extent : shape) product = saturated_product(product, extent);
  return product;
}

PointCloud read_npy_records(const Source& source, PythonLiteral& descr, std::uint64_t rows,
                            std::string_view body) {
  std::vector<Field> fields;
  std::size_t stride = 0;
  while (descr.accept("(")) {
    const std::string name(descr.string());
    const Encoding encoding = npy_encoding(descr);
    const std::uint64_t count = descr.accept("(") ? product_of(descr.numbers()) : 1;
    descr.expect(")");
    if (count > source.bytes.size()) descr.fail();
    if (encoding.is_valid() && count == 1) fields.push_back({name, encoding, stride});
    if (encoding.is_valid() && count == 3 && is_one_of(name, "xyz pos position point points")) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        fields.push_back({std::string(1, "xyz"[axis]), encoding, stride + axis * encoding.size});
      }
    }
    stride += count * encoding.size;
  }
  descr.expect("]");
  if (stride == 0) descr.fail();
  if (body.size() / stride < rows) source.fail_truncated(rows, body.size() / stride);
  for (Field& field : fields) field.stride = stride;
  return read_fields(source, body, fields, rows);
}

PointCloud read_npy_matrix(const Source& source, Encoding encoding,
                           const std::vector<std::uint64_t>& shape, bool by_column,
                           std::string_view body) {
  constexpr std::size_t kMostColumns = 32;
  std::uint64_t columns = shape.size() >= 2 ? shape.back() : 0;
  std::uint64_t rows = shape.size() >= 2 ? product_of({shape.data(), shape.size() - 1}) : 0;
  if (shape.size() == 2 && rows == 3 && columns > kMostColumns) {
    std::swap(rows, columns);
    by_column = !by_column;
  }
  if (columns < 3 || columns > kMostColumns) {
    std::string extents;
    for (const std::uint64_t extent : shape) extents += fmt::format("{},", extent);
    source.fail(
        fmt::format("an array of shape ({}) is not a list of points. Save one of shape "
                    "(n, 3), with any properties in further columns",
                    extents));
  }
  const std::size_t found = body.size() / (columns * encoding.size);
  if (found < rows) source.fail_truncated(rows, found);
  std::vector<Field> fields;
  fields.reserve(columns);
  for (std::size_t c = 0; c < columns; ++c) {
    fields.push_back({c < 3 ? std::string(1, "xyz"[c]) : unnamed_column(c), encoding,
                      c * encoding.size * (by_column ? rows : 1),
                      encoding.size * (by_column ? 1 : columns)});
  }
  PointCloud cloud = read_fields(source, body, fields, rows);
  recognise_columns(cloud);
  return cloud;
}

}  // namespace

PointCloud read_npy(const Source& source) {
  const std::string_view bytes = source.bytes;
  const char* truncated = "the NPY header is truncated. Copy the file again";
  if (bytes.size() < 12) source.fail(truncated);
  const bool first_version = bytes[kNpyMagic.size()] == 1;
  const std::size_t start = first_version ? 10 : 12;
  const std::size_t length =
      first_version ? load<std::uint16_t>(&bytes[8]) : load<std::uint32_t>(&bytes[8]);
  if (start + length > bytes.size()) source.fail(truncated);
  const std::string_view header = bytes.substr(start, length);
  const std::string_view body = bytes.substr(start + length);

  PythonLiteral extents(source, header, "shape");
  extents.expect("(");
  const std::vector<std::uint64_t> shape = extents.numbers();
  PythonLiteral descr(source, header, "descr");
  if (descr.accept("[")) return read_npy_records(source, descr, product_of(shape), body);
  const Encoding encoding = npy_encoding(descr);
  if (!encoding.is_valid()) descr.fail();
  const bool by_column = PythonLiteral(source, header, "fortran_order").accept("True");
  return read_npy_matrix(source, encoding, shape, by_column, body);
}

void write_npy(Job& job, const Table& table, OutputFile& file) {
  constexpr const char* kTypes[] = {"|i1", "|u1", "<i2", "<u2", "<i4", "<u4", "<f4", "<f8"};
  std::string header = "{'descr': [";
  for (const Column& column : table.columns) {
    header += fmt::format("('{}', '{}'), ", column.name, kTypes[static_cast<int>(column.type)]);
  }
  header += fmt::format("], 'fortran_order': False, 'shape': ({},), }}", table.vertex_count());
  header.append(63 - (12 + header.size()) % 64, ' ').push_back('\n');  // Aligns the data.

  std::string start(kNpyMagic);
  append_bytes(start, std::array<char, 2>{2, 0});
  append_bytes(start, static_cast<std::uint32_t>(header.size()));
  file.write(start + header);
  write_records(job, table.columns, table.vertex_count(), file);
}

}  // namespace conformesh::io
