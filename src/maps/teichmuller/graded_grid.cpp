// The corners of a quadtree whose cells are no larger than a share of their distance to a landmark.
#include "maps/teichmuller/graded_grid.hpp"

#include <algorithm>
#include <utility>

namespace conformesh {
namespace {

constexpr double kCellsAcross = 40;     ///< Of a square, before any cell is split.
constexpr int kFinestPerCoarse = 4096;  ///< Node numbers count cells of the finest level.

/// The largest cell size over the distance to a landmark. A Newton step costs the number of cells
/// times the square of the number of landmarks, so many landmarks get fewer cells each.
double grading_for(std::size_t landmarks) {
  return std::clamp(0.1 * std::sqrt(static_cast<double>(landmarks)), 0.35, 0.8);
}

class GradedQuadtree {
 public:
  explicit GradedQuadtree(const MarkedRectangle& rectangle)
      : rectangle_(rectangle),
        grading_(grading_for(rectangle.landmarks.size())),
        columns_(nodes_along(1 / std::sqrt(rectangle.height))),
        rows_(nodes_along(std::sqrt(rectangle.height))) {
    for (const Vec2 landmark : rectangle.landmarks) {
      finest_.push_back(std::min(size_of(kFinestPerCoarse) / 7, clearance(landmark) / 12));
    }
    for (int row = 0; row < rows_; row += kFinestPerCoarse) {
      for (int column = 0; column < columns_; column += kFinestPerCoarse) {
        visit(row, column, kFinestPerCoarse);
      }
    }
    std::sort(nodes_.begin(), nodes_.end());
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
  }

  std::vector<Vec2> points() const {
    std::vector<Vec2> all = rectangle_.landmarks;
    for (const auto& [row, column] : nodes_) {
      if (!crowds_landmark(position(row, column))) all.push_back(position(row, column));
    }
    return all;
  }

 private:
  static int nodes_along(double length) {
    return kFinestPerCoarse * static_cast<int>(std::lround(kCellsAcross * length));
  }
  Vec2 position(double row, double column) const {
    return {column / columns_, row / rows_ * rectangle_.height};
  }
  double size_of(int cell) const { return static_cast<double>(cell) / columns_; }

  /// The distance to the nearest other landmark or side.
  double clearance(Vec2 p) const {
    double least = HUGE_VAL;
    const auto offer = [&](double distance) {
      if (distance > 0) least = std::min(least, distance);
    };
    for (const double distance : {p.x, 1 - p.x, p.y, rectangle_.height - p.y}) offer(distance);
    for (const Vec2 other : rectangle_.landmarks) offer(norm(other - p));
    return least;
  }

  /// Whether a node should make way for a landmark. The outline stays.
  bool crowds_landmark(Vec2 node) const {
    for (std::size_t j = 0; j < finest_.size(); ++j) {
      const Vec2 landmark = rectangle_.landmarks[j];
      const bool outline = (rectangle_.sides_of(node) & ~rectangle_.sides_of(landmark)) != 0;
      if (!outline && norm2(node - landmark) < square(0.4 * finest_[j])) return true;
    }
    return false;
  }

  bool is_too_large(Vec2 centre, double size) const {
    for (std::size_t j = 0; j < finest_.size(); ++j) {
      const double distance2 = norm2(centre - rectangle_.landmarks[j]);
      if (size > finest_[j] && square(size / grading_) > distance2) return true;
    }
    return false;
  }

  void visit(int row, int column, int cell) {
    const int half = cell / 2;
    const bool split = half > 0 && is_too_large(position(row + half, column + half), size_of(cell));
    for (const int down : {0, 1}) {
      for (const int across : {0, 1}) {
        if (split) {
          visit(row + down * half, column + across * half, half);
        } else {
          nodes_.emplace_back(row + down * cell, column + across * cell);
        }
      }
    }
  }

  const MarkedRectangle& rectangle_;
  double grading_;
  int columns_, rows_;
  std::vector<double> finest_;  ///< The cell size at each landmark.
  std::vector<std::pair<int, int>> nodes_;
};

}  // namespace

std::vector<Vec2> graded_grid(const MarkedRectangle& rectangle) {
  return GradedQuadtree(rectangle).points();
}

}  // namespace conformesh
