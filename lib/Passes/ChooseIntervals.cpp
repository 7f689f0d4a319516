#include "cpc/Passes/Passes.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

/// toulbar2 takes a unary function on an interval as a penalty, and the values that escape it.
/// Returns the penalty if `table` can be put so.
std::optional<ir::Cost> penaltyOf(const ir::Table &table, const Limits &limits) {
  if (table.defaultCost() != 0)
    return table.allRows([](auto, ir::Cost cost) { return cost == 0; })
               ? std::optional(table.defaultCost())
               : std::nullopt;
  const ir::Cost penalty = table.maxRowCost();
  const bool fits = table.sizes()[0] <= limits.domainSize;
  return fits && table.allRows([&](auto, ir::Cost cost) { return cost == penalty; })
             ? std::optional(penalty)
             : std::nullopt;
}

} // namespace

void chooseIntervals(ir::Module &module, Context &context) {
  const auto isUndecided = [&](ir::VariableId id) {
    return module.variables[id].storage == ir::Storage::Either;
  };
  const auto variables = llvm::seq(static_cast<ir::VariableId>(module.variables.size()));

  // Variables joined by arithmetic keywords are all intervals, or none is.
  llvm::IntEqClasses groups(static_cast<unsigned>(module.variables.size()));
  std::vector<const ir::Function *> obstacles;
  std::vector<ir::Function *> unary;
  const bool hasChoice = llvm::any_of(variables, isUndecided);
  for (ir::Function &function : hasChoice ? MutableArrayRef(module.functions) : std::nullopt) {
    if (llvm::none_of(function.scope, isUndecided))
      continue;
    if (function.kind == ir::BodyKind::Global &&
        module.globals[function.body].keyword->isArithmetic() &&
        llvm::all_of(function.scope, isUndecided))
      groups.join(function.scope[0], function.scope[1]);
    else if (function.kind == ir::BodyKind::Table && function.scope.size() == 1 &&
             penaltyOf(module.tables[function.body], context.limits))
      unary.push_back(&function);
    else
      obstacles.push_back(&function);
  }
  groups.compress();
  std::vector<const ir::Function *> obstacleOf(groups.getNumClasses());
  std::vector<uint32_t> sizeOf(groups.getNumClasses());
  for (const ir::Function *function : llvm::reverse(obstacles))
    for (const ir::VariableId id : function->scope)
      obstacleOf[groups[id]] = function;
  for (const ir::VariableId id : variables)
    ++sizeOf[groups[id]];
  // For a variable on its own, listing the many values that cost 0 would gain nothing.
  for (const ir::Function *function : unary) {
    const ir::Table &table = module.tables[function->body];
    if (table.defaultCost() == 0 && table.rowCount() != 0 &&
        sizeOf[groups[function->scope[0]]] == 1)
      obstacleOf[groups[function->scope[0]]] = function;
  }

  for (const ir::VariableId id : variables) {
    ir::Variable &variable = module.variables[id];
    const ir::Function *obstacle = obstacleOf[groups[id]];
    if (isUndecided(id))
      variable.storage =
          obstacle || variable.isConstant() ? ir::Storage::Enumerated : ir::Storage::Interval;
    if (!variable.isInterval() && !variable.isConstant() &&
        variable.domain->size() > context.limits.domainSize)
      context.diagnostics.error(obstacle ? obstacle->source : variable.source,
                                quote(variable.name) + " cannot be an interval variable, and has " +
                                    Twine(variable.domain->size()) + " values where the limit is " +
                                    Twine(context.limits.domainSize) +
                                    "; use it only in global keywords such as '>=' and 'disj', or "
                                    "raise --max-domain-size");
  }

  for (ir::Function *function : unary) {
    const ir::Table &table = module.tables[function->body];
    if (!module.variables[function->scope[0]].isInterval() || table.defaultCost() != 0)
      continue;
    // toulbar2 refuses a penalty of 0.
    *function = table.rowCount() == 0
                    ? module.apply(ir::Table::constant({}, 0), {}, function->source)
                    : module.apply(ir::Table::fromCosts(ir::Sizes(table.sizes()), table.allCosts(),
                                                        table.maxRowCost()),
                                   function->scope, function->source);
  }
  if (!unary.empty())
    module.removeUnusedBodies();
}

} // namespace cpc::passes
