#pragma once

#include "meshing/mesh.hpp"

namespace conformesh {

struct Component {
  Index vertices = 0;
  Index faces = 0;
  Index boundary_edges = 0;
  int boundary_loops = 0;

  int genus() const { return (2 - boundary_loops - vertices + (faces + boundary_edges) / 2) / 2; }
};

/// The connected pieces of a manifold mesh, the one with the most vertices first.
struct Components {
  std::vector<Component> list;
  std::vector<Index> of_vertex;  ///< kNone for a vertex without faces.
};

Components find_components(const Mesh& mesh);
Components find_components(ThreadPool& threads, const Mesh& mesh);

}  // namespace conformesh
