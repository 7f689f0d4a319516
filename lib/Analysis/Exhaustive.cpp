#include "cpc/Analysis/Exhaustive.h"

#include "cpc/Analysis/Range.h"

namespace cpc::analysis {

std::optional<std::vector<double>> allValues(const ir::Formula &formula, double maxOperations) {
  const ir::Sizes sizes = ir::sizesOf(formula.params);
  if (ir::spaceOf(sizes) * static_cast<double>(formula.nodes.size()) > maxOperations)
    return std::nullopt;
  ir::Evaluator evaluate(formula);
  ir::Tuple tuple(sizes.size());
  std::vector<double> values;
  do
    values.push_back(evaluate(tuple));
  while (ir::nextTuple(tuple, sizes));
  return values;
}

bool mayBeZero(const ir::Formula &formula) {
  if (!FormulaRanges(formula)[formula.root()].contains(0))
    return false;
  const auto values = allValues(formula);
  return !values || llvm::is_contained(*values, 0.0);
}

bool mayGiveNoCost(const ir::Formula &formula, std::optional<ir::Cost> ub) {
  const double bound = ub ? ir::boundAsReal(*ub) : ir::infinity;
  const Range result = FormulaRanges(formula)[formula.root()];
  if (rangeOf(ir::Op::ToCost, result, Range::of(bound), Range::of(1), false).lo != ir::invalidCost)
    return false;
  constexpr double maxOperations = 1e5;
  const auto values = allValues(formula, maxOperations);
  return !values || llvm::any_of(*values, [&](double value) {
    return ir::toCost(value, bound, true) == ir::invalidCost;
  });
}

namespace {

class DivisorSplitter {
public:
  explicit DivisorSplitter(const ir::Formula &formula)
      : nodes(formula.nodes), params(paramRanges(formula)) {}

  double bound() {
    std::vector<Range> ranges;
    for (const auto &[id, node] : llvm::enumerate(nodes)) {
      const auto known = assumed.find(static_cast<ir::NodeId>(id));
      ranges.push_back(known != assumed.end() ? known->second : rangeOf(node, ranges, params));
    }
    const ir::NodeId divisor = ranges.back().lo > -ir::infinity ? ir::noNode : findDivisor(ranges);
    if (divisor == ir::noNode || splitsLeft == 0)
      return ranges.back().lo;
    --splitsLeft;
    const Range whole = ranges[divisor];
    double least = ir::infinity;
    for (const auto &[lo, hi] : {std::pair(whole.lo, -1.0), {0.0, 0.0}, {1.0, whole.hi}}) {
      assumed[divisor] = {lo, hi, true, false, lo == 0 && whole.mayBeNegativeZero};
      least = lo <= hi ? std::min(least, bound()) : least;
    }
    assumed.erase(divisor);
    return least;
  }

private:
  /// An integer whose zero may make a result infinite, seen through any constant factors.
  ir::NodeId findDivisor(ArrayRef<Range> ranges) const {
    using ir::Op;
    for (const ir::Node &node : nodes) {
      if (node.op != Op::Div && node.op != Op::Log && node.op != Op::Pow && node.op != Op::Mod)
        continue;
      ir::NodeId id = node.operands[node.op == Op::Div || node.op == Op::Mod ? 1 : 0];
      while (nodes[id].op == Op::Mul || nodes[id].op == Op::Div) {
        const auto [a, b, none] = nodes[id].operands;
        if (!nodes[b].isConstant() && (nodes[id].op == Op::Div || !nodes[a].isConstant()))
          break;
        id = nodes[b].isConstant() ? a : b;
      }
      if (ranges[id].isExactInteger() && ranges[id].contains(0) && !ranges[id].isPoint())
        return id;
    }
    return ir::noNode;
  }

  ArrayRef<ir::Node> nodes;
  std::vector<Range> params;
  llvm::DenseMap<ir::NodeId, Range> assumed;
  unsigned splitsLeft = 100;
};

} // namespace

double lowerBoundOf(const ir::Formula &formula) {
  const double bound = FormulaRanges(formula)[formula.root()].lo;
  const auto values = bound >= 0
                          ? std::nullopt
                          : allValues(formula, bound > -ir::maxExact ? maxOperationsForBound : 3e8);
  if (!values)
    return bound > -ir::maxExact ? bound : DivisorSplitter(formula).bound();
  double least = 0;
  for (const double value : *values)
    least = value < least ? value : least;
  return least;
}

} // namespace cpc::analysis
