#include "Equations/Implied.h"

#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::tabulate {
namespace {

using analysis::Range;
using analysis::Simplifier;
using ir::NodeId;
using ir::Op;

class Assumptions {
public:
  Assumptions(const Simplifier &dag, NodeId condition)
      : dag(dag), live(nodesUnder(dag.nodes(), condition)), changed(condition + 1) {
    std::ranges::reverse(live);
    for (NodeId id = 0; id <= condition; ++id)
      ranges.push_back(dag.range(id));
  }

  /// The nodes of the condition, operands first.
  ArrayRef<NodeId> nodes() const { return live; }

  /// Whether the condition fails wherever the integer node `assumed` is from `lo` to `hi`.
  bool rulesOut(NodeId assumed, double lo, double hi) {
    const ArrayRef<NodeId> later(std::to_address(llvm::lower_bound(live, assumed)), nodes().end());
    if (later.size() > visitsLeft)
      return false;
    visitsLeft -= later.size();
    ranges[assumed].lo = lo;
    ranges[assumed].hi = hi;
    changed[assumed] = true;
    for (const NodeId id : later.drop_front()) {
      changed[id] = llvm::any_of(dag[id].inputs(), [&](NodeId input) { return changed[input]; });
      if (changed[id])
        ranges[id] = rangeOf(dag[id], ranges, {});
    }
    const bool fails = !ranges.back().mayBeTrue();
    for (const NodeId id : later) {
      ranges[id] = dag.range(id);
      changed[id] = false;
    }
    return fails;
  }

  /// The value of node `id` that is nearest to `end` and not ruled out, going towards `other`.
  double firstPossible(NodeId id, double end, double other) {
    const double step = other > end ? 1 : -1;
    const auto rulesOutUpTo = [&](double last) {
      return rulesOut(id, std::min(end, last), std::max(end, last));
    };
    if (!rulesOutUpTo(end))
      return end;
    double ruledOut = end;
    for (double open = other; std::abs(open - ruledOut) > 1;) {
      const double middle = std::floor((ruledOut / 2) + (open / 2));
      (rulesOutUpTo(middle) ? ruledOut : open) = middle;
    }
    return ruledOut + step;
  }

private:
  const Simplifier &dag;
  std::vector<NodeId> live;
  std::vector<Range> ranges;
  std::vector<bool> changed;
  /// About a millisecond's worth.
  size_t visitsLeft = 50'000;
};

} // namespace

SmallVector<NodeId> impliedComparisons(Simplifier &dag, NodeId condition) {
  const SmallVector<NodeId> conjuncts = operandsOfChain(dag, condition, Op::And);
  llvm::DenseSet<NodeId> seen(conjuncts.begin(), conjuncts.end());
  Assumptions assumptions(dag, condition);
  SmallVector<NodeId> implied;
  const auto isSum = [&](NodeId id) {
    return (dag[id].op == Op::Add || dag[id].op == Op::Sub) && dag.isInteger(id) &&
           dag.range(id).magnitude() < ir::maxExact / 4;
  };
  for (const NodeId id : llvm::reverse(assumptions.nodes())) {
    const ir::Node node = dag[id];
    if (infoOf(node.op).rule == ir::TypeRule::Compare) {
      if (seen.contains(id))
        continue;
      if (assumptions.rulesOut(id, 0, 0))
        implied.push_back(id);
      else if (assumptions.rulesOut(id, 1, 1))
        implied.push_back(dag.make(Op::Not, id));
      continue;
    }
    // A sum inside a larger one, or beside a comparison, shows its own bounds.
    for (const NodeId sum : analysis::isLinear(dag, id) ? std::nullopt : node.inputs()) {
      if (!isSum(sum) || !seen.insert(sum).second)
        continue;
      const Range range = dag.range(sum);
      const double least = assumptions.firstPossible(sum, range.lo, range.hi);
      const double greatest = assumptions.firstPossible(sum, range.hi, range.lo);
      constexpr double usefulShare = 1.0 / 8;
      if (greatest - least < usefulShare * (range.hi - range.lo))
        implied.append({dag.make(Op::Le, dag.constant(least), sum),
                        dag.make(Op::Le, sum, dag.constant(greatest))});
    }
  }
  return implied;
}

NodeId withFiniteQuotients(Simplifier &dag, NodeId condition) {
  const auto mayDivideByZero = [&](const ir::Node &node) {
    return node.op == Op::Div && dag.isInteger(node.operands[1]) &&
           dag.range(node.operands[1]).contains(0);
  };
  if (llvm::none_of(dag.nodes(), mayDivideByZero))
    return condition;
  Assumptions assumptions(dag, condition);
  std::vector<NodeId> newIds(condition + 1);
  NodeId noneIsZero = dag.constant(1);
  for (const NodeId id : assumptions.nodes()) {
    const ir::Node node = dag[id];
    if (!mayDivideByZero(node) || !assumptions.rulesOut(node.operands[1], 0, 0)) {
      newIds[id] = dag.copy(node, newIds);
      continue;
    }
    const NodeId divisor = newIds[node.operands[1]];
    const NodeId zero = dag.constant(0);
    const NodeId one = dag.constant(1);
    const NodeId sign =
        dag.make(Op::Select, dag.make(Op::Lt, divisor, zero), dag.constant(-1), one);
    const NodeId size = dag.make(Op::Max, dag.make(Op::Abs, divisor), one);
    newIds[id] = dag.make(Op::Mul, dag.make(Op::Div, newIds[node.operands[0]], size), sign);
    noneIsZero = dag.make(Op::And, noneIsZero, dag.make(Op::Ne, divisor, zero));
  }
  return dag.make(Op::And, noneIsZero, newIds.back());
}

} // namespace cpc::tabulate
