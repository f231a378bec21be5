#include "remesh/inverse_map.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "device/algorithms.hpp"

namespace conformesh {
namespace {

/// A vertex's copy in the parallelogram that starts at {t, s} periods: {t, s, vertex}.
using Lift = std::array<Index, 3>;

/// The corners of every copy of a face that comes near the parallelogram. `homes` becomes each
/// vertex's place within it.
std::vector<Lift> lift_faces(const Mesh& mesh, const std::vector<Vec3>& corner_image,
                             MapSpace torus, std::vector<Vec3>& homes) {
  constexpr double kMargin = 0.125;  // Half of the widest cell.
  homes.resize(mesh.points.size());
  for (Index h = 0; h < mesh.half_edge_count(); ++h)
    homes[mesh.tail(h)] = torus.settled(corner_image[h]);
  std::vector<Lift> lifts;
  for (Index first = 0; first < mesh.half_edge_count(); first += 3) {
    Box box;
    std::array<Lift, 3> face{};
    for (int k = 0; k < 3; ++k) {
      const Index vertex = mesh.tail(first + k);
      const Vec2 share = torus.in_periods(corner_image[first + k]);
      const Vec2 turns = share - torus.in_periods(homes[vertex]);
      box.add({share.x, share.y, 0});
      face[k] = {static_cast<Index>(std::lround(turns.y)), static_cast<Index>(std::lround(turns.x)),
                 vertex};
    }
    const auto first_shift = [](double high) {
      return static_cast<Index>(std::ceil(-kMargin - high));
    };
    for (Index t = first_shift(box.high.y); box.low.y + t <= 1 + kMargin; ++t) {
      for (Index s = first_shift(box.high.x); box.low.x + s <= 1 + kMargin; ++s) {
        for (const Lift& lift : face) lifts.push_back({lift[0] + t, lift[1] + s, lift[2]});
      }
    }
  }
  return lifts;
}

}  // namespace

InverseMap::Cover InverseMap::cover_of(Device& device, const Mesh& mesh,
                                       const std::vector<Vec3>& image, MapSpace space) {
  if (space.kind != MapSpace::torus) {
    Cover cover{{image, mesh.corners, mesh.twins}, std::vector<Index>(image.size())};
    std::iota(cover.vertices.begin(), cover.vertices.end(), 0);
    return cover;
  }
  std::vector<Vec3> homes;
  const std::vector<Lift> corners = lift_faces(mesh, image, space, homes);
  std::vector<Lift> lifts = corners;
  std::sort(lifts.begin(), lifts.end());
  lifts.erase(std::unique(lifts.begin(), lifts.end()), lifts.end());
  Cover cover;
  for (const auto& [t, s, vertex] : lifts) {
    cover.mesh.points.push_back(homes[vertex] + space.period(s, t));
    cover.vertices.push_back(vertex);
  }
  for (const Lift& corner : corners) {
    const auto number = std::lower_bound(lifts.begin(), lifts.end(), corner) - lifts.begin();
    cover.mesh.corners.push_back(static_cast<Index>(number));
  }
  link_twins(device, cover.mesh);
  return cover;
}

InverseMap::InverseMap(Device& device, const Mesh& mesh, const std::vector<Vec3>& image,
                       MapSpace space)
    : device_(device),
      space_(space),
      cover_(cover_of(device, mesh, image, space)),
      spans_(device, cover_.mesh),
      locator_(device, spans_, space.kind == MapSpace::sphere ? Ambient::sphere : Ambient::plane),
      tree_(device, spans_.spans().points) {
  const Mirror<const Index> vertices(device, cover_.vertices);
  corners_ = gather(device, vertices.span(), spans_.spans().corners);
  positions_ = gather(device, Mirror(device, mesh.points).span(), vertices);
}

double InverseMap::image_area() const { return area_of(device_, spans_); }

Array<Location> InverseMap::locate(const std::vector<Vec3>& places) const {
  return locator_.locate(Mirror(device_, places));
}

std::vector<std::uint8_t> InverseMap::outside(const std::vector<Vec3>& places) const {
  Array<std::uint8_t> flags(device_, std::ssize(places));
  launch(device_, flags.size(), kernels::FlagLocatedOutside{locate(places), flags});
  return download(device_, flags);
}

std::vector<std::uint8_t> InverseMap::wide_cells(const CellPlaces& cells, double reach) const {
  const Mirror middles(device_, cells.middles);
  Array<std::uint8_t> flags(device_, std::ssize(cells.middles));
  launch(device_, flags.size(),
         kernels::FlagWideCells{cells.size, space_, Mirror(device_, cells.corners), middles,
                                locator_.locate(middles), spans_, tree_.spans(), positions_, reach,
                                flags});
  return download(device_, flags);
}

double area_of(Device& device, MeshSpans mesh) {
  return reduce(device, mesh.corners.size / 3, kernels::SumTriangleAreas{mesh.points, mesh.corners})
      .value[0];
}

}  // namespace conformesh
