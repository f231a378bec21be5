#pragma once

#include "cloud/stars.hpp"
#include "device/job.hpp"
#include "kernels/stitch/agreement.hpp"
#include "meshing/mesh.hpp"

namespace conformesh {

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

  /// How many of a triangle's corners name it in their stars.
  int votes(Index a, Index b, Index c) const {
    return names_triangle(rings[a], b, c) + names_triangle(rings[b], c, a) +
           names_triangle(rings[c], a, b);
  }
  double reach(Index a, Index b, Index c) const {
    return greater(reaches[a], greater(reaches[b], reaches[c]));
  }
};

}  // namespace conformesh
