// One row of a vector that holds W = 1, 2 or 3 interleaved columns. Kernels compute all three
// lanes, and the compiler drops those that are never stored.
#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh::kernels {

template <class T>
struct Lanes {
  T x = 0, y = 0, z = 0;

  CONFORMESH_HD Lanes operator+(Lanes b) const { return {x + b.x, y + b.y, z + b.z}; }
  CONFORMESH_HD Lanes operator-(Lanes b) const { return {x - b.x, y - b.y, z - b.z}; }
  CONFORMESH_HD Lanes operator*(T s) const { return {x * s, y * s, z * s}; }
  CONFORMESH_HD void operator+=(Lanes b) { *this = *this + b; }
};

/// Row i, converted to T.
template <int W, class T, class Stored>
CONFORMESH_HD Lanes<T> load_row(Span<Stored> vector, std::int64_t i) {
  Lanes<T> row;
  row.x = static_cast<T>(vector[i * W]);
  if constexpr (W > 1) row.y = static_cast<T>(vector[i * W + 1]);
  if constexpr (W > 2) row.z = static_cast<T>(vector[i * W + 2]);
  return row;
}

template <int W, class T, class Stored>
CONFORMESH_HD void store_row(Span<Stored> vector, std::int64_t i, Lanes<T> row) {
  vector[i * W] = static_cast<Stored>(row.x);
  if constexpr (W > 1) vector[i * W + 1] = static_cast<Stored>(row.y);
  if constexpr (W > 2) vector[i * W + 2] = static_cast<Stored>(row.z);
}

/// Registers a kernel template for every width.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name of a template.
#define CONFORMESH_KERNEL_WIDTHS(Name) \
  CONFORMESH_KERNEL(Name<1>);          \
  CONFORMESH_KERNEL(Name<2>);          \
  CONFORMESH_KERNEL(Name<3>)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace conformesh::kernels
