#include "support/shared_data.hpp"

#include <unistd.h>

namespace conformesh {

std::string shared_file(const std::string& relative_path) {
  const char* folder = std::getenv("CONFORMESH_SHARED");
  if (folder == nullptr) return {};
  const std::string path = folder + ("/" + relative_path);
  return access(path.c_str(), R_OK) == 0 ? path : std::string();
}

}  // namespace conformesh
