// Before toulbar2 1.3, a hard `salldiff` is slower than binary tables, except that it also bounds
// the costs of its variables' values. Where they have none, it is treated as `hard(alldiff(...))`.
#include "Reformulate/Sketch/Reformulation.h"
#include "cpc/Analysis/Exhaustive.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

static bool hasSoftCost(const ir::Module &module, const ir::Function &function) {
  const auto isSoft = [&](double cost) {
    return cost > 0 && (!module.ub || cost < ir::boundAsReal(*module.ub));
  };
  if (function.kind == ir::BodyKind::Table)
    return isSoft(static_cast<double>(module.tables[function.body].maxCost()));
  if (function.kind == ir::BodyKind::Global)
    return false;
  const auto costs = analysis::allValues(module.formulas[function.body]);
  return !costs || llvm::any_of(*costs, isSoft);
}

void openHardKeywords(ir::Module &module, const Context &context) {
  const auto isHardAllDiff = [&](const ir::Global &global) {
    return global.kind() == ir::GlobalKind::AllDifferent &&
           module.forbids(ir::AllDifferent::of(global).cost);
  };
  if (context.solver.hasMatching() || llvm::none_of(module.globals, isHardAllDiff))
    return;
  std::vector<bool> isPriced(module.variables.size());
  for (const ir::Function &function : module.functions)
    if (function.scope.size() == 1 && hasSoftCost(module, function))
      isPriced[function.scope.front()] = true;

  const auto open = [&](const ir::Function &function, std::vector<ir::Function> &out) {
    const ir::Scope &scope = function.scope;
    const auto priced =
        static_cast<size_t>(llvm::count_if(scope, [&](ir::VariableId id) { return isPriced[id]; }));
    if (!isHardAllDiff(module.globals[function.body]) || scope.size() < 2 ||
        2 * priced > scope.size() ||
        llvm::DenseSet<ir::VariableId>(scope.begin(), scope.end()).size() < scope.size() ||
        llvm::any_of(scope, [&](ir::VariableId id) { return module.variables[id].isConstant(); }))
      return false;
    out.push_back(module.addBody(ir::hardAllDiff(module.domainsOf(scope)), scope, function.source));
    return true;
  };
  module.replaceFunctions(ir::BodyKind::Global, open);
}

} // namespace cpc::passes
