// The options of mesh() and map(). The defaults need no tuning.
#pragma once

#include <optional>
#include <string>

#include "conformesh/execution.hpp"
#include "conformesh/flat.hpp"
#include "conformesh/handles.hpp"
#include "conformesh/sphere.hpp"

namespace conformesh {

/// `automatic` picks by topology: sphere, torus or hyperbolic surface if closed, else the plane.
enum class Domain { automatic, sphere, plane, disk, rectangle, torus, hyperbolic };

/// "auto", "sphere", "plane" and so on.
std::string to_string(Domain domain);

/// The inverse of to_string. Throws InputError on any other name.
Domain parse_domain(const std::string& name);

struct Options {
  Execution execution;
  Domain domain = Domain::automatic;
  std::string method = "auto";  ///< See docs/methods.md.

  bool keep_outliers = false;  ///< Mesh stray far points too.
  bool fill_holes = false;     ///< Close the inner holes of an open surface.
  bool smooth = false;         ///< Return the denoised positions, not the measured ones.
  bool strict = false;         ///< Fail where the self-check would warn.
  bool normals = false;        ///< Fill Result::normals.
  bool curvature = false;      ///< Fill Result::mean_curvature.
  double thin = 0;             ///< If positive, use an even subsample with this spacing.
  std::optional<int> genus;    ///< The genus, where the points leave it in doubt.

  SphereOptions sphere;
  FlatOptions flat;
  HandleOptions handles;
  LatticeOptions lattice;
};

}  // namespace conformesh
