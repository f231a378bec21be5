#include "io/cloud_builder.hpp"

namespace conformesh {

Property::Property(std::string called, const std::vector<double>& values, ScalarType stored_as)
    : name(std::move(called)), type(stored_as), bytes(values.size() * io::size_of(type)) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    io::store(type, &bytes[row * io::size_of(type)], values[row]);
  }
}

std::size_t Property::size() const { return bytes.size() / io::size_of(type); }

double Property::operator[](std::size_t row) const {
  return io::load(type, &bytes[row * io::size_of(type)]);
}

Point PointCloud::point(std::size_t row) const { return io::point_at(view(), row); }

PointsView PointCloud::view() const {
  return floats.empty() ? PointsView(doubles.data(), size()) : PointsView(floats.data(), size());
}

}  // namespace conformesh
