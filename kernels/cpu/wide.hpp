// Vectors of 32 bytes, in one register where the processor has AVX2 and as two halves elsewhere.
// Both round alike. The compiler's own split of a wide vector is several times slower.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "kernels/cpu/load.hpp"

namespace conformesh::cpu {

using Floats = float __attribute__((vector_size(16)));
using Doubles = double __attribute__((vector_size(16)));

template <class T>
void store(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

/// The lower or the upper numbers of a vector, each twice.
inline Floats lower_twice(Floats v) { return Floats{v[0], v[0], v[1], v[1]}; }
inline Floats upper_twice(Floats v) { return Floats{v[2], v[2], v[3], v[3]}; }
inline Doubles lower_twice(Doubles v) { return Doubles{v[0], v[0]}; }
inline Doubles upper_twice(Doubles v) { return Doubles{v[1], v[1]}; }

/// Up to 64 bytes of ones, and zeros beyond.
inline const char* mask_of(std::int64_t bytes) {
  alignas(64) static constexpr std::int64_t kMask[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
  return reinterpret_cast<const char*>(kMask) + 64 - bytes;
}

template <class Half, bool kInOneRegister>
struct Wide {
  Half low{}, high{};

  /// From four words of 8 bytes.
  static Wide of(double a, double b, double c, double d) {
    return {reinterpret_cast<Half>(Doubles{a, b}), reinterpret_cast<Half>(Doubles{c, d})};
  }
  static Wide of(Half a, Half b) { return {a, b}; }
  static Wide each_twice(Floats v) { return {lower_twice(v), upper_twice(v)}; }
  /// Word k of the result is the sum of the four words of rows[k].
  static Wide sums_of_words(const Wide (&rows)[4]) {
    const auto both = [](Half a, Half b) {
      return Half{a[0], a[1], b[0], b[1]} + Half{a[2], a[3], b[2], b[3]};
    };
    return {both(rows[0].low, rows[1].low) + both(rows[0].high, rows[1].high),
            both(rows[2].low, rows[3].low) + both(rows[2].high, rows[3].high)};
  }
  static Wide at(const float* from) { return {load<Half>(from), load<Half>(from + 4)}; }
  static Wide masked(const void* from, const char* mask) {
    using Bits = std::int64_t __attribute__((vector_size(16)));
    const auto half = [&](int at) {
      return reinterpret_cast<Half>(load<Bits>(static_cast<const char*>(from) + at) &
                                    load<Bits>(mask + at));
    };
    return {half(0), half(16)};
  }

  Wide operator+(Wide b) const { return {low + b.low, high + b.high}; }
  Wide operator-(Wide b) const { return {low - b.low, high - b.high}; }
  Wide operator*(Wide b) const { return {low * b.low, high * b.high}; }
  Wide lowers_twice() const { return {lower_twice(low), lower_twice(high)}; }
  Wide uppers_twice() const { return {upper_twice(low), upper_twice(high)}; }
  Half sum_of_halves() const { return low + high; }
  void store_at(float* to) const {
    store(to, low);
    store(to + 4, high);
  }
};

// The sanitizers' build takes the halves, so that the tests run both kinds.
#if defined(__x86_64__) && __has_builtin(__builtin_shufflevector) && !defined(__SANITIZE_ADDRESS__)

template <class Half>
struct Wide<Half, true> {
  using Words = double __attribute__((vector_size(32)));
  using Whole = std::conditional_t<std::is_same_v<Half, Doubles>, Words,
                                   float __attribute__((vector_size(32)))>;
  Whole all{};

  static Wide of(double a, double b, double c, double d) {
    return {reinterpret_cast<Whole>(Words{a, b, c, d})};
  }
  static Wide of(Half a, Half b) {
    return {reinterpret_cast<Whole>(__builtin_shufflevector(
        reinterpret_cast<Doubles>(a), reinterpret_cast<Doubles>(b), 0, 1, 2, 3))};
  }
  static Wide each_twice(Floats v) {
    return {__builtin_shufflevector(v, v, 0, 0, 1, 1, 2, 2, 3, 3)};
  }
  static Wide sums_of_words(const Wide (&rows)[4]) {
    const auto both = [](Whole a, Whole b) {
      return __builtin_shufflevector(a, b, 0, 1, 10, 11, 4, 5, 14, 15) +
             __builtin_shufflevector(a, b, 2, 3, 8, 9, 6, 7, 12, 13);
    };
    const Whole a = both(rows[0].all, rows[1].all);
    const Whole b = both(rows[2].all, rows[3].all);
    return {__builtin_shufflevector(a, b, 0, 1, 2, 3, 12, 13, 14, 15) +
            __builtin_shufflevector(a, b, 4, 5, 6, 7, 8, 9, 10, 11)};
  }
  static Wide at(const float* from) { return {load<Whole>(from)}; }
  static Wide masked(const void* from, const char* mask) {
    using Bits = std::int64_t __attribute__((vector_size(32)));
    return {reinterpret_cast<Whole>(load<Bits>(from) & load<Bits>(mask))};
  }

  Wide operator+(Wide b) const { return {all + b.all}; }
  Wide operator-(Wide b) const { return {all - b.all}; }
  Wide operator*(Wide b) const { return {all * b.all}; }
  Wide lowers_twice() const { return twice<0>(); }
  Wide uppers_twice() const { return twice<1>(); }
  Half sum_of_halves() const {
    const auto words = reinterpret_cast<Words>(all);
    return reinterpret_cast<Half>(__builtin_shufflevector(words, words, 0, 1)) +
           reinterpret_cast<Half>(__builtin_shufflevector(words, words, 2, 3));
  }
  void store_at(float* to) const { store(to, all); }

  template <int kUpper>
  Wide twice() const {
    if constexpr (std::is_same_v<Half, Doubles>) {
      return {__builtin_shufflevector(all, all, kUpper, kUpper, kUpper + 2, kUpper + 2)};
    } else {
      constexpr int k = 2 * kUpper;
      return {__builtin_shufflevector(all, all, k, k, k + 1, k + 1, k + 4, k + 4, k + 5, k + 5)};
    }
  }
};

template <class Body>
__attribute__((target("avx2"), flatten)) void run_with_avx2(const Body& body) {
  body(std::true_type{});
}

/// Calls body(in_one_register), whose argument is a compile-time constant for Wide.
template <class Body>
__attribute__((flatten)) void run_widest(const Body& body) {
  __builtin_cpu_supports("avx2") ? run_with_avx2(body) : body(std::false_type{});
}

#else

template <class Body>
void run_widest(const Body& body) {
  body(std::false_type{});
}

#endif

}  // namespace conformesh::cpu
