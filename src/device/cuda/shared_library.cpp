#include "device/cuda/shared_library.hpp"

#include <fmt/core.h>

#ifndef CONFORMESH_CUDA_LIBRARY_DIR
#define CONFORMESH_CUDA_LIBRARY_DIR "/usr/local/cuda/lib64"
#endif

namespace conformesh::cuda {

void* open_shared_library(const char* name, int major) {
  for (const char* folder : {"", CONFORMESH_CUDA_LIBRARY_DIR "/"}) {
    const std::string file = fmt::format("{}lib{}.so.{}", folder, name, major);
    if (void* const handle = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL)) return handle;
  }
  return nullptr;
}

}  // namespace conformesh::cuda
