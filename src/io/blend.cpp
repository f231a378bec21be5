#include <fmt/core.h>

#include "conformesh/error.hpp"
#include "conformesh/remesh.hpp"
#include "io/scalar.hpp"
#include "io/text.hpp"

namespace conformesh {
namespace {

double blended_value(const Property& property, const Blend& blend, bool is_label) {
  const auto& weights = blend.weights;
  if (is_label) {
    return property[blend.rows[std::max_element(weights.begin(), weights.end()) - weights.begin()]];
  }
  double sum = 0;
  for (int k = 0; k < 3; ++k) {
    if (weights[k] != 0) sum += weights[k] * property[blend.rows[k]];  // A NaN stays in its place.
  }
  return sum;
}

}  // namespace

std::vector<Property> interpolate(const std::vector<Property>& properties,
                                  const std::vector<Blend>& blends) {
  std::size_t rows_needed = 0;
  for (const Blend& blend : blends) {
    for (const std::uint32_t row : blend.rows)
      rows_needed = std::max(rows_needed, row + std::size_t{1});
  }
  std::vector<Property> blended;
  std::vector<double> values(blends.size());
  for (const Property& property : properties) {
    if (property.size() < rows_needed) {
      throw InputError(fmt::format("cannot interpolate \"{}\": it has {} values for {} rows",
                                   property.name, property.size(), rows_needed));
    }
    const bool is_label =
        io::is_integer(property.type) && !io::is_one_of(property.name, "red green blue alpha");
    for (std::size_t v = 0; v < blends.size(); ++v) {
      values[v] = blended_value(property, blends[v], is_label);
    }
    blended.emplace_back(property.name, values, property.type);
  }
  return blended;
}

}  // namespace conformesh
