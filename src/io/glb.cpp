// Binary glTF 2.0: a JSON chunk that describes one primitive, then one buffer with each attribute
// after the other and the triangles last. All its numbers are floats, so coordinates far from the
// origin are stored relative to the node's translation.
#include <fmt/core.h>

#include <functional>
#include <map>

#include "conformesh/error.hpp"
#include "io/appearance.hpp"
#include "io/cloud_builder.hpp"
#include "io/formats.hpp"
#include "io/text.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh::io {
namespace {

constexpr int kGltfByte = 5121;
constexpr int kGltfInt = 5125;
constexpr int kGltfFloat = 5126;

using Triangle = std::array<std::int32_t, 3>;

/// A vertex of the file: one of the table's, with its texture moved by whole periods.
struct GltfVertex {
  std::size_t vertex = 0;
  std::array<int, 2> shift{};
  bool operator<(const GltfVertex& other) const {
    return std::pair(vertex, shift) < std::pair(other.vertex, other.shift);
  }
};

/// Where the texture wraps, triangles across the seam get copies of their vertices on the far side.
class Seam {
 public:
  Seam(const Table& table, const Texture& texture) : vertices_(table.vertex_count()) {
    if (!texture.wraps(0)) return;
    std::vector<std::array<float, 2>> places(vertices_);
    for (std::size_t v = 0; v < vertices_; ++v) {
      const auto [s, t] = texture[v];
      places[v] = {static_cast<float>(s), static_cast<float>(t)};
    }
    for (std::size_t t = 0; t < table.triangle_count(); ++t) {
      const Triangle whole = table.triangle(t);
      Triangle cut = whole;
      for (std::int32_t& corner : cut) {
        GltfVertex copy{static_cast<std::size_t>(corner)};
        for (int axis = 0; axis < 2 && texture.wraps(axis); ++axis) {
          for (const std::int32_t other : whole) {
            if (places[other][axis] - places[corner][axis] > 0.5) copy.shift[axis] = 1;
          }
        }
        if (copy.shift != std::array{0, 0}) corner = number_of(copy);
      }
      if (cut != whole) cut_triangles_[t] = cut;
    }
  }

  std::size_t vertex_count() const { return vertices_ + copies_.size(); }
  GltfVertex vertex(std::size_t v) const {
    return v < vertices_ ? GltfVertex{v} : copies_[v - vertices_];
  }
  Triangle triangle(const Table& table, std::size_t t) const {
    const auto cut = cut_triangles_.find(t);
    return cut == cut_triangles_.end() ? table.triangle(t) : cut->second;
  }

 private:
  std::int32_t number_of(const GltfVertex& copy) {
    const auto [entry, added] = numbers_.emplace(copy, static_cast<std::int32_t>(vertex_count()));
    if (added) copies_.push_back(copy);
    return entry->second;
  }

