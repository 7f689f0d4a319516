#include "Reformulate/Narrow/Tasks.h"

#include "Reformulate/Intervals/Profile.h"
#include "cpc/IR/GlobalViews.h"

#include <map>

namespace cpc::passes {
namespace {

using Lengths = std::array<int64_t, 2>;

/// Of one task towards another.
struct Exclusion {
  double length;
  Origin source;
  /// Some machine has both.
  bool isCovered = false;
};

std::optional<Lengths> lengthsIn(const ir::Formula &formula) {
  const auto keywords = formula.params.size() == 2 && ir::hardConditionOf(formula)
                            ? asKeywords(formula, std::nullopt)
                            : std::nullopt;
  for (const ir::Global &global : keywords ? ArrayRef(keywords->globals) : std::nullopt)
    if (global.kind() == ir::GlobalKind::Disjunction)
      if (const Lengths lengths = ir::Disjunction::of(global).lengths;
          std::ranges::min(lengths) > 0)
        return lengths;
  return std::nullopt;
}

} // namespace

Tasks::Tasks(const ir::Module &module, const Propagator &propagator, Budget &budget)
    : module(module), budget(budget) {
  constexpr size_t evaluationsPerFormula = 30;
  std::vector<std::optional<Lengths>> byFormula;
  for (const ir::Formula &formula : module.formulas)
    byFormula.push_back(formula.params.size() == 2 && formula.has(ir::Op::Or) &&
                                budget.spend(evaluationsPerFormula * formula.nodes.size())
                            ? lengthsIn(formula)
                            : std::nullopt);
  std::map<ir::VariableId, std::map<ir::VariableId, Exclusion>> exclusions;
  for (const auto &[number, function] : llvm::enumerate(module.functions))
    if (const auto lengths = propagator.reads(number) ? byFormula[function.body] : std::nullopt)
      for (const size_t side : {0, 1})
        exclusions[function.scope[side]][function.scope[1 - side]] = {
            static_cast<double>((*lengths)[side]), function.source};

  // Each pair that no machine has yet starts one, which then takes every task that it can.
  for (const auto &[first, neighbours] : exclusions) {
    for (const auto &[second, exclusion] : neighbours) {
      if (exclusion.isCovered || !budget.spend(neighbours.size()))
        continue;
      Machine machine{{{first, ir::infinity}, {second, ir::infinity}}, exclusion.source};
      for (const ir::VariableId other : llvm::make_first_range(neighbours))
        if (llvm::all_of(machine.tasks, [&](const Task &task) {
              return budget.spend(1) && exclusions.at(other).contains(task.start);
            }))
          machine.tasks.push_back({other, ir::infinity});
      for (Task &task : machine.tasks) {
        for (const Task &other : machine.tasks) {
          if (&other == &task)
            continue;
          Exclusion &towards = exclusions.at(task.start).at(other.start);
          task.length = std::min(task.length, towards.length);
          towards.isCovered = true;
        }
      }
      if (machine.tasks.size() > 2)
        machines.push_back(std::move(machine));
    }
  }
}

std::optional<Origin> Tasks::findOverload(const Box &box) const {
  struct Window {
    double end;
    double start;
    double length;
  };
  for (const auto &[tasks, source] : machines) {
    if (!budget.spend(tasks.size() * tasks.size() / 4))
      break;
    std::vector<Window> windows;
    for (const auto [id, length] : tasks) {
      const ir::Domain &domain = *module.variables[id].domain;
      windows.push_back({valueOfRank(domain, box.extents[id].last) + length,
                         valueOfRank(domain, box.extents[id].first), length});
    }
    std::ranges::sort(windows, {}, &Window::end);
    for (const Window &first : windows) {
      double busyUntil = first.start;
      for (const Window &each : windows) {
        if (each.start < first.start)
          continue;
        busyUntil += each.length;
        if (busyUntil > each.end)
          return source;
      }
    }
  }
  return std::nullopt;
}

} // namespace cpc::passes
