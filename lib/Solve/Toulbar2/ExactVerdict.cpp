// The part of ExactSearch that finds what a run has come to, and says what went wrong.
#include "Toulbar2/ExactSearch.h"
#include "cpc/Support/Text.h"

namespace cpc::solve {

using solution::Verdict;
using Stage = SolverProcess::Stage;

void ExactSearch::fail(const Twine &message) {
  compilation.diagnostics.error({}, message);
  result.trouble = Trouble::SolverFailed;
  hasFailed = true;
}

void ExactSearch::judge() {
  if (running->stage != Stage::Solved) {
    judgeCompiler();
  } else if (running->failure.empty()) {
    judgeLog();
  } else {
    fail(running->describeFailure());
    readSolutions(StringRef(running->output).substr(bytesRead));
  }
}

void ExactSearch::judgeCompiler() {
  if (running->stage == Stage::Rejected)
    result.trouble = Trouble::BadModel;
  else if (running->stage == Stage::Crashed)
    fail("the compiler " + running->failure + ", so " + quote(options.solver) + " could not run");
  else if (!maxBytes && !running->wasStopped())
    result.trouble = Trouble::TooLarge;
  if (running->stage != Stage::Refused || running->failure.empty())
    return;
  isTooLarge = maxBytes.has_value();
  if (!isTooLarge)
    compilation.diagnostics.error({}, "the compiler " + running->failure);
}

void ExactSearch::judgeLog() {
  auto log = compilation.sources.addText("<toulbar2>", running->output);
  if (!log) {
    fail(quote(options.solver) + " wrote no text: " + toString(log.takeError()));
    return;
  }
  const auto flags = llvm::to_vector_of<StringRef>(options.solverFlags);
  const solution::SolverLog parsed =
      solution::parseSolverLog(log->text, flags, incumbent.module.objective);
  if (hasOwnCosts() && target::tellsOfLoading(log->text))
    claim(std::min({parsed.bound.value_or(0), givenUb.value_or(INT64_MAX), trustedTotal()}));
  const bool isSilenced = target::isSilencedBy(options.solverFlags);
  // Stopped early, the solver may not even have said what it is.
  if (running->wasStopped() && parsed.solutions.empty() && !parsed.provesNoSolution)
    return;
  if (!parsed.isRecognised || (log->text.trim().empty() && !isSilenced)) {
    fail(quote(options.solver) + " ended with no result: " +
         (log->text.trim().empty() ? "it wrote nothing" : "its output is not toulbar2's"));
    return;
  }
  // A solver that has rounded the costs cannot be held to them.
  ir::Legend legend = running->legend;
  if (trustedTotal() == ir::maxExactInteger)
    legend.costs = ir::Legend::Costs::Ranks;
  solution::Answer answer = solution::interpret(*log, incumbent.module, options.all, flags,
                                                compilation.diagnostics, legend);
  if (answer.verdict > Verdict::Unknown) {
    fail("the output of " + quote(options.solver) + " cannot be used");
    result.trouble = answer.verdict == Verdict::Mismatch ? Trouble::Mismatch : result.trouble;
    return;
  }
  result.answer = std::move(answer);
  if (!result.answer.solutions.empty())
    incumbent.offer(result.answer.solutions.back().assignment, solver);
  judgeProof(parsed);
}

void ExactSearch::judgeProof(const solution::SolverLog &log) {
  solution::Answer &answer = result.answer;
  const bool isOptimal = answer.verdict == Verdict::Optimal;
  if (!isOptimal && answer.verdict != Verdict::Infeasible && !answer.isComplete) {
    if (options.method == Method::Auto && !running->wasStopped())
      compilation.diagnostics.hint({}, quote(options.solver) + " ended without a proof");
    return;
  }
  const ir::Cost nothingBelow = givenUb.value_or(INT64_MAX);
  if (!target::tellsOfLoading(running->output) && !target::isSilencedBy(options.solverFlags)) {
    fail(quote(options.solver) + " claims a proof, but its output does not show that it read the "
                                 "problem, so that does not count");
  } else if ((isOptimal ? log.optimum.value_or(0) : nothingBelow) > trustedTotal()) {
    compilation.diagnostics.hint({}, quote(options.solver) + " is not exact for costs above " +
                                         Twine(trustedTotal()) +
                                         ", so its proof does not count; scale the costs down");
  } else {
    if (isWhole)
      claim(isOptimal ? answer.solutions.back().cost.value_or(0) : nothingBelow);
    return;
  }
  answer.verdict = answer.solutions.empty() ? Verdict::Unknown : Verdict::Feasible;
  answer.reason = "the solver found none, and its proof does not count";
  answer.isComplete = false;
  for (solution::Solution &each : answer.solutions)
    each.isOptimal = false;
}

void ExactSearch::explain() {
  // toulbar2 tells its version at once.
  constexpr double suspiciousSeconds = 0.2;
  if (hasFailed)
    return;
  if (isTooLarge)
    compilation.diagnostics.hint(
        {}, "the model is too large for the solver, so nothing can be proved: it needs over " +
                formatCount(std::round(maxBytes.value_or(0) / 1e6)) +
                " MB, and a longer time limit allows more");
  else if (!hasSpoken && silentSeconds > suspiciousSeconds)
    compilation.diagnostics.hint({}, quote(options.solver) +
                                         " ran and wrote nothing, so nothing can be proved");
  else if (running && running->wasStopped() && !isCompiled && maxBytes)
    compilation.diagnostics.hint({},
                                 "the model was still being compiled, so nothing can be proved");
}

} // namespace cpc::solve
