// Only integers can be regrouped, or become variables, so a formula is copied into a sketch with as
// many of them as can be had. A double holds 2.5 exactly, as 5 / 2. So `2.5 * x + y <= 7` has no
// rounding, and is the same as `5 * x + 2 * y <= 14`. That does not hold for 0.1.
#include "Reformulate/Sketch/Sketch.h"

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

/// An integer node, and the power of two to divide it by.
struct Scaled {
  NodeId node;
  double divisor;
};

constexpr double maxDivisor = 1 << 20;

class Scaler {
public:
  explicit Scaler(analysis::Simplifier &dag) : dag(dag) {}

  std::optional<Scaled> of(NodeId id) {
    if (dag.isInteger(id))
      return Scaled{id, 1};
    for (int power = 1; dag[id].isConstant() && (1 << power) <= maxDivisor; ++power)
      if (const double value = std::ldexp(dag[id].value, power);
          analysis::Range::of(value).isExactInteger())
        return Scaled{dag.constant(value), std::ldexp(1, power)};
    const auto found = known.find(id);
    return found == known.end() ? std::nullopt : std::optional(found->second);
  }

  /// A node with the value of `id`, in which a fraction appears as late as possible.
  NodeId rebuild(NodeId id) {
    const ir::Node node = dag[id];
    SmallVector<Scaled, 3> operands;
    for (const NodeId input : node.inputs()) {
      const auto scaled = of(input);
      if (!scaled)
        return id;
      operands.push_back(*scaled);
    }
    const bool hasFraction = llvm::any_of(operands, [](Scaled each) { return each.divisor != 1; });
    const auto result = hasFraction || node.op == Op::Div ? combine(node, operands) : std::nullopt;
    if (!result || result->divisor > maxDivisor || !dag.isInteger(result->node))
      return id;
    const NodeId value = dag.make(Op::Mul, result->node, dag.constant(1 / result->divisor));
    known[value] = *result;
    return value;
  }

private:
  std::optional<Scaled> combine(const ir::Node &node, MutableArrayRef<Scaled> operands) {
    if (node.op == Op::Mul)
      return Scaled{dag.make(Op::Mul, operands[0].node, operands[1].node),
                    operands[0].divisor * operands[1].divisor};
    if (node.op == Op::Div) {
      const double divisor = dag[node.operands[1]].isConstant() ? dag[node.operands[1]].value : 0;
      int exponent = 0;
      if (divisor < 1 || std::frexp(divisor, &exponent) != 0.5)
        return std::nullopt;
      return Scaled{operands[0].node, operands[0].divisor * divisor};
    }
    // These commute with scaling all their numbers alike.
    const bool compares = infoOf(node.op).rule == ir::TypeRule::Compare;
    if (!compares &&
        !llvm::is_contained({Op::Add, Op::Sub, Op::Neg, Op::Abs, Op::Min, Op::Max, Op::Select},
                            node.op))
      return std::nullopt;
    const double common = std::ranges::max(operands, {}, &Scaled::divisor).divisor;
    std::array<NodeId, 3> ids{};
    for (const auto [index, operand] : llvm::enumerate(operands)) {
      ids[index] = node.op == Op::Select && index == 0
                       ? operand.node
                       : dag.make(Op::Mul, operand.node, dag.constant(common / operand.divisor));
      if (!dag.isInteger(ids[index]))
        return std::nullopt;
    }
    return Scaled{dag.make(node.op, ids[0], ids[1], ids[2]), compares ? 1 : common};
  }

  analysis::Simplifier &dag;
  llvm::DenseMap<NodeId, Scaled> known;
};

} // namespace

/// Range analysis cannot see that x * (x + 1) / 2 is an integer, but trying each x can.
bool Sketch::narrowToIntegers(NodeId id) {
  constexpr double maxCells = 1e5;
  constexpr size_t maxNodesCut = 2'000'000;
  if (dag.isInteger(id) || dag[id].isConstant())
    return true;
  if (dag[id].call || cellsOf(supportOf(id)) > maxCells || nodesCut > maxNodesCut)
    return false;
  const auto values = valuesOf(id);
  nodesCut += values ? values->size() : 0;
  if (!values || !llvm::all_of(*values, [](double value) {
        return analysis::Range::of(value).isExactInteger();
      }))
    return false;
  dag.narrow(id, *llvm::min_element(*values), *llvm::max_element(*values));
  return true;
}

NodeId Sketch::copyWithIntegers(const ir::Formula &formula) {
  Scaler scaler(dag);
  std::vector<NodeId> newIds;
  for (const ir::Node &node : formula.nodes) {
    NodeId id = dag.copy(node, newIds);
    if (!dag[id].inputs().empty() &&
        (infoOf(dag[id].op).rule == ir::TypeRule::Compare || !narrowToIntegers(id)))
      id = scaler.rebuild(id);
    newIds.push_back(id);
  }
  nodesCut = 0;
  return newIds.back();
}

} // namespace cpc::passes
