// Which way round two landmarked clouds face, and whether their landmarks are mirrored.
#pragma once

#include "conformesh/registration.hpp"
#include "device/job.hpp"
#include "kernels/core/vec.hpp"

namespace conformesh {

enum class Handedness { same, opposite, unclear };

/// How well a similarity, with or without a reflection, takes planar points b to a.
struct LandmarkFit {
  Vec2 turn;  ///< A positive multiple of the best rotation without a reflection.
  Handedness handedness;
};

LandmarkFit fit_landmarks(const std::vector<Vec2>& a, const std::vector<Vec2>& b);

/// Whether the target's disk must be reflected to match the source's, given the landmarks in both.
/// Throws InputError if that would turn the target inside out.
bool is_seen_from_behind(const FlattenedCloud& source, const FlattenedCloud& target,
                         const std::vector<Vec2>& a, const std::vector<Vec2>& b);

/// Corners fix the orientation. Throws InputError if the landmarks contradict it, and warns if they
/// suggest that the corners start at different places.
void check_against_corners(Job& job, const FlattenedCloud& source, const FlattenedCloud& target,
                           const std::vector<Vec2>& a, const std::vector<Vec2>& b);

}  // namespace conformesh
