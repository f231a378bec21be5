#include <fmt/core.h>

#include <array>
#include <cmath>

#include "conformesh/error.hpp"
#include "pipeline/checks.hpp"

namespace conformesh {
namespace {

constexpr std::array kDomainNames{"auto",      "sphere", "plane",     "disk",
                                  "rectangle", "torus",  "hyperbolic"};

}  // namespace

std::string to_string(Domain domain) { return kDomainNames.at(static_cast<std::size_t>(domain)); }

Domain parse_domain(const std::string& name) {
  for (std::size_t k = 0; k < kDomainNames.size(); ++k) {
    if (name == kDomainNames[k]) return static_cast<Domain>(k);
  }
  throw InputError(fmt::format(
      "unknown domain '{}'; give auto, sphere, plane, disk, rectangle, torus or hyperbolic", name));
}

void check_options(const Options& options) {
  if (!(options.thin >= 0) || !std::isfinite(options.thin)) {
    throw InputError(
        fmt::format("the thinning spacing is {}; give a positive length", options.thin));
  }
  if (!options.sphere.weight.empty() && options.method != "north-south" &&
      options.method != "relaxation") {
    throw InputError("a weight applies only with the method north-south or relaxation");
  }
  if (options.flat.parts != FlatOptions().parts && options.method != "welding") {
    throw InputError("a number of parts applies only with the method welding");
  }
  if (options.flat.angle_range != FlatOptions().angle_range && options.method != "dncp" &&
      options.method != "welding") {
    throw InputError("an angle range applies only with the method dncp or welding");
  }
  if (!options.genus) return;
  const int genus = *options.genus;
  if (genus < 0) throw InputError(fmt::format("the genus is {}; give 0 or more", genus));
  const Domain needed = genus == 0   ? Domain::sphere
                        : genus == 1 ? Domain::torus
                                     : Domain::hyperbolic;
  if (options.domain != Domain::automatic && options.domain != needed &&
      !(genus == 0 && is_flat(options.domain))) {
    throw InputError(fmt::format("genus {} does not fit the domain {}; leave one of them out",
                                 genus, to_string(options.domain)));
  }
}

const char* version() { return CONFORMESH_VERSION; }

}  // namespace conformesh
