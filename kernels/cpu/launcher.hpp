// Turns a kernel into plain functions over ranges of items, which a Device can call without
// knowing its type.
#pragma once

#include <cstring>
#include <utility>

#include "kernels/core/kernel.hpp"

namespace conformesh {

struct KernelType {
  /// Runs items [begin, end). A reduction also writes their combined value to `result`.
  using RunRange = void (*)(const void* kernel, Index begin, Index end, void* result);

  const char* name;  ///< The text given to CONFORMESH_KERNEL; unique.
  std::size_t size;
  std::size_t result_size;  ///< 0 unless it is a reduction.
  RunRange portable;
  RunRange tuned;  ///< The CPU twin, or `portable` again.
  void (*combine)(void* result, const void* other);
  void (*clear_padding)(void* kernel);  ///< For devices that inspect a kernel's bytes; may be null.
};

template <class Kernel>
using ResultOf = decltype(std::declval<const Kernel&>()(Index{}));

namespace cpu {

template <class Kernel>
void run_portable(const void* erased, Index begin, Index end, [[maybe_unused]] void* result) {
  const Kernel kernel = *static_cast<const Kernel*>(erased);
  if constexpr (std::is_void_v<ResultOf<Kernel>>) {
    for (Index i = begin; i < end; ++i) kernel(i);
  } else {
    ResultOf<Kernel> total{};
    for (Index i = begin; i < end; ++i) total.combine(kernel(i));
    std::memcpy(result, &total, sizeof total);
  }
}

/// A kernel has a CPU twin if its header declares `run_tuned(const Kernel&, Index begin, Index
/// end)`, returning what the kernel returns. A test must hold the twin to the portable body.
template <class Kernel>
concept HasTwin = requires(const Kernel& kernel) {
  run_tuned(kernel, Index{}, Index{});
};

template <class Kernel>
void run_twin(const void* erased, Index begin, Index end, [[maybe_unused]] void* result) {
  if constexpr (std::is_void_v<ResultOf<Kernel>>) {
    run_tuned(*static_cast<const Kernel*>(erased), begin, end);
  } else {
    const ResultOf<Kernel> total = run_tuned(*static_cast<const Kernel*>(erased), begin, end);
    std::memcpy(result, &total, sizeof total);
  }
}

template <class Result>
void combine_results(void* result, const void* other) {
  static_cast<Result*>(result)->combine(*static_cast<const Result*>(other));
}

template <class Kernel>
constexpr KernelType describe() {
  KernelType type{kernel_name(static_cast<const Kernel*>(nullptr)),
                  sizeof(Kernel),
                  0,
                  run_portable<Kernel>,
                  run_portable<Kernel>,
                  nullptr,
                  nullptr};
#if __has_builtin(__builtin_clear_padding)
  type.clear_padding = [](void* kernel) { __builtin_clear_padding(static_cast<Kernel*>(kernel)); };
#endif
  if constexpr (HasTwin<Kernel>) type.tuned = run_twin<Kernel>;
  if constexpr (!std::is_void_v<ResultOf<Kernel>>) {
    type.result_size = sizeof(ResultOf<Kernel>);
    type.combine = combine_results<ResultOf<Kernel>>;
  }
  return type;
}

}  // namespace cpu

template <class Kernel>
inline constexpr KernelType kKernelType = cpu::describe<Kernel>();

}  // namespace conformesh
