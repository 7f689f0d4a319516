#include "ExactSearch.h"

#include "Guess.h"
#include "cpc/Support/Text.h"

#include <unistd.h>

namespace cpc::solve {

using solution::Verdict;
using Stage = SolverProcess::Stage;

/// What the solver could load and then search in the time, and the machine can spare.
static std::optional<double> affordableBytes(const RaceOptions &options) {
  constexpr double bytesPerSecond = 3e7;
  constexpr double leastBytes = 2e8;
  if (options.method != Method::Auto || !options.timeLimit)
    return std::nullopt;
  const auto physical = static_cast<double>(::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE));
  return std::min(std::max(leastBytes, bytesPerSecond * *options.timeLimit), physical / 2);
}

ExactSearch::ExactSearch(driver::Compilation &compilation, const RaceOptions &options,
                         passes::Keep keep, Incumbent &incumbent)
    : compilation(compilation), options(options), keep(keep), incumbent(incumbent),
      maxBytes(affordableBytes(options)) {
  trust.limitByFlags(llvm::to_vector_of<StringRef>(options.solverFlags));
  const ir::Module &module = compilation.module;
  shrinksUnderUb = keep == passes::Keep::Ranking && gainsFromUb(compilation);
  const auto guess = [&] {
    if (shrinksUnderUb)
      guessSolution(module, options, incumbent);
  };
  const double secondsLeft = options.timeLimit.value_or(ir::infinity) - incumbent.clock.seconds();
  if (options.asksVersion)
    compilation.options.solver.version =
        askVersion(options.solver, std::min(maxVersionSeconds, secondsLeft), guess);
  else
    guess();
  if (shrinksUnderUb && incumbent.cost && *incumbent.cost <= ir::maxExactInteger)
    reached = givenUb = incumbent.cost;
  start();
}

void ExactSearch::start() {
  const bool isRestart = running.has_value();
  const bool hasWarned = isCompiled || (isRestart && !running->isAlive());
  running.reset();
  bytesRead = 0;
  startedAt = incumbent.clock.seconds();
  const auto prepare = [&] {
    compilation.options.maxBytes = maxBytes;
    compilation.options.keep = keep;
    compilation.options.knownCost = givenUb;
    if (hasWarned)
      compilation.options.style.silenceAdvice();
  };
  running.emplace(Launch{options.solver, options.solverFlags, file.emplace(), &compilation, prepare,
                         maxBytes.has_value(), isRestart, keep == passes::Keep::Ranking});
}

void ExactSearch::update() {
  incumbent.raiseBound(running->bound);
  if (!running->suggestion.empty())
    incumbent.offer(std::exchange(running->suggestion, {}), Finder::Compiler);
  if (!running->diagnostics.empty())
    options.announce(std::exchange(running->diagnostics, {}));
  if ((running->stage == Stage::Solving || running->stage == Stage::Solved) &&
      !std::exchange(isCompiled, true))
    incumbent.note(Event::Kind::Compiled);
  // The first moments are the solver's own, and costing must not take much of the rest.
  const double now = incumbent.clock.seconds();
  constexpr double firstReading = 0.2;
  if (now < std::max(firstReading, nextReading) || !running->isAlive())
    return;
  StringRef lines = StringRef(running->output).slice(bytesRead, running->output.rfind('\n') + 1);
  // A solution is two lines.
  if (const size_t last = lines.rfind("New solution:");
      last != StringRef::npos && lines.drop_front(last).count('\n') < 2)
    lines = lines.take_front(last);
  bytesRead += lines.size();
  readSolutions(lines);
  nextReading = now + (10 * (incumbent.clock.seconds() - now));
}

void ExactSearch::readSolutions(StringRef lines) {
  // With clusters, the bounds in the middle of a log may be those of subproblems.
  const bool hasClusters =
      llvm::any_of(options.solverFlags, [](StringRef flag) { return flag.starts_with("-B"); });
  for (StringRef rest = lines; !rest.empty();)
    if (const auto bound = solution::boundIn(takeLine(rest));
        bound && hasOwnCosts() && trust.optimum && (bound->isInitial || trust.laterBounds) &&
        !hasClusters)
      incumbent.raiseBound(std::min(bound->cost, reached.value_or(INT64_MAX)));
  const size_t last = lines.rfind("New solution:");
  if (last == StringRef::npos)
    return;
  // What is wrong with it is reported from the whole log.
  SourceManager sources;
  Diagnostics ignored;
  auto text = sources.addText("", lines.drop_front(last));
  if (llvm::errorToBool(text.takeError()))
    return;
  for (solution::Solution &found :
       solution::interpret(*text, incumbent.module, false, {}, ignored, running->legend)
           .solutions) {
    reached = std::min(found.cost.value_or(INT64_MAX), reached.value_or(INT64_MAX));
    incumbent.offer(std::move(found.assignment), Finder::Solver);
  }
}