  std::size_t vertices_;
  std::vector<GltfVertex> copies_;
  std::map<GltfVertex, std::int32_t> numbers_;
  std::map<std::size_t, Triangle> cut_triangles_;
};

struct GltfAttribute {
  std::string name;
  std::string description;  ///< The accessor's JSON members that give its type.
  std::size_t bytes;
  std::function<void(const GltfVertex&, std::string&)> append;
};

std::string gltf_type(int component, const char* shape) {
  return fmt::format(R"("componentType":{},"type":"{}")", component, shape);
}

GltfAttribute gltf_positions(const Table& table, const Point& origin) {
  const auto position = [&table, origin](std::size_t v) {
    const Point p = point_at(table.positions, v);
    return std::array{static_cast<float>(p[0] - origin[0]), static_cast<float>(p[1] - origin[1]),
                      static_cast<float>(p[2] - origin[2])};
  };
  Box box;
  for (std::size_t v = 0; v < table.vertex_count(); ++v) {
    const auto [x, y, z] = position(v);
    if (!is_finite({x, y, z})) throw InputError("glTF holds only finite floats. Write PLY");
    box.add({x, y, z});
  }
  return {"POSITION",
          fmt::format(R"({},"min":[{},{},{}],"max":[{},{},{}])", gltf_type(kGltfFloat, "VEC3"),
                      box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z),
          12,
          [position](const GltfVertex& at, auto& out) { append_bytes(out, position(at.vertex)); }};
}

GltfAttribute gltf_floats(std::string name, std::span<const Column> columns) {
  return {std::move(name), gltf_type(kGltfFloat, columns.size() == 3 ? "VEC3" : "SCALAR"),
          4 * columns.size(), [columns](const GltfVertex& at, std::string& out) {
            for (const Column& part : columns)
              append_bytes(out, static_cast<float>(part[at.vertex]));
          }};
}

std::vector<GltfAttribute> gltf_attributes(const Table& table, const Point& origin,
                                           const Texture& texture) {
  std::vector<GltfAttribute> all{gltf_positions(table, origin)};
  if (!table.normals().empty()) all.push_back(gltf_floats("NORMAL", table.normals()));
  if (!texture.empty()) {
    // glTF's second coordinate runs downwards.
    all.push_back({"TEXCOORD_0", gltf_type(kGltfFloat, "VEC2"), 8,
                   [&texture](const GltfVertex& at, std::string& out) {
                     const auto [s, t] = texture[at.vertex];
                     append_bytes(out, static_cast<float>(s + at.shift[0]));
                     append_bytes(out, static_cast<float>(1 - t - at.shift[1]));
                   }});
  }
  const Colours colours(table);
  if (!colours.empty()) {
    all.push_back(
        {"COLOR_0", gltf_type(kGltfByte, "VEC4") + R"(,"normalized":true)", 4,
         [colours](const GltfVertex& at, auto& out) { append_bytes(out, colours[at.vertex]); }});
  }
  for (std::size_t c = 3; c < table.columns.size(); ++c) {
    const Column& column = table.columns[c];
    if (c < table.first_property && column.name != "source_index") continue;
    if (!colours.empty() && is_one_of(column.name, "red green blue alpha")) continue;
    all.push_back(gltf_floats("_" + column.name, {&column, 1}));
  }
  return all;
}

std::string gltf_json(const std::vector<GltfAttribute>& attributes, std::size_t vertices,
                      std::size_t triangles, const Point& origin, std::size_t& buffer_bytes) {
  std::string accessors, views, names;
  int count = 0;
  const auto add_view = [&](const std::string& type, std::size_t items, std::size_t item_bytes,
                            int target) {
    const char* comma = count == 0 ? "" : ",";
    accessors += fmt::format(R"({}{{"bufferView":{},"count":{},{}}})", comma, count, items, type);
    views += fmt::format(R"({}{{"buffer":0,"byteOffset":{},"byteLength":{},"target":{}}})", comma,
                         buffer_bytes, items * item_bytes, target);
    buffer_bytes += items * item_bytes;
    return count++;
  };
  constexpr int kVertexBuffer = 34962;
  constexpr int kIndexBuffer = 34963;
  for (const GltfAttribute& attribute : attributes) {
    const int accessor = add_view(attribute.description, vertices, attribute.bytes, kVertexBuffer);
    names += fmt::format(R"({}"{}":{})", accessor == 0 ? "" : ",", attribute.name, accessor);
  }
  const std::string drawing =
      triangles == 0
          ? R"("mode":0)"
          : fmt::format(R"("mode":4,"indices":{})",
                        add_view(gltf_type(kGltfInt, "SCALAR"), 3 * triangles, 4, kIndexBuffer));
  return fmt::format(
      R"({{"asset":{{"version":"2.0","generator":"conformesh"}},"scene":0,)"
      R"("scenes":[{{"nodes":[0]}}],"nodes":[{{"mesh":0,"translation":[{},{},{}]}}],)"
      R"("materials":[{{"doubleSided":true,"pbrMetallicRoughness":{{"metallicFactor":0}}}}],)"
      R"("meshes":[{{"primitives":[{{"attributes":{{{}}},"material":0,{}}}]}}],)"
      R"("accessors":[{}],"bufferViews":[{}],"buffers":[{{"byteLength":{}}}]}})",
      origin[0], origin[1], origin[2], names, drawing, accessors, views, buffer_bytes);
}

}  // namespace

void write_glb(Job& job, const Table& table, OutputFile& file) {
  if (table.vertex_count() == 0) throw InputError("glTF cannot hold an empty mesh. Write PLY");
  Point origin{0, 0, 0};
  if (!fits_floats(table.positions)) {
    origin = point_at(table.positions, 0);
    job.warn(
        "glTF has only single precision, which cannot hold these coordinates, so they are "
        "stored relative to the node's translation. Not every program keeps that exact; PLY "
        "does");
  }
  const Texture texture(table);
  const Seam seam(table, texture);
  const std::vector<GltfAttribute> attributes = gltf_attributes(table, origin, texture);
  std::size_t buffer_bytes = 0;
  std::string json =
      gltf_json(attributes, seam.vertex_count(), table.triangle_count(), origin, buffer_bytes);
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const std::size_t file_bytes = 12 + 8 + json.size() + 8 + buffer_bytes;
  if (file_bytes > UINT32_MAX) throw InputError("a glTF file holds at most 4 GB. Write PLY");

  std::string header = "glTF";
  for (const std::size_t word : {std::size_t{2}, file_bytes, json.size()}) {
    append_bytes(header, static_cast<std::uint32_t>(word));
  }
  append_bytes(header += "JSON" + json, static_cast<std::uint32_t>(buffer_bytes));
  file.write(header.append("BIN\0", 4));
  for (const GltfAttribute& attribute : attributes) {
    file.write_items(job, seam.vertex_count(), [&](std::size_t first, std::size_t last, auto& out) {
      for (std::size_t v = first; v < last; ++v) attribute.append(seam.vertex(v), out);
    });
  }
  file.write_items(job, table.triangle_count(),
                   [&](std::size_t first, std::size_t last, auto& out) {
                     for (std::size_t t = first; t < last; ++t)
                       append_bytes(out, seam.triangle(table, t));
                   });
}

}  // namespace conformesh::io
