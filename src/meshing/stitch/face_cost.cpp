#include "meshing/stitch/face_cost.hpp"

namespace conformesh {
namespace {

constexpr double kOverlapPenalty = 20;
/// Cosines between the normals of faces that touch.
constexpr double kSharpestBend = -0.2;
constexpr double kSmoothBend = 0.7;

/// Grows from 0 to 4 with the counter-clockwise angle from one direction to another, seen along
/// the normal.
double turn_about(Vec3 normal, Vec3 from, Vec3 to) {
  const double sine = dot(normal, cross(from, to));
  const double cosine = dot(from, to) - dot(from, normal) * dot(to, normal);
  const double size = std::abs(sine) + std::abs(cosine);
  if (size == 0) return 0;
  return sine >= 0 ? 1 - cosine / size : 3 + cosine / size;
}

/// Compares a face with the sheets that it touches.
class Contacts {
 public:
  Contacts(const Front& front, Vec3 normal) : front_(front), normal_(normal) {}

  double worst = 1;  ///< The least and the greatest cosine between normals.
  double best = -1;
  bool overlaps = false;

  void share_edge(Index node) { touch(facing(node)); }

  /// The face's corner at `node` spans counter-clockwise from `first` to `second`. It has to fit in
  /// the node's gap, unless the sheet there faces away and so lies behind the face.
  void fit_corner(Index node, Vec3 first, Vec3 second) {
    const Front::Node& corner = front_[node];
    const Vec3 origin = front_.position(node);
    const Vec3 opening = front_.position(corner.next);
    const auto turn = [&](Vec3 to) {
      return to == opening ? 0 : turn_about(normal_, opening - origin, to - origin);
    };
    const double end = turn(second);
    if (turn(first) <= end && end <= turn(front_.position(corner.previous))) return;
    overlaps |= facing(node) > 0.3 && facing(corner.previous) > 0.3;
  }

  void share_corner(Index node) { touch(0.5 * (facing(node) + facing(front_[node].previous))); }

 private:
  double facing(Index node) const { return dot(normal_, front_[node].normal); }
  void touch(double cosine) {
    worst = lesser(worst, cosine);
    best = greater(best, cosine);
  }

  const Front& front_;
  Vec3 normal_;
};

/// How much longer, in radians, the way around a vertex gets with a face's corner in the gap of
/// `node` than in the best of its gaps. Where three sheets meet, no plane tells the gaps apart.
double detour_beyond_best(const Front& front, Index node, Vec3 first, Vec3 second) {
  const Vec3 origin = front.position(node);
  const auto detour = [&](Index gap) {
    const Vec3 opening = front.position(front[gap].next) - origin;
    const Vec3 closing = front.position(front[gap].previous) - origin;
    return angle_between(opening, first - origin) + angle_between(second - origin, closing) -
           angle_between(opening, closing);
  };
  double beyond = 0;
  front.for_each_node_at(front[node].vertex, [&](Index other) {
    if (other != node) beyond = greater(beyond, detour(node) - detour(other));
  });
  return beyond;
}

}  // namespace

FaceCost face_cost(const Evidence& evidence, const Front& front, const Proposal& face,
                   double to_beat) {
  const Trust& trust = evidence.trust;
  const Index node_a = face.base;
  const Index node_b = front[node_a].next;
  const Index a = front[node_a].vertex;
  const Index b = front[node_b].vertex;
  const Index c = face.vertex;
  const Vec3 apex = front.mesh().points[c];
  const Vec3 u = front.position(node_a) - apex;
  const Vec3 v = front.position(node_b) - apex;
  const double length_u = norm(u);
  const double length_v = norm(v);
  const double twice_area = greater(norm(cross(u, v)), 1e-12 * length_u * length_v);
  // One plus the cotangent of half the angle at the apex.
  const double narrowness = 1 + (length_u * length_v + dot(u, v)) / twice_area;
  const Vec3 normal = (1 / twice_area) * cross(u, v);
  const double least =
      narrowness * (1 + trust.smoothness * (1 - dot(normal, front[node_a].normal)));
  if (c == a || c == b || !(least < to_beat)) return {};

  FaceCost cost;
  const int votes = evidence.votes(a, b, c);
  double penalty = 1 + trust.votes * (3 - votes);
  if (least * penalty >= to_beat) return {};

  const bool closes_a = face.node == front[node_a].previous;
  const bool closes_b = face.node == front[node_b].next;
  Contacts contacts(front, normal);
  contacts.share_edge(node_a);
  if (closes_a) contacts.share_edge(face.node);
  if (closes_b) contacts.share_edge(node_b);
  if (face.node != kNone && !closes_a && !closes_b) contacts.share_corner(face.node);
  if (!closes_a) contacts.fit_corner(node_a, front.position(node_b), apex);
  if (!closes_b) contacts.fit_corner(node_b, apex, front.position(node_a));
  if (face.node != kNone)
    contacts.fit_corner(face.node, front.position(node_a), front.position(node_b));

  double tilt = 0;
  for (const Index corner : {a, b, c}) tilt += 1 - std::abs(dot(normal, evidence.normals[corner]));
  penalty *= 1 + trust.smoothness * (1 - contacts.worst) + trust.normals * tilt;
  if (contacts.overlaps) penalty *= kOverlapPenalty;
  if (face.node != kNone && !closes_a && !closes_b && !contacts.overlaps) {
    penalty *=
        1 + detour_beyond_best(front, face.node, front.position(node_a), front.position(node_b));
  }

  const double reach = evidence.reach(a, b, c);
  const double length_w = norm(u - v);
  const double radius = length_u * length_v * length_w / (2 * twice_area);
  cost.length = greater(closes_a ? 0 : length_u, closes_b ? 0 : length_v) / reach;
  cost.choice = narrowness * penalty;
  cost.order = penalty * (0.5 + lesser(radius / reach, 0.5 + cost.length));
  const bool degenerate = twice_area < 1e-4 * length_u * length_v;
  // Three points of a curved border make a fin, over which the sheet would roll back onto itself.
  const bool fin = tilt > 0.6 && radius > greater(length_w, greater(length_u, length_v));
  cost.continues = !contacts.overlaps && !degenerate && !fin && contacts.best > kSharpestBend;
  cost.certain = cost.continues && votes == 3 && contacts.worst > kSmoothBend;
  return cost;
}

}  // namespace conformesh
