// cuSPARSE and cuSOLVER take a gigabyte, and a third of a second to load. They are opened when a
// job first needs them, so that the program starts at once, and without them.
#pragma once

#include <dlfcn.h>

namespace conformesh::cuda {

/// Opens lib<name>.so.<major> for good, from the loader's path or else from the toolkit that built
/// this library. Null if it is in neither.
void* open_shared_library(const char* name, int major);

/// Looks up functions, and notes whether all were found.
struct SharedLibrary {
  void* handle;
  bool complete = handle != nullptr;

  template <class Function>
  Function find(const char* name) {
    void* const address = complete ? dlsym(handle, name) : nullptr;
    complete = address != nullptr;
    return reinterpret_cast<Function>(address);
  }
};

/// Declares a member with the name and type of a library's function, found in the member `library`.
#define CONFORMESH_IMPORT(function) \
  decltype(&::function) const function = library.find<decltype(&::function)>(#function)

}  // namespace conformesh::cuda
