// Compiles every kernel for the GPU. Each CONFORMESH_KERNEL(Name) becomes one numbered
// specialisation of Listed, and the numbers become a table by name.
namespace conformesh::kernels {
template <int Number>
struct Listed {
  using Type = void;
};
}  // namespace conformesh::kernels

#define CONFORMESH_REGISTER_KERNEL(...) \
  template <>                           \
  struct Listed<__COUNTER__> {          \
    using Type = __VA_ARGS__;           \
  };

#include <string_view>
#include <unordered_map>
#include <utility>

#include "all_kernels.hpp"  // Written by cmake/Cuda.cmake.
#include "kernels/cuda/launcher.cuh"

namespace conformesh::cuda {
namespace {

using Table = std::unordered_map<std::string_view, Entry>;

template <class Kernel>
void add_entry(Table& table) {
  if constexpr (!std::is_void_v<Kernel>) {
    static_assert(sizeof(Kernel) <= 4000, "a launch carries at most 4 kB of parameters");
    Entry& entry = table[kernel_name(static_cast<const Kernel*>(nullptr))];
    if constexpr (std::is_void_v<ResultOf<Kernel>>) {
      entry.items = reinterpret_cast<const void*>(run_items<Kernel>);
    } else {
      entry.items = reinterpret_cast<const void*>(reduce_items<Kernel>);
      entry.finish = reinterpret_cast<const void*>(reduce_partials<ResultOf<Kernel>>);
    }
  }
}

template <int... Numbers>
Table make_table(std::integer_sequence<int, Numbers...> /*numbers*/) {
  Table table;
  (add_entry<typename kernels::Listed<Numbers>::Type>(table), ...);
  return table;
}

}  // namespace

Entry find_entry(const KernelType& type) {
  static const Table table = make_table(std::make_integer_sequence<int, __COUNTER__>());
  const auto found = table.find(type.name);
  return found == table.end() ? Entry{} : found->second;
}

}  // namespace conformesh::cuda
