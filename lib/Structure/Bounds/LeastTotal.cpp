#include "cpc/Structure/Bounds.h"

#include "cpc/Analysis/Range.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::structure {
namespace {

using analysis::Range;

/// Of the results that do not forbid, where the parameters stay within `params`.
ir::Cost leastCostOf(const ir::Formula &formula, ArrayRef<Range> params) {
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

class LeastCosts {
public:
  explicit LeastCosts(const Structure &structure)
      : module(structure.module), ranges(structure.ranges), byFormula(module.formulas.size()) {}

  bool isFixed(ir::VariableId id) const {
    return module.variables[id].pin || module.variables[id].domain->size() == 1;
  }

  ir::Cost of(const ir::Function &function) {
    if (llvm::all_of(function.scope, [&](ir::VariableId id) { return isFixed(id); }))
      return std::max<ir::Cost>(0, costAt(function, 0));
    if (function.kind != ir::BodyKind::Formula ||
        ir::hardConditionOf(module.formulas[function.body]))
      return 0;
    const ir::Formula &formula = module.formulas[function.body];
    if (llvm::any_of(function.scope,
                     [&](ir::VariableId id) { return isFixed(id) || isNarrowed(id); }))
      return leastCostOf(formula, rangesOfScope(function));
    std::optional<ir::Cost> &known = byFormula[function.body];
    if (!known)
      known = leastCostOf(formula, analysis::paramRanges(formula));
    return *known;
  }

  /// Of functions whose only free variable is `id`, as its price and its revenue are. Nothing, once
  /// that would take long.
  std::optional<ir::Cost> ofAll(ArrayRef<const ir::Function *> functions, ir::VariableId id) {
    const uint32_t values = module.variables[id].domain->size();
    double work = 0;
    for (const ir::Function *function : functions)
      work += values * static_cast<double>(module.formulas[function->body].nodes.size());
    if (work > workLeft)
      return std::nullopt;
    workLeft -= work;
    std::optional<ir::Cost> least;
    for (uint32_t index = 0; index < values; ++index) {
      if (!ranges[id].contains(static_cast<double>((*module.variables[id].domain)[index])))
        continue;
      ir::Cost total = 0;
      // A result that is no cost is an error, which a bound must not hide.
      for (const ir::Function *function : functions)
        if (const ir::Cost cost = costAt(*function, index); cost != ir::invalidCost)
          total = ir::addCosts(total, cost);
      if (total != ir::forbidden)
        least = std::min(total, least.value_or(total));
    }
    return least;
  }

private:
  std::vector<Range> rangesOfScope(const ir::Function &function) const {
    const ir::Formula &formula = module.formulas[function.body];
    std::vector<Range> params = analysis::paramRanges(formula);
    for (auto [range, domain, id] : llvm::zip_equal(params, formula.params, function.scope)) {
      if (isFixed(id))
        range = Range::of(static_cast<double>((*domain)[module.variables[id].pin.value_or(0)]));
      else if (domain == module.variables[id].domain)
        range = ranges[id];
    }
    return params;
  }

  bool isNarrowed(ir::VariableId id) const {
    const Range whole = Range::of(*module.variables[id].domain);
    return ranges[id].lo != whole.lo || ranges[id].hi != whole.hi;
  }

  /// Where the free variables have their values at `index`.
  ir::Cost costAt(const ir::Function &function, uint32_t index) const {
    ir::Tuple tuple;
    for (const ir::VariableId id : function.scope)
      tuple.push_back(isFixed(id) ? module.variables[id].pin.value_or(0) : index);
    return costOf(module, function, tuple).value_or(0);
  }

  const ir::Module &module;
  ArrayRef<Range> ranges;
  /// For the functions on whole domains.
  std::vector<std::optional<ir::Cost>> byFormula;
  /// In nodes; some milliseconds.
  double workLeft = 1e6;
};

} // namespace

ir::Cost leastTotal(const Structure &structure) {
  const ir::Module &module = structure.module;
  LeastCosts costs(structure);
  llvm::MapVector<ir::VariableId, SmallVector<const ir::Function *, 2>> byOnlyVariable;
  ir::Cost total = 0;
  for (const ir::Function &function : module.functions) {
    const auto isFree = [&](ir::VariableId id) { return !costs.isFixed(id); };
    if (function.kind == ir::BodyKind::Formula && llvm::count_if(function.scope, isFree) == 1 &&
        !ir::hardConditionOf(module.formulas[function.body]))
      byOnlyVariable[*llvm::find_if(function.scope, isFree)].push_back(&function);
    else
      total = ir::addCosts(total, costs.of(function));
  }
  for (const auto &[id, functions] : byOnlyVariable) {
    const auto together = functions.size() > 1 ? costs.ofAll(functions, id) : std::nullopt;
    ir::Cost apart = 0;
    for (const ir::Function *function : functions)
      apart = ir::addCosts(apart, costs.of(*function));
    total = ir::addCosts(total, std::max(apart, together.value_or(0)));
  }
  return total == INT64_MAX ? 0 : total;
}

} // namespace cpc::structure