void ExactSearch::restartIfBehind() {
  // Each restart comes later by a factor, so there are few.
  constexpr double steadyShare = 0.2;
  const double now = incumbent.clock.seconds();
  const bool isRunning = running->stage == Stage::Solving && !running->wasStopped();
  // A model that is slow to compile, or too large, may be small under a UB. Each try gets as long
  // as all before it. Without a time limit, the compiler must be left to refuse it.
  const bool isStuck = maxBytes && shrinksUnderUb && now > 2 * startedAt &&
                       (running->stage == Stage::Compiling || hasGivenUp());
  if ((!isRunning && !isStuck) || !incumbent.cost || (reached && *reached <= *incumbent.cost) ||
      now - incumbent.foundAt < steadyShare * now || *incumbent.cost > ir::maxExactInteger)
    return;
  // The solver loses what it has searched, so the less of its gap the incumbent closes, the later
  // it starts again: for a twentieth of the gap, after a second.
  constexpr double secondsForWholeGap = 0.05;
  if (isRunning && reached &&
      static_cast<double>(*reached - *incumbent.cost) * now <
          secondsForWholeGap * static_cast<double>(*reached - incumbent.bound))
    return;
  reached = givenUb = incumbent.cost;
  isTooLarge = false;
  start();
  incumbent.note(Event::Kind::Restarted, *givenUb);
}

void ExactSearch::limitMemory() {
  if (!maxBytes || !running->isAlive() || running->wasStopped() ||
      running->residentBytes() <= *maxBytes)
    return;
  isTooLarge = true;
  running->stop(0);
}

bool ExactSearch::hasGivenUp() const {
  return maxBytes && !running->isAlive() && (isTooLarge || running->stage == Stage::Refused);
}

bool ExactSearch::hasFailed() const {
  return running->stage == Stage::Solved && !running->failure.empty();
}

RaceResult ExactSearch::conclude() {
  using Trouble = RaceResult::Trouble;
  CPC_ASSERT(!running->isAlive(), "the process has ended");
  update();
  Diagnostics &diagnostics = compilation.diagnostics;
  RaceResult result{{Verdict::Unknown, {}, false, "the time ran out before the solver found one"}};
  if (isTooLarge || (running->stage == Stage::Refused && !running->failure.empty() && maxBytes))
    diagnostics.hint(
        {}, "the model is too large for the solver, so nothing can be proved: it needs over " +
                formatCount(std::round(*maxBytes / 1e6)) +
                " MB, and a longer time limit allows more");
  else if (running->stage == Stage::Refused && running->wasStopped() && maxBytes)
    diagnostics.hint({}, "the model was still being compiled, so nothing can be proved");
  else if (running->stage == Stage::Refused && !running->failure.empty())
    diagnostics.error({}, "the compiler " + running->failure);
  if (running->stage == Stage::Rejected)
    result.trouble = Trouble::BadModel;
  else if (running->stage == Stage::Refused && !maxBytes && !running->wasStopped())
    result.trouble = Trouble::TooLarge;
  if (running->stage != Stage::Solved)
    return result;
  if (hasFailed()) {
    diagnostics.error({}, running->describeFailure());
    readSolutions(StringRef(running->output).substr(bytesRead));
    result.trouble = Trouble::SolverFailed;
    return result;
  }
  auto log = compilation.sources.addText("<toulbar2>", running->output);
  if (!log) {
    diagnostics.error(log.takeError());
    result.trouble = Trouble::SolverFailed;
    return result;
  }
  const auto flags = llvm::to_vector_of<StringRef>(options.solverFlags);
  // Only a search that is cut short needs more of the log than `interpret` gives.
  const solution::SolverLog parsed =
      options.timeLimit || running->wasStopped()
          ? solution::parseSolverLog(log->text, flags, incumbent.module.objective)
          : solution::SolverLog();
  // Stopped early, the solver may not even have said what it is.
  if (!running->wasStopped() || !parsed.solutions.empty() || parsed.provesNoSolution)
    result.answer = solution::interpret(*log, incumbent.module, options.all, flags, diagnostics,
                                        running->legend);
  if (hasOwnCosts())
    incumbent.raiseBound(std::min(parsed.bound.value_or(0), givenUb.value_or(INT64_MAX)));
  result.trouble =
      result.answer.verdict == Verdict::Unreadable ? Trouble::SolverFailed : Trouble::None;
  return result;
}

} // namespace cpc::solve
