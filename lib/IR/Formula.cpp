#include "cpc/IR/Formula.h"

namespace cpc::ir {

uint64_t Formula::hash() const {
  uint64_t hash = llvm::hash_combine_range(params.begin(), params.end());
  for (const Node &node : nodes)
    hash = std::rotl(hash, 23) + node.hash();
  return llvm::hash_value(hash);
}

std::vector<NodeId> nodesUnder(ArrayRef<Node> nodes, NodeId root) {
  std::vector<NodeId> found;
  walkDown(root, [&](NodeId id, auto need) {
    found.push_back(id);
    llvm::for_each(nodes[id].inputs(), need);
  });
  return found;
}

SmallVector<NodeId> operandsOf(ArrayRef<Node> nodes, NodeId id) {
  if (nodes[id].op != Op::AllDiff)
    return SmallVector<NodeId>(nodes[id].inputs());
  SmallVector<NodeId> items;
  for (id = nodes[id].operands[0]; nodes[id].op == Op::List; id = nodes[id].operands[0])
    items.push_back(nodes[id].operands[1]);
  items.push_back(id);
  std::ranges::reverse(items);
  return items;
}

uint32_t FormulaSet::findOrReserve(const Formula &formula, uint64_t hash) {
  // DenseMap reserves the two greatest keys to mark free slots, and the shift keeps clear of them.
  // If two formulas have one hash, the second takes the next key.
  for (uint64_t key = hash >> 1;; ++key) {
    const auto [entry, isNew] = byHash.try_emplace(key, formulas.size());
    if (isNew || formulas[entry->second] == formula)
      return entry->second;
  }
}

double Evaluator::operator()(ArrayRef<uint32_t> tuple) {
  CPC_ASSERT(tuple.size() == formula.params.size(), "a tuple has an index for each parameter");
  for (size_t id = 0; id < values.size(); ++id) {
    const Node &node = formula.nodes[id];
    const auto [a, b, c] = node.operands;
    if (node.isConstant())
      values[id] = node.value;
    else if (node.op == Op::Param)
      values[id] = static_cast<double>((*formula.params[node.param()])[tuple[node.param()]]);
    else if (node.op == Op::AllDiff)
      values[id] = allDiffer(static_cast<NodeId>(id));
    else
      values[id] = compute(node.op, values[a], values[b], values[c]);
  }
  return values.back();
}

bool Evaluator::allDiffer(NodeId id) const {
  // NaN differs from everything, and would break the sort.
  SmallVector<double, 16> sorted;
  for (const NodeId item : operandsOf(formula.nodes, id))
    if (!std::isnan(values[item]))
      sorted.push_back(values[item]);
  llvm::sort(sorted);
  return std::ranges::adjacent_find(sorted) == sorted.end();
}

Cost Evaluator::cost(ArrayRef<uint32_t> tuple, std::optional<Cost> ub) {
  return static_cast<Cost>(
      toCost((*this)(tuple), ub ? boundAsReal(*ub) : infinity, formula.clamped));
}

} // namespace cpc::ir
