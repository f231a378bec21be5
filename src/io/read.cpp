// Tells formats apart by their content. The extension only settles what has no signature: a damaged
// binary STL, and OFF without its keyword.
#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "io/formats.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace conformesh {
namespace io {
namespace {

constexpr std::size_t kHeadBytes = 1 << 16;

struct Reader {
  const char* format = nullptr;
  PointCloud (*read)(const Source&) = nullptr;
};

struct ForeignFormat {
  std::string_view signature;
  const char* message;
};

constexpr ForeignFormat kForeignFormats[] = {
    {"ASTM-E57",
     "is an E57 file. Convert it first: pdal translate IN.e57 OUT.las, or save it as PLY from "
     "CloudCompare"},
    {"\x1F\x8B",
     "is compressed with gzip. Unpack it, or pipe it in: zcat FILE | conformesh mesh -"},
    {"\xFD"
     "7zXZ",
     "is compressed with xz. Unpack it first"},
    {"\x28\xB5\x2F\xFD", "is compressed with zstd. Unpack it first"},
    {"PK\x03\x04", "is a zip archive, a workbook or an .npz. Unpack it, or save it as CSV or .npy"},
    {"glTF", "is glTF, which is written but not read. Export it as PLY or OBJ"},
    {"# vtk DataFile", "is a VTK file. Save it as PLY or CSV from ParaView"},
    {"version https://git-lfs", "is a Git LFS pointer. Fetch the file itself: git lfs pull"},
    {"<", "is HTML or XML, perhaps a web page saved in place of the scan. Get it as PLY or text"},
};

bool is_whole_binary_stl(std::string_view bytes) {
  return bytes.size() > 84 &&
         bytes.size() - 84 == 50 * std::size_t{load<std::uint32_t>(&bytes[80])};
}

/// The first word that is not in a comment, in lower case. Any line end will do.
std::string first_keyword(std::string_view text) {
  for (text = trim(text); text.starts_with('#'); text = trim(text)) {
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
  return lower_case(take_word(text).substr(0, 32));
}

/// Whether some line near the start has this word and then a number.
bool has_numeric_line(std::string_view text, std::string_view keyword) {
  for (text = text.substr(0, kHeadBytes); !text.empty();) {
    std::string_view line = take_line(text);
    if (lower_case(take_word(line)) != keyword) continue;
    const std::string_view word = take_word(line);
    if (to_number(word) || to_number(word, ',')) return true;
  }
  return false;
}

bool is_pcd_header(std::string_view head, std::string_view keyword) {
  const auto has = [&](const char* word) { return head.find(word) != head.npos; };
  return is_one_of(keyword, "version fields") && has("fields") && (has("size") || has("data"));
}

bool is_off_keyword(std::string_view keyword) {
  const std::size_t at = keyword.find("off");
  return at != keyword.npos && keyword.find_first_not_of("stcn4") == at &&
         keyword.find_first_not_of("0123456789", at + 3) == keyword.npos;
}

/// Counts of vertices, faces and edges, with more lines than vertices after them.
bool is_off_without_keyword(const Source& source, std::string_view keyword) {
  if (extension_of(source.name) != "off" || keyword.empty()) return false;
  const auto lines =
      static_cast<double>(std::count(source.bytes.begin(), source.bytes.end(), '\n'));
  const double vertices = to_number(keyword).value_or(0);
  return std::all_of(keyword.begin(), keyword.end(), is_digit) && vertices >= 3 &&
         vertices <= lines;
}

Reader reader_of_text(const Source& source, const std::string& keyword) {
  const std::string_view text = source.bytes;
  if (is_off_keyword(keyword) || is_off_without_keyword(source, keyword)) return {"off", read_off};
  if (text.substr(0, kHeadBytes).find('\0') != text.npos) {
    if (keyword == "solid" || extension_of(source.name) == "stl") return {"stl", read_binary_stl};
    source.fail("is binary, and none of PLY, PCD, LAS, STL and NPY. Convert it to one of them");
  }
  if (keyword.starts_with("solid") && has_numeric_line(text, "vertex"))
    return {"stl", read_ascii_stl};
  if (is_one_of(keyword, "v vn vt mtllib") || has_numeric_line(text, "v")) return {"obj", read_obj};
  return {"text", read_delimited};
}

PointCloud read_with(const Reader& reader, const Source& source) {
  PointCloud cloud = reader.read(source);
  cloud.format = reader.format;
  return cloud;
}

}  // namespace

PointCloud read_any(const Source& source) {
  if (source.bytes.starts_with("LASF")) return read_with({"las", read_las}, source);
  if (source.bytes.starts_with("\x93NUMPY")) return read_with({"npy", read_npy}, source);
  if (is_whole_binary_stl(source.bytes)) return read_with({"stl", read_binary_stl}, source);

  std::string storage;
  Source text{source.name, to_utf8(source.bytes, storage), source.job};
  if (trim(text.bytes).empty()) source.fail("is empty. Check the step that made it");
  for (const ForeignFormat& foreign : kForeignFormats) {
    if (text.bytes.starts_with(foreign.signature)) source.fail(foreign.message);
  }

  const std::string keyword = first_keyword(text.bytes);
  const std::string head = lower_case(text.bytes.substr(0, kHeadBytes));
  const bool ply = keyword == "ply";
  const bool pcd = head.starts_with("# .pcd") || is_pcd_header(head, keyword);
  const bool binary_body =
      (ply || pcd) && (head.find(" binary") != head.npos || head.find("\tbinary") != head.npos);
  if (!binary_body) text.bytes = with_plain_line_ends(text.bytes, storage);
  if (ply) return read_with({"ply", read_ply}, text);
  if (pcd) return read_with({"pcd", read_pcd}, text);
  return read_with(reader_of_text(text, keyword), text);
}

}  // namespace io

PointCloud read_cloud(const std::string& path, const Execution& execution) {
  CpuDevice device(execution.threads);
  Job job(device, execution);
  const Stage stage(job, "read");
  try {
    const io::InputFile file(path);
    PointCloud cloud = io::read_any({file.name(), file.bytes(), job});
    cloud.warnings = job.warnings();
    return cloud;
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(fmt::format(
        "{}: does not fit in memory. Allow more memory, or thin or split the cloud", path));
  }
}

}  // namespace conformesh
