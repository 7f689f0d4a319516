#include "cpc/Analysis/Variadic.h"

#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

using ir::NodeId;
using ir::Op;

/// Walks from the first stop, with a choice for each step. A walk that comes back early, or leaves
/// the stops, is lost for good.
static NodeId makeWalk(Simplifier &dag, double first, ArrayRef<NodeId> next) {
  if (next.empty())
    return dag.constant(1);
  NodeId at = next.front();
  for (size_t step = 1; step < next.size(); ++step) {
    NodeId after = dag.constant(first - 1);
    for (size_t stop = next.size(); stop-- > 1;)
      after = dag.make(Op::Select,
                       dag.make(Op::Eq, at, dag.constant(first + static_cast<double>(stop))),
                       next[stop], after);
    at = after;
  }
  return dag.make(Op::Eq, at, dag.constant(first));
}

bool expandVariadic(ir::Formula &formula, uint64_t maxNodes, ArrayRef<Op> ops) {
  uint64_t size = 0;
  for (const ir::Node &node : formula.nodes)
    if (node.items && llvm::is_contained(ops, node.op))
      size += (node.op == Op::Circuit ? 2 : 1) * node.inputs().size() * node.inputs().size();
  if (size == 0 || size > maxNodes)
    return size == 0;

  Simplifier dag(formula);
  std::vector<NodeId> newIds;
  for (const ir::Node &node : formula.nodes) {
    const ir::Node copy = node.withInputs([&](NodeId input) { return newIds[input]; });
    if (!llvm::is_contained(ops, node.op))
      newIds.push_back(dag.add(copy));
    else if (node.op == Op::AllDiff)
      newIds.push_back(ir::makePairsDiffer(dag, copy.inputs()));
    else
      newIds.push_back(makeWalk(dag, dag[copy.inputs()[0]].value, copy.inputs().drop_front()));
  }
  ir::Extractor().extract(dag.nodes(), newIds.back(), formula.nodes);
  return true;
}

} // namespace cpc::analysis
