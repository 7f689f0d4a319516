#include "cpc/Analysis/AllDiff.h"

#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

using ir::NodeId;
using ir::Op;

bool expandAllDiffs(ir::Formula &formula, uint64_t maxNodes) {
  if (!formula.has(Op::AllDiff))
    return true;
  uint64_t size = 0;
  for (NodeId id = 0; id < formula.nodes.size() && size <= maxNodes; ++id)
    if (formula.nodes[id].op == Op::AllDiff) {
      const uint64_t items = operandsOf(formula.nodes, id).size();
      size += items * items;
    }
  if (size > maxNodes)
    return false;

  Simplifier dag(formula);
  std::vector<NodeId> newIds;
  for (const ir::Node &node : formula.nodes) {
    if (node.op != Op::AllDiff) {
      newIds.push_back(dag.copy(node, newIds));
      continue;
    }
    SmallVector<NodeId> items = operandsOf(formula.nodes, static_cast<NodeId>(newIds.size()));
    for (NodeId &item : items)
      item = newIds[item];
    newIds.push_back(ir::makePairsDiffer(dag, items));
  }
  ir::Extractor().extract(dag.nodes(), newIds.back(), formula.nodes);
  return true;
}

} // namespace cpc::analysis
