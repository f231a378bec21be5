// How plausible a new face on the front is.
#pragma once

#include "meshing/stitch/evidence.hpp"
#include "meshing/stitch/front.hpp"

namespace conformesh {

/// A face on the edge of the node `base`.
struct Proposal {
  Index base = kNone;
  Index vertex = kNone;  ///< Its apex.
  Index node = kNone;    ///< The node at the apex, or kNone if that vertex has none.
};

struct FaceCost {
  double choice = HUGE_VAL;  ///< Ranks the faces on one edge. On a plane the Delaunay face wins.
  double order = HUGE_VAL;   ///< Ranks faces on different edges: small and smooth ones come first.
  double length = 0;         ///< The longest new edge, in neighbourhood radii.
  bool continues = false;    ///< It carries on some sheet that it touches, and overlaps none.
  bool certain = false;      ///< Three stars name it, and it continues every sheet smoothly.
};

/// May stop early, with an infinite choice, once the face cannot rank below `to_beat`.
FaceCost face_cost(const Evidence& evidence, const Front& front, const Proposal& face,
                   double to_beat);

}  // namespace conformesh
