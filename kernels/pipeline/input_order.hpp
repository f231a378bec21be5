// Carries results from the spatial order of a cleaned cloud back to the rows of the input.
#pragma once

#include "kernels/cloud/tree.hpp"
#include "kernels/solve/csr.hpp"

namespace conformesh::kernels {

struct NeighboursToRows {
  Span<const Index> table;
  Span<const Index> rows;
  int k;
  Span<Index> by_row;

  CONFORMESH_HD void operator()(Index i) const {
    for (int slot = 0; slot < k; ++slot) {
      const Index j = table[std::int64_t{i} * k + slot];
      by_row[std::int64_t{rows[i]} * k + slot] = j == kNone ? kNone : rows[j];
    }
  }
};
CONFORMESH_KERNEL(NeighboursToRows);

/// A row that was set aside takes the value of the nearest point that was kept, or NaN if there is
/// no such thing.
struct ValuesToRows {
  Span<const Vec3> input;
  Span<const Index> point_of_row;
  Vec3 origin;
  double unit;
  TreeSpans tree;
  Span<const Vec3> values;
  Span<Vec3> by_row;

  CONFORMESH_HD void operator()(Index row) const {
    Index point = point_of_row[row];
    if (point == kNone) {
      const Vec3 p = (input[row] - origin) / unit;
      if (norm2(p) < HUGE_VAL) {
        const auto any = [](Index) { return true; };
        point = tree.nearest(p, tree.leaf_near(p), {HUGE_VAL, kNone}, any).point;
      }
    }
    by_row[row] = point == kNone ? Vec3{NAN, NAN, NAN} : values[point];
  }
};
CONFORMESH_KERNEL(ValuesToRows);

struct LengthsAndAreasToRows {
  Span<const Index> offsets;
  Span<const double> areas;
  double unit;
  Span<const Index> rows;
  Span<Index> lengths_by_row;
  Span<double> areas_by_row;

  CONFORMESH_HD void operator()(Index i) const {
    lengths_by_row[rows[i]] = offsets[i + 1] - offsets[i];
    areas_by_row[rows[i]] = unit * unit * areas[i];
  }
};
CONFORMESH_KERNEL(LengthsAndAreasToRows);

/// Renumbers a matrix's rows and columns, and sorts each row by insertion.
struct MatrixToRows {
  CsrSpans matrix;
  Span<const Index> rows;
  Span<const Index> offsets;
  Span<Index> columns;
  Span<double> values;

  CONFORMESH_HD void operator()(Index i) const {
    const Index first = offsets[rows[i]];
    for (Index e = matrix.offsets[i]; e < matrix.offsets[i + 1]; ++e) {
      const Index column = rows[matrix.columns[e]];
      Index slot = first + (e - matrix.offsets[i]);
      for (; slot > first && columns[slot - 1] > column; --slot) {
        columns[slot] = columns[slot - 1];
        values[slot] = values[slot - 1];
      }
      columns[slot] = column;
      values[slot] = matrix.values[e];
    }
  }
};
CONFORMESH_KERNEL(MatrixToRows);

}  // namespace conformesh::kernels
