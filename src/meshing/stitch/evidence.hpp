#pragma once

#include "cloud/stars.hpp"
#include "device/job.hpp"
#include "kernels/stitch/agreement.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

/// How much a new face is penalised for each star that does not name it, for tilting against its
/// corners' normals, and for bending against the faces that it touches.
struct Trust {
  double votes, normals, smoothness;
};

/// What the stitcher's host steps know of the cloud.
struct Evidence {
  Evidence(Job& running, const PointTree& searchable, const Stars& stars)
      : job(running),
        tree(searchable),
        rings(running.device(), stars.rings),
        normals(running.device(), stars.normals),
        reaches(running.device(), stars.reaches) {}

  Job& job;
  const PointTree& tree;
  HostView<Ring> rings;
  HostView<Vec3> normals;
  HostView<float> reaches;
  Trust trust{};

  /// How many of a triangle's corners name it in their stars.
  int votes(Index a, Index b, Index c) const {
    return names_triangle(rings[a], b, c) + names_triangle(rings[b], c, a) +
           names_triangle(rings[c], a, b);
  }
  /// Whether a point's star is closed, and each of its triangles named by all three corners.
  bool is_settled(Index v) const {
    const Ring& ring = rings[v];
    for (int slot = 0; slot < ring.size; ++slot) {
      const Index a = ring.neighbour[slot];
      const Index b = ring.after(slot);
      if (a == kNone || b == kNone || votes(v, a, b) < 3) return false;
    }
    return ring.size > 0;
  }
  double reach(Index a, Index b, Index c) const {
    return greater(reaches[a], greater(reaches[b], reaches[c]));
  }
};

}  // namespace conformesh
