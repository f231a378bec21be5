#pragma once

#include <string>

#include "conformesh/error.hpp"
#include "conformesh/execution.hpp"

namespace conformesh {

/// The back end that the command line and Python call by this name.
inline Backend parse_backend(const std::string& name) {
  if (name == "auto") return Backend::automatic;
  if (name == "cpu") return Backend::cpu;
  if (name == "cuda") return Backend::cuda;
  throw InputError("there is no back end '" + name + "'; choose auto, cpu or cuda");
}

}  // namespace conformesh
