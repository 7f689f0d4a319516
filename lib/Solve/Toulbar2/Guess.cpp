#include "Toulbar2/Guess.h"
#include "LocalSearches.h"

#include "cpc/Analysis/Exhaustive.h"
#include "cpc/Analysis/Range.h"

namespace cpc::solve {

bool gainsFromUb(const driver::Compilation &compilation) {
  const ir::Module &module = compilation.module;
  // A cost on a horizon, or on a long sum or maximum.
  const auto isWideCost = [](const ir::Formula &formula) {
    constexpr uint32_t manyValues = 50;
    constexpr double manyTuples = 1e5;
    const auto isWide = [](const ir::Domain *domain) { return domain->size() >= manyValues; };
    const auto gathers = [&](ir::Op op) { return formula.has(op); };
    return !ir::hardConditionOf(formula) &&
           (llvm::any_of(formula.params, isWide) ||
            (ir::spaceOf(ir::sizesOf(formula.params)) > manyTuples &&
             llvm::any_of(std::array{ir::Op::Add, ir::Op::Min, ir::Op::Max}, gathers)));
  };
  // Ruling out an error may mean trying each tuple, which must not take long here.
  constexpr size_t maxTried = 200;
  size_t tried = 0;
  const auto mayHaveError = [&](const ir::Formula &formula) {
    const analysis::Range range = analysis::FormulaRanges(formula)[formula.root()];
    return !range.isExactInteger() &&
           (++tried > maxTried || analysis::mayGiveNoCost(formula, module.ub));
  };
  return compilation.options.level >= passes::reformulationLevel && !compilation.options.passes &&
         !module.reformulated && llvm::any_of(module.formulas, isWideCost) &&
         llvm::none_of(module.formulas, mayHaveError);
}

/// `poll` may throw.
static std::optional<search::Assignment> searchBriefly(const ir::Module &module,
                                                       const RaceOptions &options,
                                                       const std::function<void()> &poll) {
  const search::Graph graph = search::buildGraph(module, poll);
  search::LocalSearch own(graph, options.seed, options.start, poll);
  // It goes on for as long again as it took to reach its best, and some more. A million is 7 ms.
  constexpr uint64_t slice = 50'000;
  constexpr uint64_t patience = 600'000;
  constexpr uint64_t maxWork = 8'000'000;
  for (uint64_t end = 2 * patience; own.workDone() < end && !own.isFinished();) {
    const double before = own.bestCost();
    own.advance(slice, static_cast<double>(maxWork) - static_cast<double>(own.workDone()));
    if (own.bestCost() < before)
      end = std::min(maxWork, (2 * own.workDone()) + patience);
  }
  return own.bestCost() < ir::infinity ? std::optional(own.best()) : std::nullopt;
}

void guessSolution(const ir::Module &module, const RaceOptions &options, Incumbent &incumbent) {
  constexpr size_t maxNodes = 100'000;
  size_t nodes = 0;
  for (const ir::Function &function : module.functions)
    nodes +=
        function.kind == ir::BodyKind::Formula ? module.formulas[function.body].nodes.size() : 1;
  if (nodes > maxNodes)
    return;
  struct OutOfTime {};
  const auto poll = [&] {
    if (incumbent.clock.seconds() > options.timeLimit.value_or(ir::infinity))
      throw OutOfTime();
  };
  try {
    if (auto found = searchBriefly(module, options, poll))
      incumbent.offer(std::move(*found), LocalSearches::finder);
  } catch (const OutOfTime &) {
    return;
  } catch (const InternalError &) {
    // The solver can do without a guess, and the local search reports its own faults.
    return;
  }
}

} // namespace cpc::solve
