// toulbar2's interval variables have faults, in 1.1.1 and in 1.3, that this pass steers around.
// A unary table on one can lose its cost, so `disj` says the same instead. `sdisj` can lose its two
// costs, so they become `disj` too, and it can let a variable pass its limit, so `<=` repeats that.
// And one that is left without a function crashes the solver or gives a wrong optimum, so each is
// tied to a twin.
#include "Bodies.h"
#include "Intervals.h"

#include <llvm/ADT/IntEqClasses.h>

namespace cpc::passes {
namespace {

using ir::VariableId;

/// Nothing, unless the unary `table` has one cost besides 0, in few runs.
std::optional<std::vector<Run>> penaltyRuns(const ir::Table &table) {
  std::vector<Run> runs;
  uint32_t next = 0;
  const auto extendTo = [&](uint32_t end, ir::Cost cost) {
    const uint32_t first = std::exchange(next, end);
    if (first == end || cost == 0)
      return true;
    appendRun(runs, {first, end - 1, cost});
    return runs.size() <= maxRuns && cost == runs.front().cost;
  };
  const bool fits = table.allRows([&](ArrayRef<uint32_t> tuple, ir::Cost cost) {
    return extendTo(tuple[0], table.defaultCost()) && extendTo(tuple[0] + 1, cost);
  });
  return fits && extendTo(table.sizes()[0], table.defaultCost()) ? std::optional(runs)
                                                                 : std::nullopt;
}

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
          penaltyRuns(table))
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

/// Leaves each `sdisj` only its hard part.
void takeApartSpecialDisjunctions(ir::Module &module, const std::vector<bool> &isChosen) {
  replaceFunctions(
      module, ir::BodyKind::Global,
      [&](const ir::Function &function, std::vector<ir::Function> &out) {
        ir::Global global = module.globals[function.body];
        if (global.kind() != ir::GlobalKind::SpecialDisjunction || !isChosen[function.scope[0]])
          return false;
        for (const auto [position, id] : llvm::enumerate(function.scope)) {
          const ir::Domain &domain = *module.variables[id].domain;
          const int64_t limit = global[2 + position];
          if (limit < domain.max()) {
            ir::Global atMost{
                ir::findKeyword("<="),
                {{ir::ParamKind::Number, std::max<int64_t>(limit - domain.min(), -1), {}}, {}}};
            out.push_back(
                module.apply(std::move(atMost), {id, addOrigin(module, id)}, function.source));
          }
          const ir::Cost cost = std::exchange(global.params[4 + position].value, 0);
          if (const auto index = domain.indexOf(limit); index && cost != 0)
            penaliseRuns(module, id, Run{*index, *index, cost}, function.source, out);
        }
        out.push_back(module.apply(std::move(global), function.scope, function.source));
        return true;
      });
}

void replaceUnaryTables(ir::Module &module, const std::vector<bool> &isChosen) {
  replaceFunctions(module, ir::BodyKind::Table,
                   [&](const ir::Function &function, std::vector<ir::Function> &out) {
                     if (function.scope.size() != 1 || !isChosen[function.scope[0]])
                       return false;
                     penaliseRuns(module, function.scope[0],
                                  *penaltyRuns(module.tables[function.body]), function.source, out);
                     return true;
                   });
}

} // namespace

void chooseIntervals(ir::Module &module, Context &context) {
  const std::vector<const ir::Function *> obstacles = findObstacles(module, context.limits);
  std::vector<bool> isChosen;
  for (auto [variable, obstacle] : llvm::zip_equal(module.variables, obstacles)) {
    isChosen.push_back(variable.storage == ir::Storage::Either && !obstacle &&
                       !variable.isConstant());
    if (variable.storage == ir::Storage::Either)
      variable.storage = isChosen.back() ? ir::Storage::Interval : ir::Storage::Enumerated;
    if (!variable.isInterval() && !variable.isConstant() &&
        variable.domain->size() > context.limits.domainSize)
      context.diagnostics.error(obstacle ? obstacle->source : variable.source,
                                describeHugeDomain(variable, context.limits));
  }
  if (!llvm::is_contained(isChosen, true))
    return;

  takeApartSpecialDisjunctions(module, isChosen);
  replaceUnaryTables(module, isChosen);
  for (VariableId id = 0; id < isChosen.size(); ++id) {
    if (!isChosen[id] || module.variables[id].domain->size() == 1)
      continue;
    const ir::Variable like = module.variables[id];
    const VariableId twin = module.addVariable(like.name, like.domain, like.source);
    module.variables[twin].storage = ir::Storage::Interval;
    module.functions.push_back(module.apply(ir::Global{ir::findKeyword("="), {{}, {}}}, {id, twin},
                                            module.variables[id].source));
  }
}

} // namespace cpc::passes
