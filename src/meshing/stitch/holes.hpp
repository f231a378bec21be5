// Tells the holes and borders that a scan shows from gaps in its sampling.
#pragma once

#include "meshing/components.hpp"
#include "meshing/stitch/evidence.hpp"
#include "meshing/stitch/front.hpp"

namespace conformesh {

/// The faces from `first_forced` on were forced into the gaps that plausible faces left. Returns
/// those that do not belong: patches that failed to close their gap, that cover a clear hole, or
/// that double a sheet into a closed pillow.
std::vector<Index> faces_over_holes(const Evidence& evidence, const Front& front,
                                    Index first_forced);

/// The face that is longest for its neighbourhood, if it is too long to be the sampling's own.
std::vector<Index> faces_over_widest_gap(const Evidence& evidence, const Mesh& mesh);

/// Which of the holes that the scan clearly shows are closed.
enum class Filling { none, inner, all };

/// The boundary loops to close: the clear holes that `filling` asks for, and mere gaps.
std::vector<std::vector<Index>> loops_to_close(const Evidence& evidence, const Mesh& mesh,
                                               const Components& components, Filling filling);

/// Flags the vertices of gaps that span a clear hole, but run beside another rim all the way, as
/// along a sharp edge around a tunnel. They need zipping, not lids. Empty if there are none.
std::vector<bool> vertices_on_wide_seams(const Evidence& evidence, const Front& front);

}  // namespace conformesh
