// Chooses the form of a chain.
#include "Reformulate/Chains/Chain.h"

#include "cpc/IR/TableBuilder.h"

namespace cpc::passes {
namespace {

using analysis::Range;
using target::Solver;

/// Nothing, if there are over three.
SmallVector<Band, 3> bandsOf(const Chain &chain, int64_t least, int64_t greatest, double ub) {
  const auto resultOver = [&](int64_t first, int64_t last) {
    return chain.resultOver(Range::integers(static_cast<double>(first), static_cast<double>(last)),
                            ub);
  };
  // Range analysis may need several steps to cross one band.
  constexpr unsigned maxSteps = 100;
  SmallVector<Band, 3> bands;
  for (unsigned step = 0; least <= greatest; ++step) {
    const auto result = resultOver(least, least);
    const bool continues = !bands.empty() && bands.back().result == result;
    if (!result || step == maxSteps || (bands.size() == 3 && !continues))
      return {};
    const int64_t end =
        *llvm::partition_point(llvm::seq(least + 1, greatest + 1),
                               [&](int64_t last) { return resultOver(least, last) == result; });
    if (continues)
      bands.back().greatest = end - 1;
    else
      bands.push_back({least, end - 1, *result});
    least = end;
  }
  return bands;
}

/// A clause forbids only the least total. If each term has one value with which it is least, that
/// is a table of one tuple, which toulbar2 recognises.
bool stateAsClause(Sketch &sketch, const Chain &chain, ArrayRef<Band> bands) {
  if (chain.goal != Chain::Goal::Cost || bands.size() != 2 || bands[0].result != ir::forbidden ||
      bands[0].least != bands[0].greatest || bands[1].result != 0 ||
      chain.links.size() > sketch.solver.maxTableArity())
    return false;
  Positions scope;
  ir::Sizes sizes;
  ir::Tuple tuple;
  for (const Link &link : chain.links) {
    if (link.params.size() != 1 || llvm::count(link.values, link.min()) != 1 ||
        link.values.size() > Solver::maxTupleValues)
      return false;
    scope.push_back(link.params.front());
    sizes.push_back(static_cast<uint32_t>(link.values.size()));
    tuple.push_back(static_cast<uint32_t>(llvm::min_element(link.values) - link.values.begin()));
  }
  if (scope.size() <= 3 && ir::spaceOf(sizes) > sketch.solver.fineCells())
    return false;
  ir::TableBuilder table(sizes, 0, 1);
  table.add(tuple, ir::forbidden);
  sketch.add({table.finish(), scope});
  return true;
}

/// Whether it matters which totals the terms can really make, as in an equation. A knapsack knows
/// only their bounds, and for a count, that is all there is to know.
bool needsHoles(const Sketch &sketch, const Chain &chain, ArrayRef<Band> bands) {
  if (bands.empty())
    return chain.sideOfTotal == analysis::Slope::Mixed;
  double widestStep = 0;
  for (const Link &link : chain.links)
    widestStep = std::max(widestStep, link.max() - link.min());
  const double width = bands.size() == 3
                           ? static_cast<double>(bands[1].greatest - bands[1].least + 1)
                           : ir::infinity;
  // The knapsack of 1.1 is weak, so there any equation is better off as a diagram.
  return width < widestStep || (width == 1 && !sketch.solver.weighsValues());
}

} // namespace

std::optional<int64_t> Chain::resultOver(const Range &totals, double ub) const {
  std::vector<Range> ranges;
  computeRanges(outer, totals, ranges);
  Range result = ranges.back();
  if (totals.isPoint() && !result.isPoint()) {
    std::vector<ir::Node> fixed = outer;
    std::ranges::replace(fixed, ir::Node{ir::Op::Param, {}, 0},
                         ir::Node{ir::Op::Constant, {}, totals.lo});
    const ir::Formula constant{{}, std::move(fixed)};
    result = Range::of(ir::Evaluator(constant)({}));
  }
  if (goal == Goal::Value)
    return result.isPoint() && result.isExactInteger() ? std::optional<int64_t>(result.lo)
                                                       : std::nullopt;
  if (!result.mayBeNaN && (result.hi < -ir::costTolerance || result.lo >= ub))
    return ir::forbidden;
  const auto cost = static_cast<ir::Cost>(ir::toCost(result.lo, ub, true));
  return result.isPoint() && cost != ir::invalidCost ? std::optional(cost) : std::nullopt;
}

ChainOutcome stateChain(Sketch &sketch, Chain chain, ir::NodeId meaning) {
  double least = chain.start;
  double greatest = chain.start;
  for (const Link &link : chain.links) {
    least += link.min();
    greatest += link.max();
  }
  if (chain.op != ir::Op::Add || chain.isOrdered || greatest - least > Solver::maxKnapsackSpan)
    return stateAsDiagram(sketch, std::move(chain), meaning, Solver::maxCells);

  const SmallVector<Band, 3> bands =
      bandsOf(chain, static_cast<int64_t>(least), static_cast<int64_t>(greatest), sketch.ub);
  if (stateAsClause(sketch, chain, bands))
    return {.remark = "a disjunction became a clause"};
  ChainOutcome outcome = stateAsDiagram(
      sketch, chain, meaning, sketch.solver.diagramCells(needsHoles(sketch, chain, bands)));
  if (!outcome.obstacle.empty())
    outcome = stateAsKnapsacks(sketch, chain, bands);
  if (!outcome.obstacle.empty())
    outcome = stateAsDiagram(sketch, std::move(chain), meaning, Solver::maxCells);
  return outcome;
}

} // namespace cpc::passes
