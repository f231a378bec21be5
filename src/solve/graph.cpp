#include "solve/graph.hpp"

namespace conformesh {

Graph graph_of(Device& device, CsrSpans matrix, Span<const Index> is_fixed) {
  const kernels::FreePart part{matrix, is_fixed};
  Array<Index> degrees(device, matrix.rows() + 1);
  launch(device, matrix.rows(), kernels::CountFreeEdges{part, degrees});
  Graph graph = Graph::with_degrees(device, std::move(degrees));
  launch(device, matrix.rows(), kernels::ListFreeEdges{part, graph.output()});
  return graph;
}

}  // namespace conformesh
