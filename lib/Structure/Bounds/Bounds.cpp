#include "cpc/Structure/Bounds.h"

#include "Bounds/Overload.h"
#include "Bounds/Totals.h"

namespace cpc::structure {
namespace {

/// A step takes some ten nanoseconds. Each phase gets a few for each node of the model.
Budget budgetFor(const ir::Module &module) {
  constexpr double leastSteps = 2e6;
  constexpr double mostSteps = 5e7;
  constexpr double stepsPerNode = 100;
  double nodes = 0;
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Formula)
      nodes += static_cast<double>(module.formulas[function.body].nodes.size());
  return {std::clamp(stepsPerNode * nodes, leastSteps, mostSteps)};
}

struct Probe {
  ir::VariableId variable;
  bool isCheapAtTop;
};

/// Where many variables have costs, a bound on one of them says little of the total.
std::vector<Probe> findProbes(const ir::Module &module, const Propagator &propagator) {
  constexpr size_t maxProbes = 4;
  std::vector<Probe> probes;
  for (const auto &[number, function] : llvm::enumerate(module.functions)) {
    if (!propagator.reads(number) || function.scope.size() != 1 ||
        ir::hardConditionOf(module.formulas[function.body]))
      continue;
    const ir::Formula &formula = module.formulas[function.body];
    const ir::Domain &domain = *formula.params.front();
    ir::Evaluator costAt(formula);
    probes.push_back({function.scope.front(), costAt(domain.indexOfRank(domain.size() - 1)) <
                                                  costAt(domain.indexOfRank(0))});
    if (probes.size() > maxProbes)
      return {};
  }
  return probes;
}

class Prober {
public:
  /// `box` is settled.
  Prober(Structure &structure, Propagator &propagator, Box &box, Budget &budget)
      : structure(structure), propagator(propagator), box(box), budget(budget),
        totals(structure, propagator, box, budget) {}

  std::optional<Origin> findConflict(const Box &within) const {
    const auto overload = findOverload(structure, within, budget);
    return overload ? overload : totals.findExcess(within);
  }

  /// Returns whether the variable has lost values.
  bool probe(Probe probe) {
    const auto isRuledOut = [&](uint32_t count) {
      return failsWith(probe.variable, [&](Box &trial) {
        Extent &extent = trial.extents[probe.variable];
        probe.isCheapAtTop ? extent.first = extent.last - count + 1
                           : extent.last = extent.first + count - 1;
      });
    };
    Extent &extent = box.extents[probe.variable];
    if (extent.size() == 1 || !isRuledOut(1))
      return false;
    const uint32_t lost = *llvm::partition_point(llvm::seq(2U, extent.size()), isRuledOut) - 1;
    probe.isCheapAtTop ? extent.last -= lost : extent.first += lost;
    return true;
  }

  /// Raises the bound on the total cost for as long as a total that low leads to a conflict.
  /// Without rows to add up, that would only repeat what the solver finds.
  double leastTotal() {
    if (totals.isEmpty())
      return box.leastTotal;
    const auto isRuledOut = [&](double total) {
      return total <= std::min(box.greatestTotal, ir::maxExact / 2) &&
             failsWith(std::nullopt, [&](Box &trial) { trial.greatestTotal = total; });
    };
    double least = box.leastTotal;
    double step = 1;
    for (; isRuledOut(least + step - 1); step *= 2)
      least += step;
    while ((step /= 2) >= 1)
      least += isRuledOut(least + step - 1) ? step : 0;
    return least;
  }

  std::vector<TightRow> findTightRows() const { return totals.findTightRows(box); }

private:
  bool failsWith(std::optional<ir::VariableId> changed, function_ref<void(Box &)> change) {
    if (!budget.spend(box.leastCosts.size() / 8))
      return false;
    Box trial = box;
    change(trial);
    return propagator.resettle(trial, changed) || findConflict(trial);
  }

  const Structure &structure;
  Propagator &propagator;
  Box &box;
  Budget &budget;

  Totals totals;
};

} // namespace

Bounds findBounds(Structure &structure, bool probesTotal) {
  const ir::Module &module = structure.module;
  const Budget perPhase = budgetFor(module);
  Budget budget = perPhase;
  Propagator propagator(module, budget);
  Box box = propagator.wholeBox();
  if (const ir::Function *broken = propagator.settle(box))
    return {.conflict = broken->source};

  budget = perPhase;
  Prober prober(structure, propagator, box, budget);
  budget = perPhase;
  Bounds bounds;
  if (const auto conflict = prober.findConflict(box))
    return {.conflict = conflict};
  for (const Probe probe : findProbes(module, propagator)) {
    if (!prober.probe(probe))
      continue;
    bounds.probed.push_back(probe.variable);
    if (const ir::Function *broken = propagator.resettle(box, probe.variable))
      return {.conflict = broken->source};
    if (const auto conflict = prober.findConflict(box))
      return {.conflict = conflict};
  }

  budget = perPhase;
  bounds.tightRows = prober.findTightRows();
  bounds.leastTotal = probesTotal ? prober.leastTotal() : box.leastTotal;
  bounds.isInOtherFunction.resize(module.variables.size());
  for (const auto &[number, function] : llvm::enumerate(module.functions))
    for (const ir::VariableId id :
         propagator.reads(number) ? std::nullopt : ArrayRef(function.scope))
      bounds.isInOtherFunction[id] = true;
  bounds.extents = std::move(box.extents);
  return bounds;
}

} // namespace cpc::structure
