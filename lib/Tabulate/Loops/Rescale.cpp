#include "Loops/Rescale.h"

#include "cpc/IR/Builder.h"

namespace cpc::tabulate {

using ir::NodeId;
using ir::noNode;
using ir::Op;

/// For each node, its user if it has only one, whose other operands are constants.
static std::vector<NodeId> soleUsers(ArrayRef<ir::Node> nodes) {
  std::vector<NodeId> users(nodes.size(), noNode);
  std::vector<bool> isUsed(nodes.size());
  for (const auto &[id, node] : llvm::enumerate(nodes)) {
    const bool isUnary =
        llvm::count_if(node.inputs(), [&](NodeId in) { return !nodes[in].isConstant(); }) == 1;
    for (const NodeId input : node.inputs()) {
      users[input] = isUnary && !isUsed[input] ? static_cast<NodeId>(id) : noNode;
      isUsed[input] = true;
    }
  }
  return users;
}

/// The values of node `id`, which reads only one parameter, if they are distinct exact integers.
static std::optional<ir::Domain> domainOf(const ir::Formula &formula, NodeId id) {
  constexpr uint32_t maxValues = 1 << 20;
  SmallVector<uint32_t> used;
  const ir::Formula part = ir::Extractor().extract(formula.nodes, id, formula.params, used);
  const ir::Domain &domain = *part.params.front();
  if (domain.size() > maxValues)
    return std::nullopt;
  ir::Evaluator evaluate(part);
  std::vector<int64_t> values;
  for (uint32_t index = 0; index < domain.size(); ++index) {
    const double value = evaluate(index);
    if (!(std::abs(value) < ir::maxExact) || value != std::trunc(value) ||
        (value == 0 && std::signbit(value)))
      return std::nullopt;
    values.push_back(static_cast<int64_t>(value));
  }
  // Values that only rise or only fall with their rank are distinct.
  const auto valueAt = [&](uint32_t rank) { return values[domain.indexOfRank(rank)]; };
  const bool rises = valueAt(0) < valueAt(domain.size() - 1);
  for (uint32_t rank = 1; rank < domain.size(); ++rank)
    if (rises ? valueAt(rank - 1) >= valueAt(rank) : valueAt(rank - 1) <= valueAt(rank))
      return std::nullopt;
  return ir::Domain(std::move(values));
}

std::unique_ptr<Rescaled> rescale(const ir::Formula &formula) {
  if (!formula.has(Op::Div))
    return nullptr;
  const std::vector<NodeId> users = soleUsers(formula.nodes);
  auto result = std::make_unique<Rescaled>(
      Rescaled{formula, {}, std::vector<NodeId>(formula.params.size(), noNode)});
  for (const auto &[id, node] : llvm::enumerate(formula.nodes)) {
    if (node.op != Op::Param)
      continue;
    NodeId quotient = users[id];
    while (quotient != noNode && formula.nodes[quotient].op != Op::Div)
      quotient = users[quotient];
    auto domain = quotient == noNode ? std::nullopt : domainOf(formula, quotient);
    if (!domain)
      continue;
    result->formula.params[node.param()] = result->domains.intern(std::move(*domain));
    result->formula.nodes[quotient] = node;
    result->originals[node.param()] = quotient;
  }
  if (result->formula.params == formula.params)
    return nullptr;
  const std::vector<ir::Node> nodes = std::move(result->formula.nodes);
  ir::Extractor().extract(nodes, formula.root(), result->formula.nodes);
  return result;
}

} // namespace cpc::tabulate
