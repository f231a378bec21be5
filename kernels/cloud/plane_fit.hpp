// Principal directions of a set of offsets, for tangent planes.
#pragma once

#include "kernels/core/vec.hpp"

namespace conformesh {

/// A symmetric 3x3 matrix.
struct Scatter {
  double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;

  CONFORMESH_HD void add(double weight, Vec3 d) {
    const Vec3 w = weight * d;
    xx += w.x * d.x;
    yy += w.y * d.y;
    zz += w.z * d.z;
    xy += w.x * d.y;
    xz += w.x * d.z;
    yz += w.y * d.z;
  }
  CONFORMESH_HD double trace() const { return xx + yy + zz; }
  CONFORMESH_HD double along(Vec3 d) const {
    return xx * d.x * d.x + yy * d.y * d.y + zz * d.z * d.z +
           2 * (xy * d.x * d.y + xz * d.x * d.z + yz * d.y * d.z);
  }
  CONFORMESH_HD Scatter scaled(double s) const {
    return {s * xx, s * yy, s * zz, s * xy, s * xz, s * yz};
  }
  /// Has the same eigenvectors, each with the product of the other two eigenvalues.
  CONFORMESH_HD Scatter adjugate() const {
    return {yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
            xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz};
  }
  CONFORMESH_HD Scatter squared() const {
    return {xx * xx + xy * xy + xz * xz, xy * xy + yy * yy + yz * yz, xz * xz + yz * yz + zz * zz,
            xx * xy + xy * yy + xz * yz, xx * xz + xy * yz + xz * zz, xy * xz + yy * yz + yz * zz};
  }

  /// The eigenvector of the largest eigenvalue, as a column of the 32nd power.
  CONFORMESH_HD Vec3 longest_axis() const {
    if (!(trace() > 0)) return {0, 0, 1};
    const Scatter m = scaled(1 / trace()).squared().squared().squared().squared().squared();
    if (m.xx >= m.yy && m.xx >= m.zz) return normalized({m.xx, m.xy, m.xz});
    return normalized(m.yy >= m.zz ? Vec3{m.xy, m.yy, m.yz} : Vec3{m.xz, m.yz, m.zz});
  }
  CONFORMESH_HD Vec3 shortest_axis() const { return adjugate().longest_axis(); }

  /// About the middle eigenvalue over the largest: 0 on a line, 1/4 on a disk.
  CONFORMESH_HD double width() const { return adjugate().trace() / square(trace()); }
};

/// The weighted mean of offsets and their scatter about it.
struct Moments {
  double weight = 0;
  Vec3 sum{0, 0, 0};
  Scatter about_origin;

  CONFORMESH_HD void add(double w, Vec3 offset) {
    weight += w;
    sum += w * offset;
    about_origin.add(w, offset);
  }
  CONFORMESH_HD Scatter scatter() const {
    Scatter result = about_origin;
    result.add(-1 / weight, sum);
    return result;
  }
};

}  // namespace conformesh
