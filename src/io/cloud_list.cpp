#include "io/cloud_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "conformesh/error.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace conformesh::io {
namespace {

/// Spreadsheets write semicolons where the decimal mark is a comma.
char list_delimiter(std::string_view line) {
  for (const char delimiter : {'\t', ';'}) {
    if (line.find(delimiter) < line.find(',')) return delimiter;
  }
  return ',';
}

/// The fields of one line, with quotes as in RFC 4180. None if a quote is left open.
std::vector<std::string> list_fields(std::string_view line, char delimiter) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    std::string& field = fields.back();
    if (quoted && line.substr(i, 2) == "\"\"") {
      field += line[i++];
    } else if (line[i] == '"' && (quoted || trim(field).empty())) {
      quoted = !quoted;
    } else if (line[i] == delimiter && !quoted) {
      fields.emplace_back();
    } else {
      field += line[i];
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  return quoted ? std::vector<std::string>() : fields;
}

bool path_exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

std::string beside_list(const std::string& list, const std::string& path) {
  const std::filesystem::path folder = std::filesystem::path(list).parent_path();
  const std::filesystem::path beside = (folder.empty() && path == "-" ? "." : folder) / path;
  return path != "-" && !path_exists(beside) && path_exists(path) ? path : beside.string();
}

/// Column titles are words that name no file.
bool is_list_header(const std::vector<std::string>& fields, const ListedCloud& entry) {
  return (fields[0] + fields[1]).find_first_of("./") == std::string::npos &&
         !path_exists(entry.cloud_path) && !path_exists(entry.landmark_path);
}

std::string number_cell(double value) {
  return std::isfinite(value) ? fmt::format(",{:.9g}", value) : ",";
}

}  // namespace

std::vector<ListedCloud> read_cloud_list(const std::string& path) {
  const InputFile file(path);
  std::string storage;
  std::string_view rest = with_plain_line_ends(to_utf8(file.bytes(), storage), storage);
  if (rest.find('\0') != std::string_view::npos) {
    throw InputError(fmt::format("{}: this is not text; save the list as CSV", file.name()));
  }
  std::vector<ListedCloud> clouds;
  char delimiter = 0;
  for (int number = 1; !rest.empty(); ++number) {
    const std::string_view line = take_line(rest);
    if (!kHasContent(line) || line.find_first_not_of(",; \t") == std::string_view::npos) continue;
    const bool first = delimiter == 0;
    if (first) delimiter = list_delimiter(line);
    std::vector<std::string> fields = list_fields(line, delimiter);
    while (!fields.empty() && fields.back().empty()) fields.pop_back();
    if (fields.size() < 2 || fields.size() > 3 || fields[0].empty() || fields[1].empty()) {
      throw InputError(fmt::format(
          "{}, line {}: expected a cloud file, a landmark file and an optional label; separate "
          "them by commas, and put a name that has one in quotes",
          file.name(), number));
    }
    fields.resize(3);
    ListedCloud entry{fields[0], beside_list(path, fields[0]), beside_list(path, fields[1]),
                      fields[2]};
    if (!first || !is_list_header(fields, entry)) clouds.push_back(std::move(entry));
  }
  if (clouds.size() < 2) {
    throw InputError(
        fmt::format("{}: there is no pair to compare; list at least two clouds", file.name()));
  }
  return clouds;
}

std::string spreadsheet_text(const std::string& text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  const bool number = std::any_of(text.begin(), text.end(), is_digit) &&
                      text.find_first_not_of("0123456789.,:/+-eE%$ ") == std::string::npos &&
                      text.find_first_of("eE") != 0;
  std::string field = formula || number ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field.find_first_of(",;\"\t\r\n") == std::string::npos ? field : '"' + field + '"';
}

std::string matrix_csv(const DistanceTable& table) {
  const std::size_t count = table.names.size();
  std::string text = "name";
  for (const std::string& name : table.names) text += ',' + spreadsheet_text(name);
  for (std::size_t i = 0; i < count; ++i) {
    text += '\n' + spreadsheet_text(table.names[i]);
    for (std::size_t j = 0; j < count; ++j) text += number_cell(table.distances[i * count + j]);
  }
  return text + '\n';
}

std::string mds_csv(const DistanceTable& table) {
  std::string text = "name,label,mds_1,mds_2,mds_3";
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    text += '\n' + spreadsheet_text(table.names[i]) + ',';
    if (!table.labels.empty()) text += spreadsheet_text(table.labels[i]);
    for (const double coordinate : table.mds[i]) text += number_cell(coordinate);
  }
  return text + '\n';
}

}  // namespace conformesh::io
