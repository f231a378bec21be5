// Landmark, corner and boundary files.
#include <fmt/core.h>

#include "device/cpu_device.hpp"
#include "io/cloud_builder.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"

namespace conformesh {

std::vector<std::int32_t> read_rows(const std::string& path, PointsView points) {
  CpuDevice device(1);
  Job job(device);
  const io::InputFile file(path);
  const io::Source source{file.name(), file.bytes(), job};
  std::vector<std::int32_t> rows;
  for (std::string_view rest = source.bytes; !rest.empty();) {
    std::string_view line = io::take_line(rest);
    if (!io::kHasContent(line)) continue;
    const double first = io::take_number(source, line);
    if (!io::kHasContent(line)) {
      if (!(first >= 0 && first < points.count)) source.fail_at(line, "there is no such row");
      rows.push_back(static_cast<std::int32_t>(first));
      continue;
    }
    const Point p{first, io::take_number(source, line), io::take_number(source, line)};
    double least = HUGE_VAL;
    rows.push_back(0);
    for (std::size_t row = 0; row < points.count; ++row) {
      const Point q = io::point_at(points, row);
      const double distance = std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
      if (!(distance < least)) continue;
      least = distance;
      rows.back() = static_cast<std::int32_t>(row);
    }
  }
  return rows;
}

}  // namespace conformesh
