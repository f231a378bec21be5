// Dense correspondence and shape distance between landmarked open scans, after Meng, Choi and Lui,
// "TEMPO: feature-endowed Teichmüller extremal mappings of point clouds" (2016).
//
// Both clouds are mapped conformally onto rectangles. Of all maps between these that match the
// landmarks, the Teichmüller map has the least distortion, and has it evenly: |mu| is a constant
// k. The distance is artanh k.
//
// A cloud must sample one open surface without handles; its inner holes are filled. The functions
// throw InputError for landmarks, corners or options that make no sense, ComputeError when there
// is no valid map, BackendError and Cancelled.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "conformesh/mesh.hpp"

namespace conformesh {

/// Landmarks and corners are positions, which snap to the nearest point of the surface.
struct LandmarkedCloud {
  PointsView points;
  std::vector<Point> landmarks;
  /// None, or four in order along the boundary. None: they are derived from the landmarks.
  std::vector<Point> corners;
  std::string name;  ///< For messages; optional.
};

struct RegistrationOptions {
  Execution execution;
  std::string method = "auto";  ///< "quadratic-differential" (the default) or "tempo".
  std::optional<double> gamma;  ///< "tempo": the weight of the second-order term; default 0.5.
};

struct Registration {
  /// The source's mesh. Its `points` lie on the target, and its `map` in the target's rectangle.
  Result mesh;
  std::vector<double> mu;  ///< |mu| at each vertex.
  double distance = 0;
  double mean_mu = 0;
  double variance_mu = 0;
  double landmark_error = 0;  ///< The largest miss, in the target's units.
  std::int64_t folds = 0;     ///< Faces that the map flips or collapses.
  int iterations = 0;
};

/// Finds the position on the target of each point of the source.
Registration register_clouds(const LandmarkedCloud& source, const LandmarkedCloud& target,
                             const RegistrationOptions& options = {});

std::string to_json(const Registration& registration);

/// A cloud with its conformal map: plain data, to be compared with many others.
struct FlattenedCloud {
  std::string name;
  std::vector<Point> points;
  std::vector<std::int32_t> source_index;  ///< The input row of each vertex.
  std::vector<Point> map;                  ///< The third coordinate is 0.
  std::vector<std::int32_t> boundary;      ///< Vertex numbers.
  std::vector<std::int32_t> landmarks;     ///< Vertex numbers.
  double modulus = 0;  ///< The map fills [0, 1] x [0, modulus], or the unit disk if this is 0.
  Point normal{};      ///< The mean normal, on the side from which the map is seen.
  double bulge = 0;    ///< Mean height over the boundary along `normal`, relative to the size.
  std::vector<std::string> warnings;
};

FlattenedCloud flatten(const LandmarkedCloud& cloud, const Execution& execution = {});

struct ShapeDistance {
  double distance = 0;
  std::vector<std::string> warnings;
};

/// The distance alone. It does not depend on which cloud comes first.
ShapeDistance shape_distance(const FlattenedCloud& a, const FlattenedCloud& b,
                             const RegistrationOptions& options = {});

struct DistanceTable {
  std::vector<std::string> names;
  std::vector<std::string> labels;  ///< None, or one for each name; "" means unlabelled.
  std::vector<double> distances;    ///< Row by row, symmetric; NaN where a pair failed.
  std::vector<Point> mds;           ///< Classical scaling; NaN for a cloud without any distance.
  std::optional<double> accuracy;   ///< Share of labelled clouds whose nearest has their label.
  std::int64_t resumed_pairs = 0;   ///< Taken from an earlier run.
  std::vector<std::string> failures;
  std::vector<std::string> warnings;
};

/// Fills `mds` and `accuracy` from the distances and labels.
void summarise(DistanceTable& table);

/// Compares all clouds of `list`, a CSV file of cloud file, landmark file and optional label.
/// Writes the matrix to `output` (D.csv) and the MDS coordinates beside it (D.mds.csv). Finished
/// pairs are kept in D.csv.resume, and are not computed again while their files are unchanged. A
/// cloud or pair that fails is listed in `failures`, and its cells are empty.
DistanceTable distances(const std::string& list, const std::string& output,
                        const RegistrationOptions& options = {});

std::string to_json(const DistanceTable& table);

}  // namespace conformesh
