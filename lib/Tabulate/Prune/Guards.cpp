// Every bound made here lies within its node's static range, so a node that cannot be NaN has
// bounds that cannot. Of a node that may be NaN, they bound only the other values, and one that is
// itself NaN says nothing.
#include "Prune/Guards.h"

namespace cpc::tabulate {
namespace {

using analysis::Range;
using ir::NodeId;
using ir::Op;

struct Bounds {
  NodeId lo = 0;
  NodeId hi = 0;
  bool operator==(const Bounds &) const = default;
};

class BoundsBuilder {
public:
  explicit BoundsBuilder(analysis::Simplifier &dag) : dag(dag) {}

  Bounds staticBounds(NodeId id) {
    const Range range = dag.range(id);
    return {dag.constant(range.lo), dag.constant(range.hi)};
  }

  /// The bounds of node `id` from those of its operands.
  Bounds derive(NodeId id, ArrayRef<Bounds> known) {
    const ir::Node node = dag[id];
    const auto mayBeNaN = [&](NodeId input) { return dag.range(input).mayBeNaN; };
    const Bounds a = known[node.operands[0]];
    const Bounds b = known[node.operands[1]];
    if (mayBeNaN(id) || llvm::any_of(node.inputs(), mayBeNaN))
      return deriveBesideNaN(id, a, b);
    if (node.array && node.array->isSorted())
      return {dag.add(ir::Node::element(a.lo, *node.array)),
              dag.add(ir::Node::element(a.hi, *node.array))};
    switch (node.op) {
    case Op::Not:
    case Op::Neg: return {make(node.op, a.hi), make(node.op, a.lo)};
    case Op::Int:
    case Op::Sqrt: return {make(node.op, a.lo), make(node.op, a.hi)};
    case Op::And:
    case Op::Or:
    case Op::Add:
    case Op::Min:
    case Op::Max: return {make(node.op, a.lo, b.lo), make(node.op, a.hi, b.hi)};
    case Op::Sub: return {make(Op::Sub, a.lo, b.hi), make(Op::Sub, a.hi, b.lo)};
    case Op::Lt:
    case Op::Le: return {make(node.op, a.hi, b.lo), make(node.op, a.lo, b.hi)};
    case Op::Eq: return equality(a, b);
    case Op::Ne: {
      const Bounds equal = equality(a, b);
      return {make(Op::Not, equal.hi), make(Op::Not, equal.lo)};
    }
    case Op::Select: return select(a, b, known[node.operands[2]]);
    case Op::Abs: return absolute(a);
    case Op::Mul:
    case Op::Div: return product(node, a, b);
    case Op::Pow: return power(id, a, b);
    case Op::Exp:
    case Op::Log: return allowForLibm(id, {make(node.op, a.lo), make(node.op, a.hi)});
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
    return staticBounds(id);
  }

private:
  NodeId make(Op op, NodeId a, NodeId b = 0, NodeId c = 0) { return dag.make(op, a, b, c); }

  /// A comparison with NaN is false, so bounds can show that it fails, but never that it holds.
  Bounds deriveBesideNaN(NodeId id, Bounds a, Bounds b) {
    const ir::Node node = dag[id];
    const Range x = dag.range(node.operands[0]);
    const Range y = dag.range(node.operands[1]);
    const auto mayBeAtMost = [&](Bounds low, Bounds high) {
      return make(Op::Not, make(Op::Lt, high.hi, low.lo));
    };
    const NodeId zero = dag.constant(0);
    if (node.op == Op::Lt || node.op == Op::Le)
      return {zero, mayBeAtMost(a, b)};
    if (node.op == Op::Eq || node.op == Op::Ne) {
      const NodeId mayBeEqual = make(Op::And, mayBeAtMost(a, b), mayBeAtMost(b, a));
      return node.op == Op::Eq ? Bounds{zero, mayBeEqual}
                               : Bounds{make(Op::Not, mayBeEqual), dag.constant(1)};
    }
    if (node.op == Op::Add)
      return {make(node.op, a.lo, b.lo), make(node.op, a.hi, b.hi)};
    if (node.op == Op::Sub)
      return {make(node.op, a.lo, b.hi), make(node.op, a.hi, b.lo)};
    if (node.op == Op::Int)
      return {make(node.op, a.lo), make(node.op, a.hi)};
    if (node.op == Op::Sqrt)
      return {make(node.op, make(Op::Max, a.lo, zero)), make(node.op, a.hi)};
    if (node.op == Op::Mul && y.isPoint() && y.isFinite() && y.lo != 0)
      return product(node, a, b);
    if (node.op != Op::Div || !x.isFinite() || !y.isFinite())
      return staticBounds(id);
    const NodeId avoidsZero = make(Op::Or, make(Op::Lt, zero, b.lo), make(Op::Lt, b.hi, zero));
    const Bounds quotient = corners(Op::Div, a, b);
    return {make(Op::Select, avoidsZero, quotient.lo, dag.constant(-ir::infinity)),
            make(Op::Select, avoidsZero, quotient.hi, dag.constant(ir::infinity))};
  }

  bool isWide(Bounds a) const {
    return dag[a.lo].isConstant() && dag[a.hi].isConstant() && a.lo != a.hi;
  }

  Bounds equality(Bounds a, Bounds b) {
    const NodeId possible = make(Op::And, make(Op::Le, a.lo, b.hi), make(Op::Le, b.lo, a.hi));
    if (isWide(a) || isWide(b))
      return {dag.constant(0), possible};
    return {make(Op::And, make(Op::Le, a.hi, b.lo), make(Op::Le, b.hi, a.lo)), possible};
  }

  Bounds select(Bounds condition, Bounds a, Bounds b) {
    const auto choose = [&](Op either, NodeId ifTrue, NodeId ifFalse) {
      if (condition.lo == condition.hi)
        return make(Op::Select, condition.lo, ifTrue, ifFalse);
      if (dag.isBool(ifTrue) && dag.isBool(ifFalse))
        either = either == Op::Min ? Op::And : Op::Or;
      const NodeId ifPossible =
          make(Op::Select, condition.lo, ifTrue, make(either, ifTrue, ifFalse));
      return make(Op::Select, condition.hi, ifPossible, ifFalse);
    };
    return {choose(Op::Min, a.lo, b.lo), choose(Op::Max, a.hi, b.hi)};
  }

  Bounds absolute(Bounds a) {
    return {make(Op::Max, make(Op::Max, a.lo, make(Op::Neg, a.hi)), dag.constant(0)),
            make(Op::Max, make(Op::Neg, a.lo), a.hi)};
  }

  Bounds corners(Op op, Bounds a, Bounds b) {
    const std::array values{make(op, a.lo, b.lo), make(op, a.lo, b.hi), make(op, a.hi, b.lo),
                            make(op, a.hi, b.hi)};
    const auto extreme = [&](Op pick) {
      return make(pick, make(pick, values[0], values[1]), make(pick, values[2], values[3]));
    };
    return {extreme(Op::Min), extreme(Op::Max)};
  }

  Bounds product(const ir::Node &node, Bounds a, Bounds b) {
    const Range x = dag.range(node.operands[0]);
    const Range y = dag.range(node.operands[1]);
    if (node.op == Op::Mul && node.operands[0] == node.operands[1]) {
      const Bounds size = absolute(a);
      return {make(Op::Mul, size.lo, size.lo), make(Op::Mul, size.hi, size.hi)};
    }
    if (y.isPoint()) {
      const Bounds scaled{make(node.op, a.lo, b.lo), make(node.op, a.hi, b.lo)};
      return y.lo < 0 ? Bounds{scaled.hi, scaled.lo} : scaled;
    }
    if (node.op == Op::Mul && x.lo >= 0 && y.lo >= 0)
      return {make(Op::Mul, a.lo, b.lo), make(Op::Mul, a.hi, b.hi)};
    return corners(node.op, a, b);
  }

  Bounds power(NodeId id, Bounds base, Bounds exponent) {
    const Range x = dag.range(dag[id].operands[0]);
    const Range y = dag.range(dag[id].operands[1]);
    if (y.isPoint() && y.lo >= 0 && std::fmod(y.lo, 2) == 0)
      base = absolute(base);
    else if (x.lo < 0 && !(y.isPoint() && y.lo >= 0))
      return staticBounds(id);
    return allowForLibm(id, corners(Op::Pow, base, exponent));
  }

  /// libm is not exactly monotonic, but its error is far below this margin.
  Bounds allowForLibm(NodeId id, Bounds raw) {
    const Range range = dag.range(id);
    if (!range.isFinite())
      return staticBounds(id);
    if (range.isExactInteger())
      return raw;
    const auto margin = [&](NodeId value) {
      return make(Op::Add, make(Op::Mul, make(Op::Abs, value), dag.constant(1e-12)),
                  dag.constant(1e-300));
    };
    const Bounds limits = staticBounds(id);
    return {make(Op::Max, make(Op::Sub, raw.lo, margin(raw.lo)), limits.lo),
            make(Op::Min, make(Op::Add, raw.hi, margin(raw.hi)), limits.hi)};
  }

  analysis::Simplifier &dag;
};

} // namespace

std::vector<NodeId> guardsFor(LoopFormula &loops, NodeId condition, ArrayRef<uint32_t> depths) {
  // The bounds of a long sum grow with the square of its length. Past these, guards are just 1.
  constexpr size_t maxNodes = 3'000'000;
  constexpr size_t maxVisits = 100'000'000;

  analysis::Simplifier &dag = loops.dag;
  std::vector<NodeId> guards(depths.size(), dag.constant(1));
  CPC_ASSERT(llvm::is_sorted(depths), "each guard builds on the one before");
  const std::vector<NodeId> live = nodesUnder(dag.nodes(), condition);

  BoundsBuilder builder(dag);
  std::vector<Bounds> bounds(condition + 1);
  for (const NodeId id : live)
    bounds[id] = dag[id].isConstant() ? Bounds{id, id} : builder.staticBounds(id);
  std::vector<bool> changed(condition + 1);
  for (size_t i = 0;
       i < depths.size() && dag.nodes().size() < maxNodes && i * live.size() < maxVisits; ++i) {
    for (const NodeId id : llvm::reverse(live)) {
      const Bounds before = bounds[id];
      if (loops.reach(id).end <= depths[i])
        bounds[id] = {id, id};
      else if (llvm::any_of(dag[id].inputs(), [&](NodeId input) { return changed[input]; }))
        bounds[id] = builder.derive(id, bounds);
      changed[id] = bounds[id] != before;
    }
    guards[i] = dag.truth(bounds[condition].hi);
  }
  return guards;
}

} // namespace cpc::tabulate
