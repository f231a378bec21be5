// Arrays between NumPy and the library. The Python layer has checked shapes and explained any
// fault to the user; the checks here only keep memory safe.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstring>
#include <memory>
#include <vector>

#include "conformesh/points.hpp"

namespace conformesh::python {

namespace nb = nanobind;

/// float32 or float64 rows of x, y, z, on the host or a CUDA device.
using PointArray = nb::ndarray<nb::ro>;

/// Where an array of this DLPack device type lives.
Memory memory_of(int device_type);

/// Borrows from the array, which must outlive the view.
PointsView view_of(const PointArray& points);

/// Hands the elements to NumPy without a copy, as rows of `columns` scalars or, for 1, as a vector.
template <class Scalar, class Element>
nb::object to_numpy(std::vector<Element> elements, std::size_t columns = 1) {
  using Vector = std::vector<Element>;
  constexpr std::size_t kScalars =
      sizeof(Element) / sizeof(Scalar);  // NOLINT(bugprone-sizeof-expression)
  auto owned = std::make_unique<Vector>(std::move(elements));
  owned->reserve(1);  // An empty array still needs an address.
  const std::size_t shape[] = {owned->size() * kScalars / columns, columns};
  void* data = owned->data();
  const nb::capsule owner(owned.release(),
                          [](void* p) noexcept { delete static_cast<Vector*>(p); });
  return nb::cast(nb::ndarray<nb::numpy, Scalar>(data, columns == 1 ? 1 : 2, shape, owner));
}

inline nb::object to_numpy(std::vector<Point> points) {
  return to_numpy<double>(std::move(points), 3);
}

template <class Scalar>
nb::object to_numpy(std::vector<Scalar> values) {
  return to_numpy<Scalar, Scalar>(std::move(values));
}

/// Copies an array of any shape. None gives no elements.
template <class Element, class Scalar = Element>
std::vector<Element> from_numpy(nb::handle object) {
  if (object.is_none()) return {};
  nb::ndarray<const Scalar, nb::c_contig, nb::device::cpu> array;
  if (!nb::try_cast(object, array) || array.nbytes() % sizeof(Element) != 0) {
    throw nb::type_error("expected a NumPy array of numbers, with whole rows");
  }
  std::vector<Element> elements(array.nbytes() / sizeof(Element));
  if (!elements.empty())
    std::memcpy(static_cast<void*>(elements.data()), array.data(), array.nbytes());
  return elements;
}

inline std::vector<Point> points_from_numpy(nb::handle object) {
  return from_numpy<Point, double>(object);
}

}  // namespace conformesh::python
