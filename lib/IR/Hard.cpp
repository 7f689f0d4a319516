#include "cpc/IR/Hard.h"

namespace cpc::ir {

std::optional<Requirement> requirementAt(ArrayRef<Node> nodes, NodeId id,
                                         function_ref<bool(NodeId)> forbids) {
  const auto [condition, ifTrue, ifFalse] = nodes[id].operands;
  if (nodes[id].op != Op::Select || forbids(ifTrue) == forbids(ifFalse))
    return std::nullopt;
  return forbids(ifFalse) ? Requirement{condition, true, ifTrue}
                          : Requirement{condition, false, ifFalse};
}

std::optional<NodeId> hardConditionOf(const Formula &formula) {
  const ArrayRef<Node> nodes = formula.nodes;
  const auto found = requirementAt(nodes, formula.root(), [&](NodeId id) {
    return nodes[id].isConstant() && nodes[id].value <= forbidden;
  });
  return found && found->wanted && nodes[found->rest].is(0) ? std::optional(found->condition)
                                                            : std::nullopt;
}

Formula hardFormula(ArrayRef<const Domain *> params, function_ref<NodeId(Builder &)> condition) {
  Builder builder;
  const NodeId root = makeHard(builder, condition(builder));
  Formula formula;
  formula.params.assign(params.begin(), params.end());
  Extractor().extract(builder.nodes(), root, formula.nodes);
  return formula;
}

Formula hardAllDiff(ArrayRef<const Domain *> params) {
  return hardFormula(params, [&](Builder &builder) {
    SmallVector<NodeId> members;
    for (const uint32_t param : llvm::seq(static_cast<uint32_t>(params.size())))
      members.push_back(builder.param(param));
    return makeAllDiff(builder, members);
  });
}

} // namespace cpc::ir
