// Local solves for harmonic maps into the plane. The graph is a Laplacian; its excess is ignored.
#pragma once

#include "device/job.hpp"
#include "kernels/core/vec.hpp"
#include "solve/graph.hpp"

namespace conformesh {

/// Makes the image harmonic at the listed vertices, and keeps it elsewhere. The unknown is the
/// correction, in units of the part's own residual: the part gets a chart of its own.
void make_harmonic(Job& job, GraphSpans graph, Span<const Index> vertices, Span<Vec2> image);

/// Resolves the crowded parts of a map that is nearly harmonic except at the flagged vertices.
///
/// A tube of length l and radius r shrinks by exp(-l / r), so in a limb the edges fall below the
/// error of any one solve. Those parts are solved again, and the parts of them that are still
/// crowded again, until only the rounding of the image is left. Without crowding it is one pass.
void refine_crowded(Job& job, GraphSpans graph, Span<const std::uint8_t> is_fixed,
                    Span<Vec2> image);

}  // namespace conformesh
