#pragma once

#include "meshing/components.hpp"
#include "meshing/surface.hpp"

namespace conformesh {

/// One Surface for each component of a mesh whose vertices come from the input rows `rows`. A
/// closed one is wound outward, and an open one so that it bulges towards the viewer, or if flat
/// faces up.
std::vector<Surface> split_into_surfaces(Device& device, Mesh mesh, const Components& components,
                                         std::vector<Index> rows, const Placement& placement);

/// Deals per-vertex values out to the components, in order.
template <class T>
std::vector<std::vector<T>> split_by_component(std::vector<T> values,
                                               const Components& components) {
  std::vector<std::vector<T>> parts(components.list.size());
  if (components.list[0].vertices == std::ssize(values)) {
    parts[0] = std::move(values);
    return parts;
  }
  for (std::size_t c = 0; c < parts.size(); ++c) parts[c].reserve(components.list[c].vertices);
  for (std::size_t v = 0; v < values.size(); ++v) {
    if (components.of_vertex[v] != kNone) parts[components.of_vertex[v]].push_back(values[v]);
  }
  return parts;
}

}  // namespace conformesh
