#include "cpc/Analysis/Slope.h"
#include "cpc/IR/Hard.h"

#include <map>

namespace cpc::analysis {
namespace {

using ir::NodeId;
using ir::Op;
using enum Slope;

Slope signOf(const Range &range) {
  if (range.lo >= 0)
    return Rising;
  return range.hi <= 0 ? Falling : Mixed;
}

/// Rising if `a` is never below `b`, and Falling if it is never above.
Slope orderOf(const Range &a, const Range &b) {
  if (a.lo >= b.hi)
    return Rising;
  return a.hi <= b.lo ? Falling : Mixed;
}

/// The nodes whose slopes are not yet passed on to their operands.
class Descent {
public:
  explicit Descent(const Simplifier &dag) : dag(dag) {}

  void add(NodeId id, Slope slope) {
    Slope &all = open[id];
    all = static_cast<Slope>(static_cast<uint8_t>(all) | static_cast<uint8_t>(slope));
  }

  Slope slopeAt(NodeId inner) {
    while (!open.empty() && open.rbegin()->first > inner) {
      const auto [id, slope] = *open.rbegin();
      open.erase(id);
      passOn(id, slope);
    }
    return open[inner];
  }

private:
  void passOn(NodeId id, Slope slope) {
    const ir::Node &node = dag[id];
    const auto [a, b, c] = node.operands;
    if (node.inputs().empty())
      return;
    const std::array operands{dag.range(a), dag.range(b), dag.range(c)};
    // A range that was found by trying each tuple does not hold for other values of the operands.
    const Range own = rangeOf(node.op, operands[0], operands[1], operands[2], a == b);
    const bool isPlain = isScalar(node.op) && !own.mayBeNaN &&
                         own.integral == dag.range(id).integral &&
                         llvm::none_of(ArrayRef(operands).take_front(node.inputs().size()),
                                       std::mem_fn(&Range::mayBeNaN));
    for (const auto [place, input] : llvm::enumerate(node.inputs()))
      add(input, slope * (isPlain ? slopeOf(node.op, place, operands) : Mixed));
  }

  const Simplifier &dag;
  std::map<NodeId, Slope> open;
};

} // namespace

Slope slopeOf(Op op, size_t place, const std::array<Range, 3> &operands) {
  const auto &[a, b, c] = operands;
  const Range &own = operands[place];
  const Range &other = operands[place == 0 ? 1 : 0];
  switch (op) {
  case Op::Add:
  case Op::Min:
  case Op::Max:
  case Op::Int:
  case Op::Sqrt:
  case Op::Exp:
  case Op::Log: return Rising;
  case Op::Neg: return Falling;
  case Op::Sub: return place == 0 ? Rising : Falling;
  case Op::Lt:
  case Op::Le: return place == 0 ? Falling : Rising;
  case Op::Abs:
  case Op::And:
  case Op::Or: return signOf(own);
  case Op::Not: return Falling * signOf(own);
  case Op::Ne: return orderOf(own, other);
  case Op::Eq: return Falling * orderOf(own, other);
  case Op::Select: return place == 0 ? signOf(a) * orderOf(b, c) : Rising;
  case Op::Mul: return signOf(other);
  case Op::Div:
    if (b.contains(0))
      return Mixed;
    return place == 0 ? signOf(b) : Falling * signOf(a);
  case Op::Pow: return place == 0 && a.lo >= 0 && b.lo > 0 ? Rising : Mixed;
  case Op::Constant:
  case Op::Param:
  case Op::Mod:
  case Op::Sin:
  case Op::Cos:
  case Op::Atan2:
  case Op::Low:
  case Op::High:
  case Op::Element:
  case Op::Call:
  case Op::ToCost: break;
  }
  return Mixed;
}

Slope slopeOfValue(const Simplifier &dag, NodeId top, NodeId inner) {
  Descent descent(dag);
  descent.add(top, Rising);
  return descent.slopeAt(inner);
}

Slope slopeOfCost(const Simplifier &dag, NodeId top, NodeId inner) {
  Descent descent(dag);
  const auto forbids = [&](NodeId id) {
    return !dag.range(id).mayBeNaN && dag.range(id).hi < -ir::costTolerance;
  };
  while (const auto required =
             top == inner ? std::nullopt : requirementAt(dag.nodes(), top, forbids)) {
    descent.add(required->condition, required->wanted ? Falling : Rising);
    top = required->rest;
  }
  descent.add(top, dag.range(top).lo >= 0 ? Rising : Mixed);
  return descent.slopeAt(inner);
}

} // namespace cpc::analysis
