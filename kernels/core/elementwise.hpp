// The kernels behind device/algorithms.hpp. They move 32-bit words, so one serves every type.
#pragma once

#include <cstring>

#include "kernels/core/reduction.hpp"

namespace conformesh::kernels {

using Word __attribute__((may_alias)) = std::uint32_t;

struct Iota {
  Span<Index> out;
  CONFORMESH_HD void operator()(Index i) const { out[i] = i; }
};
CONFORMESH_KERNEL(Iota);

struct FillWords {
  static constexpr int kMaxWords = 8;
  Span<std::uint32_t> out;
  std::uint32_t pattern[kMaxWords];
  int words;

  CONFORMESH_HD void operator()(Index i) const {
    Word* to = &out[std::int64_t{i} * words];
    for (int w = 0; w < words; ++w) to[w] = pattern[w];
  }
};
CONFORMESH_KERNEL(FillWords);

/// out[i] = in[at[i]], or with `scatter` out[at[i]] = in[i].
struct MoveWords {
  Span<const std::uint32_t> in;
  Span<const Index> at;
  Span<std::uint32_t> out;
  int words;
  bool scatter;

  CONFORMESH_HD void operator()(Index i) const {
    const Word* from = &in[std::int64_t{scatter ? i : at[i]} * words];
    Word* to = &out[std::int64_t{scatter ? at[i] : i} * words];
    for (int w = 0; w < words; ++w) to[w] = from[w];
  }
};
CONFORMESH_KERNEL(MoveWords);
void run_tuned(const MoveWords& kernel, Index begin, Index end);

/// Integers that are ordered as the values are.
struct SortKeysOf {
  Span<const double> values;
  Span<std::uint64_t> keys;

  CONFORMESH_HD void operator()(Index i) const {
    std::uint64_t bits;
    memcpy(&bits, &values[i], sizeof bits);
    keys[i] = bits >> 63 != 0 ? ~bits : bits | std::uint64_t{1} << 63;
  }
};
CONFORMESH_KERNEL(SortKeysOf);

struct TotalCount {
  Span<const Index> counts;
  CONFORMESH_HD Sum<1> operator()(Index i) const { return {{static_cast<double>(counts[i])}}; }
};
CONFORMESH_KERNEL(TotalCount);

inline constexpr Index kSelectBlock = 64;

struct CountFlagged {
  Span<const std::uint8_t> flags;
  Span<Index> counts;

  CONFORMESH_HD void operator()(Index block) const {
    Index count = 0;
    for (Index i = block * kSelectBlock; i < (block + 1) * kSelectBlock && i < flags.size; ++i) {
      count += flags[i] != 0;
    }
    counts[block] = count;
  }
};
CONFORMESH_KERNEL(CountFlagged);

struct ListFlagged {
  Span<const std::uint8_t> flags;
  Span<const Index> offsets;
  Span<Index> out;

  CONFORMESH_HD void operator()(Index block) const {
    Index slot = offsets[block];
    for (Index i = block * kSelectBlock; slot < offsets[block + 1]; ++i) {
      if (flags[i] != 0) out[slot++] = i;
    }
  }
};
CONFORMESH_KERNEL(ListFlagged);

}  // namespace conformesh::kernels
