#include "Series.h"

namespace cpc::solve {

RaceResult Series::run(const ir::Module &module, RaceOptions own, double share) {
  compilation.module = module.clone();
  compilation.module.priorities.clear();
  if (options.workLimit)
    own.workLimit =
        static_cast<uint64_t>(static_cast<double>(*options.workLimit) * workShareLeft * share);
  workShareLeft *= 1 - share;
  // The first race runs on the command's clock, so that its events have the times that the user
  // saw. Each later one gets a new clock, because its restarts wait for a share of the time so far.
  const Timer fresh;
  const bool isFirst = !std::exchange(hasRun, true);
  if (const double now = clock.seconds(); options.timeLimit)
    own.timeLimit = (isFirst ? now : 0) + (share * (*options.timeLimit - now));
  if (!isFirst) {
    own.asksVersion = false;
    own.watch = nullptr;
    compilation.options.style.silenceAdvice();
  }
  return race(compilation, own, isFirst ? clock : fresh);
}

bool Series::mayGoOn(const RaceResult &last, bool needsSolver) const {
  const bool hasSolverFailed =
      last.trouble == Trouble::SolverFailed || last.trouble == Trouble::Mismatch;
  return (last.trouble == Trouble::None || (hasSolverFailed && !needsSolver)) &&
         last.interruption == 0 && clock.seconds() < options.timeLimit.value_or(ir::infinity);
}

ir::Cost Series::costIn(const ir::Module &module, const solution::Assignment &assignment) {
  ir::Cost total = 0;
  for (const ir::Function &function : module.functions) {
    const auto tuple =
        llvm::map_to_vector(function.scope, [&](ir::VariableId id) { return assignment[id]; });
    total = ir::addCosts(total, costOf(module, function, tuple).value_or(0));
  }
  return total;
}

bool Series::recost(solution::Solution &solution) {
  const auto evaluation = solution::evaluate(model, solution.assignment, compilation.diagnostics);
  if (evaluation && !evaluation->unknown) {
    solution.cost = evaluation->total;
    solution.later = evaluation->later;
  }
  return evaluation.has_value();
}

} // namespace cpc::solve
