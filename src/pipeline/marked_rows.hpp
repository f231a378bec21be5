// The input rows that a user marks as a boundary or as corners.
#pragma once

#include "pipeline/jobs.hpp"

namespace conformesh {

/// Throws InputError if a marked row is not a row of the input.
void check_marked_rows(const FlatOptions& options, std::size_t input_rows);

/// Moves the surface that holds the most of these rows to the front, and returns them with each row
/// that was set aside replaced by that surface's nearest.
std::vector<Index> focus_on_rows(Job& job, PointsView points, Reconstruction& scan,
                                 std::vector<Index> rows);

/// Cuts the surface that holds the boundary along it.
void apply_boundary(Job& job, PointsView points, Reconstruction& scan,
                    const std::vector<Index>& boundary);

}  // namespace conformesh
