// Landmark, corner and boundary files: on each line a row number, or a point to snap.
#include <fmt/core.h>

#include "cloud/point_tree.hpp"
#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/cpu_device.hpp"
#include "io/cells.hpp"
#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace conformesh {
namespace io {
namespace {

struct ListEntry {
  std::string_view line;
  std::vector<double> numbers;  ///< One or three.
};

/// The numbers on a line, after an optional label. Empty if no delimiter gives one or three.
std::vector<double> numbers_on(std::string_view line) {
  for (const std::size_t wanted : {3, 1}) {
    for (const char delimiter : kDelimiters) {
      Cells cells = split_cells(line, delimiter);
      std::erase(cells, "");
      const bool labelled = cells.size() == 4 && cells[0].find_first_of("0123456789+-.") != 0;
      if (labelled) cells.erase(cells.begin());
      if (cells.size() != wanted || !std::all_of(cells.begin(), cells.end(), is_numeric)) continue;
      std::vector<double> numbers;
      for (const std::string_view cell : cells) {
        const bool comma = wanted == 3 && cell.find('.') == cell.npos;
        numbers.push_back(cell_number(cell, comma ? ',' : '.').value_or(NAN));
      }
      return numbers;
    }
  }
  return {};
}

/// If a line names x, y and z, their places among the three numbers.
void read_axis_order(std::string_view line, std::array<int, 3>& order) {
  line.remove_prefix(std::min(line.find_first_not_of("#/% "), line.size()));
  for (const char delimiter : kDelimiters) {
    const std::array<int, 3> axes = axes_named_by(split_cells(line, delimiter));
    if (std::count(axes.begin(), axes.end(), -1) > 0) continue;
    for (int axis = 0; axis < 3; ++axis) {
      order[axis] = (axes[0] < axes[axis]) + (axes[1] < axes[axis]) + (axes[2] < axes[axis]);
    }
  }
}

std::vector<ListEntry> read_entries(const Source& source) {
  std::vector<ListEntry> entries;
  std::array<int, 3> order{0, 1, 2};
  for (std::string_view rest = source.bytes; !rest.empty();) {
    const std::string_view line = take_line(rest);
    std::vector<double> numbers = is_table_line(line) ? numbers_on(line) : std::vector<double>();
    if (numbers.size() == 3) numbers = {numbers[order[0]], numbers[order[1]], numbers[order[2]]};
    if (!numbers.empty()) {
      entries.push_back({line, std::move(numbers)});
      continue;
    }
    if (entries.empty()) read_axis_order(line, order);
    const bool title = entries.empty() && std::none_of(line.begin(), line.end(), is_digit);
    if (title || !is_table_line(line)) continue;
    source.fail_at(line, fmt::format("{} is neither a row number nor x y z. Give one point on each "
                                     "line, and start comments with #",
                                     excerpt(line)));
  }
  if (entries.empty()) source.fail("holds no points. Give a row number, or x y z, on each line");
  const auto is_point = [](const ListEntry& entry) { return entry.numbers.size() == 3; };
  if (entries.size() > 1 && entries[0].numbers == std::vector{entries.size() - 1.0} &&
      std::all_of(entries.begin() + 1, entries.end(), is_point)) {
    source.fail_at(entries[0].line,
                   "ambiguous: this may be a row, or the count of the points below "
                   "it. Remove it, or give its x y z");
  }
  return entries;
}

std::int32_t checked_row(const Source& source, const ListEntry& entry, PointsView points) {
  const double row = entry.numbers[0];
  if (!(row >= 0 && row < static_cast<double>(points.count)) || row != std::floor(row)) {
    source.fail_at(entry.line,
                   fmt::format("{} is not a row of the input, whose {} rows count from 0",
                               excerpt(trim(entry.line)), points.count));
  }
  if (!is_finite(point_at(points, static_cast<std::size_t>(row)))) {
    source.fail_at(entry.line,
                   fmt::format("row {} of the input is not finite. Choose another", row));
  }
  return static_cast<std::int32_t>(row);
}

/// The finite points in a search tree, which on the CPU device the host may search itself.
class Snapper {
 public:
  Snapper(Device& cpu, PointsView points) {
    std::vector<Vec3> finite;
    for (std::size_t row = 0; row < points.count; ++row) {
      const Point p = point_at(points, row);
      if (!is_finite(p)) continue;
      finite.push_back(std::bit_cast<Vec3>(p));
      rows_.push_back(static_cast<Index>(row));
    }
    if (finite.empty()) throw InputError("the input has no finite point to snap to");
    const Mirror unsorted(cpu, std::as_const(finite));
    order_ = spatial_order(cpu, unsorted);
    sorted_ = gather(cpu, unsorted.span(), order_);
    tree_ = std::make_unique<PointTree>(cpu, sorted_);
  }

  /// kNone if the point is so far away that its distances overflow.
  Index nearest_row(Vec3 query) const {
    const TreeSpans& tree = tree_->spans();
    Neighbour nearest[1];
    if (tree.k_nearest(query, tree.leaf_near(query), kNone, 1, nearest) == 0) return kNone;
    return rows_[order_.span()[nearest[0].point]];
  }

 private:
  std::vector<Index> rows_;
  Array<Index> order_;
  Array<Vec3> sorted_;
  std::unique_ptr<PointTree> tree_;
};

/// Decodes the file, and calls `use` with each entry's row, or kNone, and its position.
void for_each_entry(const Source& source, PointsView points, FunctionRef<void(Index, Point)> use) {
  if (points.memory != Memory::host) throw InputError("cannot look up rows in GPU memory");
  std::string storage;
  const Source text{source.name, with_plain_line_ends(to_utf8(source.bytes, storage), storage),
                    source.job};
  for (const ListEntry& entry : read_entries(text)) {
    if (entry.numbers.size() == 1) {
      const Index row = checked_row(text, entry, points);
      use(row, point_at(points, row));
      continue;
    }
    const Point position{entry.numbers[0], entry.numbers[1], entry.numbers[2]};
    if (!is_finite(position)) text.fail_at(entry.line, "this point is not finite. Correct it");
    use(kNone, position);
  }
}

}  // namespace

std::vector<std::int32_t> read_row_list(const Source& source, PointsView points) {
  std::unique_ptr<Snapper> snapper;
  std::vector<std::int32_t> rows;
  for_each_entry(source, points, [&](Index row, Point position) {
    if (row == kNone && !snapper) snapper = std::make_unique<Snapper>(source.job.device(), points);
    rows.push_back(row != kNone ? row : snapper->nearest_row(std::bit_cast<Vec3>(position)));
    if (rows.back() != kNone) return;
    source.fail(fmt::format("point {} is too far from the input to snap. Correct it", rows.size()));
  });
  return rows;
}

}  // namespace io

std::vector<std::int32_t> read_rows(const std::string& path, PointsView points) {
  CpuDevice device(1);
  Job job(device);
  const io::InputFile file(path);
  return io::read_row_list({file.name(), file.bytes(), job}, points);
}

std::vector<Point> read_positions(const std::string& path, PointsView points) {
  CpuDevice device(1);
  Job job(device);
  const io::InputFile file(path);
  std::vector<Point> positions;
  io::for_each_entry({file.name(), file.bytes(), job}, points,
                     [&](Index, Point position) { positions.push_back(position); });
  return positions;
}

}  // namespace conformesh
