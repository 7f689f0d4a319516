#include "cpc/Analysis/Priorities.h"
#include "Series.h"

namespace cpc::solve {

using solution::Verdict;

/// A bound on the total is best where that is a maximum or a sum of single variables. Over many
/// functions of two, it would hide them from the solver's own bounds, and weights do better.
static bool prefersBound(const ir::Module &module, unsigned level) {
  constexpr ptrdiff_t fewFunctions = 3;
  return level >= passes::reformulationLevel &&
         llvm::count_if(module.functions, [&](const ir::Function &function) {
           return function.scope.size() > 1 && analysis::isSoft(module, function);
         }) <= fewFunctions;
}

/// Makes the next priority count, among the solutions that are no worse than `reached`.
static bool advance(ir::Module &module, ir::Cost reached, unsigned level) {
  module.ub = reached + 1;
  return (prefersBound(module, level) && analysis::moveToNextPriority(module, reached)) ||
         analysis::weighNextPriority(module) || analysis::moveToNextPriority(module, reached);
}

RaceResult raceByPriority(driver::Compilation &compilation, const RaceOptions &options,
                          const Timer &clock) {
  if (compilation.module.priorities.empty())
    return race(compilation, options, clock);
  Series series(compilation, options, clock);
  ir::Module module = series.model.clone();
  // Each priority but the last gets half of the time that is left. A list needs only the first.
  RaceResult result = series.run(module, options, options.all ? 1 : 0.5);
  solution::Answer &answer = result.answer;
  const bool needsSolver = options.method != Method::Auto;
  // Without a time limit, a race with no solver has had all the time that it gets.
  if (answer.verdict == Verdict::Unknown && !options.all &&
      series.mayGoOn(result, needsSolver || !options.timeLimit))
    result = series.run(module, options, 1);
  bool isProved = answer.verdict == Verdict::Optimal && !options.all;
  while (!module.priorities.empty() && !options.all && !answer.solutions.empty()) {
    if (!series.mayGoOn(result, needsSolver)) {
      isProved = false;
      break;
    }
    RaceOptions next = options;
    next.start = answer.solutions.back().assignment;
    const Origin source = module.priorities.front().source;
    if (!advance(module, Series::costIn(module, next.start), compilation.options.level)) {
      compilation.diagnostics.error(source, "the costs above this priority are too large to weigh, "
                                            "and a soft keyword among them cannot be bounded; "
                                            "write that as a formula");
      result.trouble = Trouble::BadModel;
      break;
    }
    RaceResult own = series.run(module, next, module.priorities.empty() ? 1 : 0.5);
    isProved &= own.answer.verdict == Verdict::Optimal;
    result.trouble = own.trouble == Trouble::None ? result.trouble : own.trouble;
    result.interruption = own.interruption;
    if (!own.answer.solutions.empty())
      answer.solutions = std::move(own.answer.solutions);
  }
  if (options.all && !answer.isComplete)
    compilation.diagnostics.hint({}, "--all lists what the search for the first priority finds; "
                                     "for the best by all priorities, use --best");
  for (solution::Solution &each : answer.solutions) {
    if (!series.recost(each))
      result.trouble = Trouble::BadModel;
    each.isOptimal = isProved;
  }
  if (!answer.solutions.empty())
    answer.verdict = isProved ? Verdict::Optimal : Verdict::Feasible;
  return result;
}

} // namespace cpc::solve
