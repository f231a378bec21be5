// A gather in random order waits for memory at every item, unless it asks for later items early.
#include <cstring>

#include "kernels/core/elementwise.hpp"

namespace conformesh::kernels {
namespace {

template <std::int64_t kWords>
void gather_ahead(const MoveWords kernel, Index begin, Index end) {
  constexpr Index kAhead = 16;
  for (Index i = begin; i < end; ++i) {
    if (i + kAhead < end) __builtin_prefetch(kernel.in.data + kWords * kernel.at[i + kAhead]);
    std::memcpy(&kernel.out[kWords * i], &kernel.in[kWords * kernel.at[i]], sizeof(Word) * kWords);
  }
}

}  // namespace

void run_tuned(const MoveWords& kernel, Index begin, Index end) {
  if (!kernel.scatter && kernel.words == 1) return gather_ahead<1>(kernel, begin, end);
  if (!kernel.scatter && kernel.words == 6) return gather_ahead<6>(kernel, begin, end);
  for (Index i = begin; i < end; ++i) kernel(i);
}

}  // namespace conformesh::kernels
