// `soft(3, x <= 15000000)` on 50 million values is one run of equal costs, but as a table it would
// list millions. Halving the domain until range analysis proves one cost finds the run in 50 steps.
#include "Support/Bodies.h"
#include "cpc/Analysis/Range.h"
#include "cpc/Target/Intervals.h"

namespace cpc::passes {

using target::Run;

/// Nothing, if there are too many, or some result is not a cost.
static std::optional<std::vector<Run>> runsOf(const ir::Formula &formula,
                                              std::optional<ir::Cost> ub) {
  constexpr size_t maxNodeVisits = 20'000'000;
  const ir::Domain &domain = *formula.params.front();
  ir::Evaluator evaluator(formula);
  std::vector<Run> runs;
  std::vector<analysis::Range> ranges;
  SmallVector<std::pair<uint32_t, uint32_t>> pending{{0, domain.size() - 1}};
  for (size_t visits = 0; !pending.empty(); visits += formula.nodes.size()) {
    const auto [first, last] = pending.pop_back_val();
    computeRanges(formula.nodes,
                  analysis::Range::integers(static_cast<double>(domain[first]),
                                            static_cast<double>(domain[last])),
                  ranges);
    const analysis::Range &result = ranges.back();
    const bool isNegative = !result.mayBeNaN && result.hi < -ir::costTolerance;
    if (first == last || result.isPoint() || isNegative) {
      appendRun(runs, {first, last, evaluator.cost(first, ub)});
    } else {
      const uint32_t middle = first + ((last - first) / 2);
      pending.append({{middle + 1, last}, {first, middle}});
    }
    if (visits > maxNodeVisits || runs.size() > target::maxRuns ||
        (!runs.empty() && runs.back().cost == ir::invalidCost))
      return std::nullopt;
  }
  return runs;
}

void findRuns(ir::Module &module, Context &context) {
  const auto isHuge = [&](const ir::Variable &variable) {
    return variable.storage == ir::Storage::Either &&
           variable.domain->size() > context.limits.domainSize;
  };
  if (llvm::none_of(module.variables, isHuge))
    return;
  module.replaceFunctions(
      ir::BodyKind::Formula, [&](const ir::Function &function, std::vector<ir::Function> &out) {
        const ir::Formula &formula = module.formulas[function.body];
        if (function.scope.size() != 1 || !isHuge(module.variables[function.scope[0]]) ||
            !formula.params.front()->isRange())
          return false;
        const auto runs = runsOf(formula, module.ub);
        // Tabulation warns of a function that forbids everything.
        if (!runs || runs->empty() ||
            runs->front().last - runs->front().first + 1 == formula.params[0]->size())
          return false;
        penaliseRuns(module, function.scope[0], *runs, function.source, out);
        return true;
      });
}

} // namespace cpc::passes
