// What a kernel is made of. A kernel is a trivially copyable functor over Spans, declared in a
// header under kernels/ and followed by CONFORMESH_KERNEL(Name). Its operator()(Index) returns
// nothing, or for a reduction a value from reduction.hpp. Items may run in any order and at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

#ifdef __CUDACC__
#define CONFORMESH_HD __host__ __device__
#else
#define CONFORMESH_HD
#endif

// The CUDA build defines this, to compile and list every kernel that it includes.
#ifndef CONFORMESH_REGISTER_KERNEL
#define CONFORMESH_REGISTER_KERNEL(...)
#endif

/// Makes a kernel launchable on every device. Use it in namespace conformesh::kernels, once for
/// each instance of a template.
#define CONFORMESH_KERNEL(...)                                                   \
  constexpr const char* kernel_name(const __VA_ARGS__*) { return #__VA_ARGS__; } \
  CONFORMESH_REGISTER_KERNEL(__VA_ARGS__)                                        \
  static_assert(std::is_trivially_copyable_v<__VA_ARGS__>)

namespace conformesh {

using Index = std::int32_t;
inline constexpr Index kNone = -1;

/// A borrowed range of device memory. Only kernels may read or write through it.
template <class T>
struct Span {
  T* data = nullptr;
  std::int64_t size = 0;

  CONFORMESH_HD T& operator[](std::int64_t i) const {
#if defined(CONFORMESH_CHECK_BOUNDS) && !defined(__CUDA_ARCH__)
    if (i < 0 || i >= size) std::abort();
#endif
    return data[i];
  }
  CONFORMESH_HD Span subspan(std::int64_t first, std::int64_t count) const {
    return {data + first, count};
  }
  CONFORMESH_HD bool empty() const { return size == 0; }
  CONFORMESH_HD operator Span<const T>() const { return {data, size}; }
};

/// The same memory as elements of another type, such as Vec2 as pairs of doubles.
template <class To, class From>
CONFORMESH_HD Span<To> reinterpret(Span<From> span) {
  return {reinterpret_cast<To*>(span.data),
          span.size * std::int64_t{sizeof(From)} / std::int64_t{sizeof(To)}};
}

/// Scrambles a number, for repeatable priorities and tie-breaking.
CONFORMESH_HD inline std::uint32_t scramble(std::uint32_t x) {
  x = (x ^ (x >> 16)) * 0x7feb352dU;
  x = (x ^ (x >> 15)) * 0x846ca68bU;
  return x ^ (x >> 16);
}

}  // namespace conformesh
