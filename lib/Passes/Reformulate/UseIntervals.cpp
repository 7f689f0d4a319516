// A schedule says little of its times: how far two may be apart, and what a late one costs. As
// tables, that takes the square of the horizon. As keywords on interval variables, it takes none.
// An interval can be in nothing else, so variables that are linked change all together or not at
// all.
#include "Reformulate/Intervals/IntervalForms.h"
#include "cpc/Support/Text.h"
#include "cpc/Target/Intervals.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

class IntervalFinder {
public:
  IntervalFinder(ir::Module &module, const Context &context)
      : module(module), context(context), groups(static_cast<unsigned>(module.variables.size())),
        plans(module.formulas.size()), isPlanned(module.formulas.size()) {
    for (const ir::Function &function : module.functions)
      for (const ir::VariableId id : function.scope)
        if (!module.variables[id].isConstant() && !module.variables[function.scope[0]].isConstant())
          groups.join(function.scope[0], id);
    groups.compress();
  }

  /// For each variable, whether it is to become an interval.
  std::vector<bool> choose() {
    std::vector<bool> isChosen(groups.getNumClasses());
    for (const ir::Function &function : module.functions) {
      const auto isWide = [&](ir::VariableId id) {
        return module.variables[id].domain->size() >= target::wideDomain;
      };
      if (function.scope.size() > 1 && llvm::count_if(function.scope, isWide) > 1)
        isChosen[groupOf(function)] = true;
      if (function.scope.size() == 1 &&
          module.variables[function.scope[0]].domain->size() > context.limits.domainSize)
        isChosen[groupOf(function)] = true;
    }
    for (const auto &[id, variable] : llvm::enumerate(module.variables))
      if (!variable.domain->isRange() || (variable.kept && !variable.isAdded) ||
          variable.isInterval() || variable.isConstant())
        isChosen[groups[id]] = false;
    for (const ir::Function &function : module.functions) {
      if (function.scope.empty() || !isChosen[groupOf(function)] || suitsIntervals(function))
        continue;
      isChosen[groupOf(function)] = false;
      explainObstacle(function);
    }
    std::vector<bool> byVariable;
    for (const auto id : llvm::seq(static_cast<unsigned>(module.variables.size())))
      byVariable.push_back(isChosen[groups[id]]);
    return byVariable;
  }

  ir::Module &module;
  const Context &context;
  llvm::IntEqClasses groups;
  std::vector<Reformulation> plans;

private:
  unsigned groupOf(const ir::Function &function) const {
    const auto *free = llvm::find_if(
        function.scope, [&](ir::VariableId id) { return !module.variables[id].isConstant(); });
    return groups[free == function.scope.end() ? function.scope[0] : *free];
  }

  void explainObstacle(const ir::Function &function) const {
    if (!context.wantsRemarks)
      return;
    const ir::VariableId widest = *llvm::max_element(function.scope, [&](auto a, auto b) {
      return module.variables[a].domain->size() < module.variables[b].domain->size();
    });
    context.diagnostics.remark(
        function.source, "keeps " + quote(module.variables[widest].name) +
                             " and all that is linked with it from being intervals, which take "
                             "only steps and convex costs on the difference of two variables");
  }

  bool suitsIntervals(const ir::Function &function) {
    if (function.kind == ir::BodyKind::Global)
      return module.globals[function.body].keyword->isArithmetic() &&
             function.scope[0] != function.scope[1];
    if (function.kind == ir::BodyKind::Table)
      return function.scope.size() == 1 && target::penaltyRuns(module.tables[function.body]);
    const ir::Formula &formula = module.formulas[function.body];
    if (!module.hasOwnDomains(function))
      return false;
    if (!isPlanned[function.body])
      plans[function.body] = planForIntervals(formula, module, context).value_or(Reformulation());
    isPlanned[function.body] = true;
    return !plans[function.body].parts.empty();
  }

  std::vector<bool> isPlanned;
};

} // namespace

void useIntervals(ir::Module &module, Context &context) {
  if (!context.allowsIntervals || llvm::none_of(module.variables, [](const ir::Variable &variable) {
        return variable.domain->size() >= target::wideDomain;
      }))
    return;
  IntervalFinder finder(module, context);
  const std::vector<bool> isChosen = finder.choose();
  applyPlans(module, context, finder.plans, [&](const ir::Function &function) {
    return !function.scope.empty() && isChosen[function.scope[0]];
  });
  for (const auto &[id, variable] : llvm::enumerate(module.variables))
    if (id >= isChosen.size() || isChosen[id])
      variable.storage = ir::Storage::Either;
}

} // namespace cpc::passes
