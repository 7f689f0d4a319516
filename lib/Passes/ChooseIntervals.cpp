#include "cpc/Passes/Passes.h"
#include "cpc/Target/Intervals.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

using ir::VariableId;

/// For each variable, the first function that keeps it from being an interval, or null.
std::vector<const ir::Function *> findObstacles(const ir::Module &module, const Limits &limits) {
  const auto isUndecided = [&](VariableId id) {
    return module.variables[id].storage == ir::Storage::Either;
  };
  // Variables joined by arithmetic keywords are all intervals, or none is.
  llvm::IntEqClasses groups(static_cast<unsigned>(module.variables.size()));
  std::vector<bool> isJoined(module.variables.size());
  std::vector<const ir::Function *> others;
  for (const ir::Function &function : module.functions) {
    if (function.kind == ir::BodyKind::Global &&
        module.globals[function.body].keyword->isArithmetic() &&
        llvm::all_of(function.scope, isUndecided)) {
      groups.join(function.scope[0], function.scope[1]);
      isJoined[function.scope[0]] = isJoined[function.scope[1]] = true;
    } else if (llvm::any_of(function.scope, isUndecided)) {
      others.push_back(&function);
    }
  }
  groups.compress();

  std::vector<const ir::Function *> byGroup(groups.getNumClasses());
  for (const ir::Function *function : llvm::reverse(others)) {
    if (function->kind == ir::BodyKind::Table && function->scope.size() == 1) {
      // A variable on its own is best left to a table that lists only what it penalises.
      const ir::Table &table = module.tables[function->body];
      if ((isJoined[function->scope[0]] || table.sizes()[0] > limits.domainSize ||
           table.defaultCost() != 0 || table.rowCount() == 0) &&
          target::penaltyRuns(table))
        continue;
    }
    for (const VariableId id : function->scope)
      byGroup[groups[id]] = function;
  }
  std::vector<const ir::Function *> obstacles;
  for (VariableId id = 0; id < module.variables.size(); ++id)
    obstacles.push_back(byGroup[groups[id]]);
  return obstacles;
}

} // namespace

void chooseIntervals(ir::Module &module, Context &context) {
  if (llvm::all_of(module.variables, [&](const ir::Variable &variable) {
        return variable.storage != ir::Storage::Either &&
               variable.domain->size() <= context.limits.domainSize;
      }))
    return;
  const std::vector<const ir::Function *> obstacles = findObstacles(module, context.limits);
  std::vector<bool> isChosen;
  for (auto [variable, obstacle] : llvm::zip_equal(module.variables, obstacles)) {
    isChosen.push_back(variable.storage == ir::Storage::Either && !obstacle &&
                       !variable.isConstant());
    if (variable.storage == ir::Storage::Either)
      variable.storage = isChosen.back() ? ir::Storage::Interval : ir::Storage::Enumerated;
    if (!variable.isInterval() && !variable.isConstant() &&
        variable.domain->size() > context.limits.domainSize)
      context.diagnostics.refuse(obstacle ? obstacle->source : variable.source,
                                 describeHugeDomain(variable, context.limits));
  }
  if (llvm::is_contained(isChosen, true))
    target::avoidIntervalFaults(module, isChosen);
}

} // namespace cpc::passes
