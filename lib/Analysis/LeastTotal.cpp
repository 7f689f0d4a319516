#include "cpc/Analysis/LeastTotal.h"

#include "cpc/Analysis/Range.h"

namespace cpc::analysis {

/// Of the results that do not forbid, where the parameters stay within `params`.
static ir::Cost leastCostOf(const ir::Formula &formula, ArrayRef<Range> params) {
  std::vector<Range> ranges;
  computeRanges(formula.nodes, params, ranges);
  double least = ir::infinity;
  // A choice is seen through, since one branch often forbids.
  ir::walkDown(formula.root(), [&](ir::NodeId id, auto need) {
    const auto [condition, ifTrue, ifFalse] = formula.nodes[id].operands;
    if (formula.nodes[id].op != ir::Op::Select) {
      least = ranges[id].hi < -ir::costTolerance ? least : std::min(least, ranges[id].lo);
      return;
    }
    if (ranges[condition].mayBeTrue())
      need(ifTrue);
    if (ranges[condition].mayBeFalse())
      need(ifFalse);
  });
  // A result that is a cost is almost an integer, and counts as the nearest.
  return std::max<ir::Cost>(0, ir::asExactInteger(std::nearbyint(least)).value_or(0));
}

ir::Cost leastTotal(const ir::Module &module) {
  std::vector<std::optional<ir::Cost>> byFormula(module.formulas.size());
  ir::Cost total = 0;
  for (const ir::Function &function : module.functions) {
    ir::Tuple tuple;
    SmallVector<size_t> fixed;
    for (const auto [place, id] : llvm::enumerate(function.scope)) {
      const ir::Variable &variable = module.variables[id];
      tuple.push_back(variable.pin.value_or(0));
      if (variable.pin || variable.domain->size() == 1)
        fixed.push_back(place);
    }
    ir::Cost least = 0;
    if (fixed.size() == tuple.size()) {
      least = std::max<ir::Cost>(0, costOf(module, function, tuple).value_or(0));
    } else if (function.kind == ir::BodyKind::Formula) {
      const ir::Formula &formula = module.formulas[function.body];
      std::optional<ir::Cost> pinned;
      std::optional<ir::Cost> &known = fixed.empty() ? byFormula[function.body] : pinned;
      if (!known) {
        std::vector<Range> params = paramRanges(formula);
        for (const size_t place : fixed)
          params[place] = Range::of(static_cast<double>((*formula.params[place])[tuple[place]]));
        known = ir::hardConditionOf(formula) ? 0 : leastCostOf(formula, params);
      }
      least = *known;
    }
    total = ir::addCosts(total, least);
  }
  return total == INT64_MAX ? 0 : total;
}

} // namespace cpc::analysis
