#include "Loops/Invert.h"

namespace cpc::tabulate {

using ir::NodeId;
using ir::noNode;
using ir::Op;

/// `side == other` without the root or the quotient of `side`, or noNode.
static NodeId invert(analysis::Simplifier &dag, NodeId side, NodeId other) {
  const ir::Node node = dag[side];
  const auto isInteger = [&](NodeId id) { return dag.isInteger(id); };
  if ((node.op != Op::Sqrt && node.op != Op::Div) || !isInteger(other) ||
      !llvm::all_of(node.inputs(), isInteger))
    return noNode;
  const bool isRoot = node.op == Op::Sqrt;
  const NodeId product = dag.make(Op::Mul, other, isRoot ? other : node.operands[1]);
  // Below this, a root or quotient that is not an integer is too far from one to be rounded to it.
  constexpr double neverRounded = ir::maxExact / 8;
  if (dag.range(product).magnitude() >= neverRounded)
    return noNode;
  const NodeId isDefined = isRoot ? dag.make(Op::Le, dag.constant(0), other)
                                  : dag.make(Op::Ne, node.operands[1], dag.constant(0));
  return dag.make(Op::And, dag.make(Op::Eq, node.operands[0], product), isDefined);
}

NodeId invertEquality(analysis::Simplifier &dag, NodeId id) {
  const Op op = dag[id].op;
  if (op != Op::Eq && op != Op::Ne)
    return id;
  auto [left, right, unused] = dag[id].operands;
  // A difference from a finite number is zero only if they are equal.
  if (const auto [a, b, none] = dag[left].operands; dag[right].is(0)) {
    if (dag[left].op == Op::Sub)
      std::tie(left, right) = std::pair(a, b);
    else if (dag[left].op == Op::Add && dag[b].isConstant())
      std::tie(left, right) = std::pair(a, dag.make(Op::Neg, b));
  }
  // Halving is exact, for a number that is not tiny.
  if (const auto [a, b, none] = dag[left].operands;
      dag[left].op == Op::Div && !dag.isInteger(a) && dag[b].isConstant() && dag.isInteger(b) &&
      dag[b].value > 0 && std::has_single_bit(static_cast<uint64_t>(dag[b].value)) &&
      dag[right].isConstant() && std::abs(dag[right].value) > 1 / ir::maxExact)
    std::tie(left, right) = std::pair(a, dag.make(Op::Mul, right, b));
  NodeId equal = invert(dag, left, right);
  if (equal == noNode)
    equal = invert(dag, right, left);
  if (equal == noNode)
    return id;
  return op == Op::Eq ? equal : dag.make(Op::Not, equal);
}

} // namespace cpc::tabulate
