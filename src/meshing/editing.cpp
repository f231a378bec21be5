#include "meshing/editing.hpp"

#include <algorithm>
#include <unordered_map>

namespace conformesh {
namespace {

/// Takes faces out of a mesh, at first only by unlinking them and blanking their corners.
class FaceRemover {
 public:
  explicit FaceRemover(Mesh& mesh) : mesh_(mesh) {
    for (const Index h : boundary_half_edges(mesh)) note_fan(h);
  }

  void unlink(Index face) {
    if (mesh_.corners[3 * face] == kNone) return;
    for (Index h = 3 * face; h < 3 * face + 3; ++h) {
      const Index twin = std::exchange(mesh_.twins[h], kNone);
      mesh_.corners[h] = kNone;
      if (twin == kNone) continue;
      mesh_.twins[twin] = kNone;
      note_fan(twin);
    }
    removed_.push_back(face);
  }

  /// Where fans meet at a vertex, keeps the one with the most faces.
  void separate_fans() {
    while (!pinched_.empty()) {
      const Index vertex = pinched_.back();
      pinched_.pop_back();
      std::vector<Index> largest;
      for (const Index start : std::vector(fans_[vertex])) {
        if (mesh_.corners[start] == kNone) continue;
        std::vector<Index> fan;
        for (Index h = start; h != kNone; h = mesh_.turn(h)) fan.push_back(h / 3);
        if (fan.size() > largest.size()) std::swap(fan, largest);
        for (const Index face : fan) unlink(face);
      }
    }
  }

  void compact() {
    std::sort(removed_.rbegin(), removed_.rend());
    for (const Index face : removed_) {
      const Index last = mesh_.face_count() - 1;
      for (int k = 0; k < 3 && face != last; ++k) {
        mesh_.corners[3 * face + k] = mesh_.corners[3 * last + k];
        mesh_.link(3 * face + k, mesh_.twins[3 * last + k]);
      }
      mesh_.corners.resize(3 * last);
      mesh_.twins.resize(3 * last);
    }
  }

 private:
  void note_fan(Index boundary_edge) {
    std::vector<Index>& starts = fans_[mesh_.tail(boundary_edge)];
    starts.push_back(boundary_edge);
    if (starts.size() > 1) pinched_.push_back(mesh_.tail(boundary_edge));
  }

  Mesh& mesh_;
  std::unordered_map<Index, std::vector<Index>> fans_;  ///< Boundary half-edges by tail.
  std::vector<Index> pinched_;
  std::vector<Index> removed_;
};

}  // namespace

Index add_face(Mesh& mesh, Index a, Index b, Index c) {
  mesh.corners.insert(mesh.corners.end(), {a, b, c});
  mesh.twins.insert(mesh.twins.end(), 3, kNone);
  return mesh.half_edge_count() - 3;
}

std::array<Index, 3> split_face(Mesh& mesh, Index face, Index vertex) {
  const Index ab = 3 * face;
  const Index bc = add_face(mesh, mesh.head(ab), mesh.apex(ab), vertex);
  const Index ca = add_face(mesh, mesh.apex(ab), mesh.tail(ab), vertex);
  mesh.link(bc, mesh.twins[ab + 1]);
  mesh.link(ca, mesh.twins[ab + 2]);
  mesh.corners[ab + 2] = vertex;
  mesh.link(ab + 1, bc + 2);
  mesh.link(bc + 1, ca + 2);
  mesh.link(ca + 1, ab + 2);
  return {ab, bc, ca};
}

void remove_faces(Mesh& mesh, const std::vector<Index>& faces) {
  FaceRemover remover(mesh);
  for (const Index face : faces) remover.unlink(face);
  remover.separate_fans();
  remover.compact();
}

void reverse_faces_from(Mesh& mesh, const std::vector<Index>& half_edges) {
  const kernels::ReverseFaces reverse{{mesh.corners.data(), mesh.half_edge_count()},
                                      {mesh.twins.data(), mesh.half_edge_count()}};
  std::vector<bool> seen(mesh.face_count());
  std::vector<Index> waiting;
  const auto reach = [&](Index h) {
    if (h == kNone || seen[h / 3]) return;
    seen[h / 3] = true;
    waiting.push_back(h - h % 3);
  };
  for (const Index h : half_edges) reach(h);
  while (!waiting.empty()) {
    const Index first = waiting.back();
    waiting.pop_back();
    reverse(first / 3);
    for (Index h = first; h < first + 3; ++h) reach(mesh.twins[h]);
  }
}

void reverse_faces(Device& device, Mesh& mesh) {
  const Mirror corners(device, mesh.corners);
  const Mirror twins(device, mesh.twins);
  launch(device, mesh.face_count(), kernels::ReverseFaces{corners, twins});
  corners.write_back();
  twins.write_back();
}

std::vector<Index> boundary_half_edges(const Mesh& mesh) {
  std::vector<Index> edges;
  // Nearly every run of twins has no sign bit set, which vector instructions see at a glance.
  constexpr Index kRun = 64;
  const Index count = mesh.half_edge_count();
  for (Index first = 0; first < count; first += kRun) {
    Index signs = kNone;
    if (count - first >= kRun) {
      const Index* run = &mesh.twins[first];
      signs = 0;
      for (Index k = 0; k < kRun; ++k) signs |= run[k];
    }
    for (Index h = first; signs < 0 && h < lesser(first + kRun, count); ++h) {
      if (mesh.twins[h] == kNone) edges.push_back(h);
    }
  }
  return edges;
}

}  // namespace conformesh
