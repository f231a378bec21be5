#pragma once

#include "kernels/core/kernel.hpp"

namespace conformesh::kernels {

/// Sorts entries begin ... end - 1 of both arrays by column, in place. Shell's sort is an insertion
/// sort on the usual short row, and stays fast on the rare long one.
template <class Value>
CONFORMESH_HD void sort_row(Span<Index> columns, Span<Value> values, Index begin, Index end) {
  Index gap = 1;
  while (gap < (end - begin) / 16) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (Index k = begin + gap; k < end; ++k) {
      const Index column = columns[k];
      const Value value = values[k];
      Index slot = k;
      for (; slot - gap >= begin && columns[slot - gap] > column; slot -= gap) {
        columns[slot] = columns[slot - gap];
        values[slot] = values[slot - gap];
      }
      columns[slot] = column;
      values[slot] = value;
    }
  }
}

}  // namespace conformesh::kernels
