#include "cpc/Target/Intervals.h"

#include "cpc/IR/GlobalViews.h"

namespace cpc::target {
namespace {

using ir::GlobalKind;
using ir::VariableId;

/// Adds a variable that is stored as `like` is.
VariableId addLike(ir::Module &module, VariableId like, const ir::Domain *domain) {
  const ir::Variable original = module.variables[like];
  const VariableId id = module.addVariable(original.name, domain, original.source);
  module.variables[id].storage = original.storage;
  return id;
}

/// A variable whose one value is the least of `id`. Keywords take two variables, and this is how
/// they speak of one.
VariableId addOrigin(ir::Module &module, VariableId id) {
  return addLike(module, id,
                 module.domains.intern(ir::Domain(module.variables[id].domain->min(), 1)));
}

/// `sdisj` can lose its two costs, so they become `disj`. And it can let a variable pass its limit,
/// so `<=` repeats that.
void takeApartSpecialDisjunction(ir::Module &module, const ir::Function &function,
                                 std::vector<ir::Function> &out) {
  auto tasks = ir::SpecialDisjunction::of(module.globals[function.body]);
  for (const auto [id, limit, cost] : llvm::zip_equal(function.scope, tasks.limits, tasks.costs)) {
    const ir::Domain &domain = *module.variables[id].domain;
    if (limit < domain.max()) {
      const ir::Comparison atMost{GlobalKind::LessEqual,
                                  std::max<int64_t>(limit - domain.min(), -1)};
      out.push_back(module.addBody(atMost.global(), {id, addOrigin(module, id)}, function.source));
    }
    if (const auto index = domain.indexOf(limit); index && cost != 0)
      penaliseRuns(module, id, Run{*index, *index, cost}, function.source, out);
    cost = 0;
  }
  out.push_back(module.addBody(tasks.global(), function.scope, function.source));
}

} // namespace

void appendRun(std::vector<Run> &runs, Run run) {
  CPC_ASSERT(runs.empty() || runs.back().last < run.first, "runs are in order");
  if (!runs.empty() && runs.back().last + 1 == run.first && runs.back().cost == run.cost)
    runs.back().last = run.last;
  else if (run.cost != 0)
    runs.push_back(run);
}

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

void penaliseRuns(ir::Module &module, VariableId id, ArrayRef<Run> runs, Origin source,
                  std::vector<ir::Function> &out) {
  const VariableId origin = addOrigin(module, id);
  for (const Run &run : runs) {
    const ir::Disjunction outside{{1 - int64_t{run.first}, int64_t{run.last} + 1}, run.cost};
    out.push_back(module.addBody(outside.global(), {id, origin}, source));
  }
}

void avoidIntervalFaults(ir::Module &module, const std::vector<bool> &isNewInterval) {
  module.replaceFunctions(
      ir::BodyKind::Global, [&](const ir::Function &function, std::vector<ir::Function> &out) {
        if (module.globals[function.body].kind() != GlobalKind::SpecialDisjunction ||
            !isNewInterval[function.scope[0]])
          return false;
        takeApartSpecialDisjunction(module, function, out);
        return true;
      });

  // A unary table on an interval can lose its cost, so `disj` says the same instead.
  module.replaceFunctions(ir::BodyKind::Table,
                          [&](const ir::Function &function, std::vector<ir::Function> &out) {
                            if (function.scope.size() != 1 || !isNewInterval[function.scope[0]])
                              return false;
                            const auto runs = penaltyRuns(module.tables[function.body]);
                            CPC_ASSERT(runs, "a table on an interval has few runs");
                            penaliseRuns(module, function.scope[0], *runs, function.source, out);
                            return true;
                          });

  // An interval that is left without a function crashes the solver or gives a wrong optimum, so
  // each is tied to a twin.
  for (VariableId id = 0; id < isNewInterval.size(); ++id) {
    if (!isNewInterval[id] || module.variables[id].domain->size() == 1)
      continue;
    const VariableId twin = addLike(module, id, module.variables[id].domain);
    module.functions.push_back(module.addBody(ir::Comparison{GlobalKind::Equal}.global(),
                                              {id, twin}, module.variables[id].source));
  }
}

} // namespace cpc::target
