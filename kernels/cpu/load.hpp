#pragma once

#include <cstring>

namespace conformesh::cpu {

/// A value from bytes of any alignment.
template <class T>
T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

}  // namespace conformesh::cpu
