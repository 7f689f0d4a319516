#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

using ir::Node;
using ir::NodeId;
using ir::noNode;
using ir::Op;

[[gnu::always_inline]] inline NodeId Simplifier::intern(const Node &node, const Range &range) {
  const NodeId id = builder.add(node);
  if (id == ranges.size())
    ranges.push_back(range);
  return id;
}

NodeId Simplifier::constant(double value) {
  if (!signMatters && value == 0)
    value = 0;
  if (std::isnan(value))
    value = std::numeric_limits<double>::quiet_NaN();
  return intern({Op::Constant, {}, value}, Range::of(value));
}

NodeId Simplifier::param(uint32_t number) {
  const Range &range = params[number];
  return range.isPoint() ? constant(range.lo)
                         : intern({Op::Param, {}, static_cast<double>(number)}, range);
}

NodeId Simplifier::truth(NodeId id) { return isBool(id) ? id : make(Op::Ne, id, constant(0)); }

NodeId Simplifier::add(const Node &node) {
  if (node.isConstant())
    return constant(node.value);
  if (node.op == Op::Param)
    return param(node.param());
  if (node.call)
    return intern(node, rangeOf(node, ranges, params));
  return node.array ? simplify(node)
                    : make(node.op, node.operands[0], node.operands[1], node.operands[2]);
}

NodeId Simplifier::copy(const Node &node, ArrayRef<NodeId> newIds) {
  return add(node.withInputs([&](NodeId input) { return newIds[input]; }));
}

NodeId Simplifier::copy(ArrayRef<Node> nodes) {
  std::vector<NodeId> newIds;
  newIds.reserve(nodes.size());
  if (ranges.empty()) {
    builder.reserve(nodes.size());
    ranges.reserve(nodes.size());
  }
  for (const Node &node : nodes)
    newIds.push_back(copy(node, newIds));
  return newIds.back();
}

NodeId Simplifier::make(Op op, NodeId a, NodeId b, NodeId c) {
  const ir::OpInfo &info = ir::infoOf(op);
  CPC_ASSERT(info.arity > 0 && isScalar(op) && std::max({a, b, c}) < ranges.size(),
             "operands exist");
  // Most of a long formula joins open conditions, and no rule applies to that.
  const auto isOpen = [&](NodeId id) {
    const Range &range = ranges[id];
    return range.lo == 0 && range.hi == 1 && range.integral && !range.mayBeNaN &&
           !range.mayBeNegativeZero;
  };
  if ((op == Op::And || op == Op::Or) && a != b && isOpen(a) && isOpen(b))
    return intern({op, {a, b, 0}, 0}, Range::integers(0, 1));
  if (info.rule == ir::TypeRule::Logic || op == Op::Select)
    a = truth(a);
  if (op == Op::And || op == Op::Or)
    b = truth(b);
  const bool commutes = op == Op::Add || op == Op::Mul || op == Op::Eq || op == Op::Ne;
  if (commutes && builder[a].isConstant())
    std::swap(a, b);
  return simplify({op, {a, b, c}, 0});
}

NodeId Simplifier::simplify(const Node &node) {
  const Op op = node.op;
  const auto [a, b, c] = node.operands;
  if (llvm::all_of(node.inputs(), [&](NodeId input) { return builder[input].isConstant(); }))
    return constant(node.evaluate([&](NodeId input) { return builder[input].value; }));
  const Range range = rangeOf(node, ranges, params);
  if (range.isPoint() && !(signMatters && range.mayBeNegativeZero))
    return constant(range.lo + 0.0);

  NodeId simpler = pushIntoSelect(node);
  if (simpler != noNode)
    return simpler;
  if (infoOf(op).rule == ir::TypeRule::Logic)
    simpler = simplifyLogic(op, a, b);
  else if (infoOf(op).rule == ir::TypeRule::Compare)
    simpler = simplifyComparison(op, a, b);
  else if (op == Op::Select)
    simpler = simplifySelect(a, b, c);
  else
    simpler = simplifyArithmetic(op, a, b, range);
  return simpler != noNode ? simpler : intern(node, range);
}

/// An operation on constants and on a choice between constants is a choice between constants.
NodeId Simplifier::pushIntoSelect(const Node &node) {
  const auto isConstant = [&](NodeId id) { return builder[id].isConstant(); };
  const NodeId variable = *llvm::find_if_not(node.inputs(), isConstant);
  const Node select = builder[variable];
  if (select.op != Op::Select || node.op == Op::Select ||
      !llvm::all_of(select.inputs().drop_front(), isConstant) ||
      llvm::any_of(node.inputs(),
                   [&](NodeId input) { return input != variable && !isConstant(input); }))
    return noNode;
  const auto resultWith = [&](NodeId arm) {
    return constant(node.evaluate(
        [&](NodeId input) { return builder[input == variable ? arm : input].value; }));
  };
  const NodeId ifTrue = resultWith(select.operands[1]);
  return make(Op::Select, select.operands[0], ifTrue, resultWith(select.operands[2]));
}

