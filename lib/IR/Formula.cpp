#include "cpc/IR/Formula.h"

namespace cpc::ir {

Items::Items(ArrayRef<NodeId> ids)
    : ids(ids), hash(llvm::hash_combine_range(ids.begin(), ids.end())) {}

double computeVariadic(Op op, MutableArrayRef<double> values) {
  if (op == Op::Circuit)
    return stopsMissed(values[0], values.size() - 1, [&](size_t at) { return values[at + 1]; }) ==
           0;
  CPC_ASSERT(op == Op::AllDiff, "the operator is variadic");
  // NaN differs from everything, and would break the sort.
  auto *end = std::remove_if(values.begin(), values.end(), [](double x) { return std::isnan(x); });
  std::sort(values.begin(), end);
  return std::adjacent_find(values.begin(), end) == end ? 1 : 0;
}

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
