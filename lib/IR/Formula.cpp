#include "cpc/IR/Formula.h"

namespace cpc::ir {

uint64_t Formula::hash() const {
  uint64_t hash = llvm::hash_combine_range(params.begin(), params.end());
  for (const Node &node : nodes)
    hash = std::rotl(hash, 23) + node.hash();
  return llvm::hash_value(hash);
}

bool hasNamedCondition(const Formula &formula) {
  return llvm::any_of(
      formula.nodes, [](const Node &node) { return node.call && !node.calls(Condition::AllDiff); });
}

std::vector<NodeId> nodesUnder(ArrayRef<Node> nodes, NodeId root) {
  std::vector<NodeId> found;
  walkDown(root, [&](NodeId id, auto need) {
    found.push_back(id);
    llvm::for_each(nodes[id].inputs(), need);
  });
  return found;
}

std::vector<Formula> FormulaSet::take() {
  SmallVector<Formula, 0> all = std::exchange(formulas, {});
  return {std::make_move_iterator(all.begin()), std::make_move_iterator(all.end())};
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
    else if (isScalar(node.op))
      values[id] = compute(node.op, values[a], values[b], values[c]);
    else
      values[id] = node.evaluate([&](NodeId input) { return values[input]; });
  }
  return values.back();
}

Cost Evaluator::cost(ArrayRef<uint32_t> tuple, std::optional<Cost> ub) {
  return static_cast<Cost>(
      toCost((*this)(tuple), ub ? boundAsReal(*ub) : infinity, formula.clamped));
}

} // namespace cpc::ir
