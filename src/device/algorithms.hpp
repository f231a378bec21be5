// The common data-parallel steps. Element types are whole 32-bit words, except for flags.
#pragma once

#include <cstring>

#include "device/array.hpp"
#include "kernels/core/elementwise.hpp"

namespace conformesh {

template <class T>
inline constexpr int kWordsIn = sizeof(T) / sizeof(std::uint32_t);

template <class T>
void fill(Device& device, Span<T> out, const std::type_identity_t<T>& value) {
  static_assert(sizeof(T) % 4 == 0 && kWordsIn<T> <= kernels::FillWords::kMaxWords);
  kernels::FillWords kernel{reinterpret<std::uint32_t>(out), {}, kWordsIn<T>};
  std::memcpy(kernel.pattern, &value, sizeof value);
  launch(device, out.size, kernel);
}

template <class T>
Array<T> filled(Device& device, std::int64_t size, const T& value) {
  Array<T> array(device, size);
  fill(device, array.span(), value);
  return array;
}

template <class T>
void copy(Device& device, std::type_identity_t<Span<const T>> from, Span<T> to) {
  device.copy(to.data, from.data, from.size * sizeof(T), Transfer::within);
}

template <class T>
Array<std::remove_const_t<T>> clone(Device& device, Span<T> from) {
  Array<std::remove_const_t<T>> array(device, from.size);
  copy(device, from, array.span());
  return array;
}

/// The array in[at[0]], in[at[1]], ...
template <class T>
Array<std::remove_const_t<T>> gather(Device& device, Span<T> in, Span<const Index> at) {
  static_assert(sizeof(T) % 4 == 0);
  Array<std::remove_const_t<T>> out(device, at.size);
  launch(device, at.size,
         kernels::MoveWords{reinterpret<const std::uint32_t>(in), at,
                            reinterpret<std::uint32_t>(out.span()), kWordsIn<T>, false});
  return out;
}

/// out[at[i]] = in[i], for distinct at[i].
template <class T>
void scatter(Device& device, std::type_identity_t<Span<const T>> in, Span<const Index> at,
             Span<T> out) {
  static_assert(sizeof(T) % 4 == 0);
  launch(device, at.size,
         kernels::MoveWords{reinterpret<const std::uint32_t>(in), at,
                            reinterpret<std::uint32_t>(out), kWordsIn<T>, true});
}

/// 0, 1, ..., size - 1.
Array<Index> iota(Device& device, std::int64_t size);

/// Turns n counts, followed by one slot that need not be set, into n + 1 offsets. Waits for the
/// total and returns it. Throws ComputeError if it does not fit an Index.
Index counts_to_offsets(Device& device, Span<Index> counts);

/// The value below which this share of them lie. Only that one is copied to the host.
double quantile(Device& device, Span<const double> values, double share);

/// The positions of the non-zero flags, ascending.
Array<Index> select_flagged(Device& device, Span<const std::uint8_t> flags);

}  // namespace conformesh