NodeId Simplifier::simplifyLogic(Op op, NodeId a, NodeId b) {
  if (op != Op::Not) {
    // A constant that decides the result has been folded by its range.
    if (builder[a].isConstant() || a == b)
      return b;
    return builder[b].isConstant() ? a : noNode;
  }
  const Node inner = builder[a];
  const NodeId x = inner.operands[0];
  const NodeId y = inner.operands[1];
  if (inner.op == Op::Not)
    return x;
  if (inner.op == Op::Eq || inner.op == Op::Ne)
    return make(inner.op == Op::Eq ? Op::Ne : Op::Eq, x, y);
  if ((inner.op == Op::Lt || inner.op == Op::Le) && !ranges[x].mayBeNaN && !ranges[y].mayBeNaN)
    return make(inner.op == Op::Lt ? Op::Le : Op::Lt, y, x);
  return noNode;
}

NodeId Simplifier::simplifyComparison(Op op, NodeId a, NodeId b) {
  if (a == b && !ranges[a].mayBeNaN)
    return constant(op == Op::Eq || op == Op::Le ? 1 : 0);
  if ((op == Op::Eq || op == Op::Ne) && isBool(a) && (builder[b].is(0) || builder[b].is(1)))
    return (op == Op::Eq) == builder[b].is(1) ? a : make(Op::Not, a);
  return noNode;
}

NodeId Simplifier::simplifySelect(NodeId condition, NodeId a, NodeId b) {
  if (builder[condition].isConstant())
    return builder[condition].is(0) ? b : a;
  if (a == b)
    return a;
  if (builder[condition].op == Op::Not)
    return make(Op::Select, builder[condition].operands[0], b, a);
  if (isBool(a) && isBool(b)) {
    if (builder[b].isConstant())
      return builder[b].is(0) ? make(Op::And, condition, a)
                              : make(Op::Or, make(Op::Not, condition), a);
    if (builder[a].isConstant())
      return builder[a].is(1) ? make(Op::Or, condition, b)
                              : make(Op::And, make(Op::Not, condition), b);
  }
  return noNode;
}

NodeId Simplifier::integerPower(NodeId base, unsigned exponent) {
  if (exponent == 1)
    return base;
  const NodeId half = integerPower(base, exponent / 2);
  const NodeId square = make(Op::Mul, half, half);
  return exponent % 2 == 0 ? square : make(Op::Mul, square, base);
}

NodeId Simplifier::simplifyArithmetic(Op op, NodeId a, NodeId b, const Range &result) {
  const Node left = builder[a];
  const Node right = builder[b];
  const Range x = ranges[a];
  const Range y = ranges[b];
  switch (op) {
  case Op::Neg: return left.op == Op::Neg ? left.operands[0] : noNode;
  case Op::Abs: return x.lo >= 0 ? a : noNode;
  case Op::Int: return x.integral ? a : noNode;
  case Op::Mod: return x.isFinite() && !y.mayBeNaN && x.magnitude() < y.lo ? a : noNode;
  case Op::Mul:
  case Op::Div: return right.is(1) ? a : noNode;
  case Op::Sub:
    if (a == b && x.isFinite())
      return constant(0);
    return right.isConstant() && !std::isnan(right.value) &&
                   (right.value != 0 || !x.mayBeNegativeZero)
               ? make(Op::Add, a, constant(-right.value))
               : noNode;
  case Op::Add:
    if (right.is(0) && !x.mayBeNegativeZero)
      return a;
    // Exact integers associate.
    if (right.isConstant() && left.op == Op::Add && builder[left.operands[1]].isConstant() &&
        result.isExactInteger() && isInteger(a) && isInteger(b) && isInteger(left.operands[0])) {
      const double sum = builder[left.operands[1]].value + right.value;
      if (std::abs(sum) < ir::maxExact)
        return make(Op::Add, left.operands[0], constant(sum));
    }
    return noNode;
  case Op::Min:
  case Op::Max:
    if (a == b || (isInteger(a) && isInteger(b) && (op == Op::Min ? x.hi <= y.lo : x.lo >= y.hi)))
      return a;
    return isInteger(a) && isInteger(b) && (op == Op::Min ? y.hi <= x.lo : y.lo >= x.hi) ? b
                                                                                         : noNode;
  case Op::Pow:
    // Only an exact power: on other values, pow and a product round differently.
    return right.isConstant() && right.value >= 1 && right.value <= 64 && result.isExactInteger()
               ? integerPower(a, static_cast<unsigned>(right.value))
               : noNode;
  case Op::Constant:
  case Op::Param:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Lt:
  case Op::Le:
  case Op::Eq:
  case Op::Ne:
  case Op::Select:
  case Op::Sqrt:
  case Op::Exp:
  case Op::Log:
  case Op::Sin:
  case Op::Cos:
  case Op::Atan2:
  case Op::Low:
  case Op::High:
  case Op::Element:
  case Op::Call:
  case Op::ToCost: break;
  }
  return noNode;
}

} // namespace cpc::analysis
