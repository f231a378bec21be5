#include "device/algorithms.hpp"

#include <limits>

#include "conformesh/error.hpp"

namespace conformesh {

Array<Index> iota(Device& device, std::int64_t size) {
  Array<Index> array(device, size);
  launch(device, size, kernels::Iota{array});
  return array;
}

Index counts_to_offsets(Device& device, Span<Index> counts) {
  const double total = reduce(device, counts.size - 1, kernels::TotalCount{counts}).value[0];
  if (total > std::numeric_limits<Index>::max()) {
    throw ComputeError("an array would have more than 2^31 entries; thin the cloud with --thin");
  }
  fill(device, counts.subspan(counts.size - 1, 1), 0);
  device.exclusive_scan(counts);
  return static_cast<Index>(total);
}

double quantile(Device& device, Span<const double> values, double share) {
  Array<std::uint64_t> keys(device, values.size);
  launch(device, values.size, kernels::SortKeysOf{values, keys});
  Array<Index> order = iota(device, values.size);
  device.sort_by_key(keys, order);
  const auto rank = static_cast<std::int64_t>(share * static_cast<double>(values.size - 1));
  return download(device, gather(device, values, order.span().subspan(rank, 1)))[0];
}

Array<Index> select_flagged(Device& device, Span<const std::uint8_t> flags) {
  const std::int64_t blocks = (flags.size + kernels::kSelectBlock - 1) / kernels::kSelectBlock;
  Array<Index> offsets(device, blocks + 1);
  launch(device, blocks, kernels::CountFlagged{flags, offsets});
  Array<Index> selected(device, counts_to_offsets(device, offsets));
  launch(device, blocks, kernels::ListFlagged{flags, offsets, selected});
  return selected;
}

}  // namespace conformesh
