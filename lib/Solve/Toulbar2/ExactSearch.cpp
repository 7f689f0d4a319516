#include "Toulbar2/ExactSearch.h"

#include "Toulbar2/Guess.h"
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

static passes::Keep whatToKeep(const Arena &arena) {
  if (arena.isWhole)
    return passes::Keep::Ranking;
  return arena.options.all || target::needsEverySolution(arena.options.solverFlags) ||
                 !search::canSearch(arena.compilation.module)
             ? passes::Keep::Solutions
             : passes::Keep::Optimum;
}

ExactSearch::ExactSearch(const Arena &arena)
    : Engine(Role::Prover),
      result{{Verdict::Unknown, {}, false, "the time ran out before the solver found one"}},
      compilation(arena.compilation), options(arena.options), isWhole(arena.isWhole),
      keep(whatToKeep(arena)), incumbent(arena.incumbent), maxBytes(affordableBytes(options)) {
  trust.limitByFlags(llvm::to_vector_of<StringRef>(options.solverFlags));
  shrinksUnderUb = isWhole && gainsFromUb(compilation);
  if (options.asksVersion)
    launch([&] { probe.emplace(options.solver); });
  if (shrinksUnderUb)
    guessSolution(compilation.module, options, incumbent);
  if (!options.asksVersion)
    fork();
}

/// With no other search, there is nothing to go on with.
void ExactSearch::launch(function_ref<void()> work) {
  try {
    work();
  } catch (const SystemError &error) {
    if (options.method != Method::Auto)
      throw;
    fail(error.message + "; " + quote(options.solver) + " cannot run");
  }
}

SolverProcess *ExactSearch::process() {
  SolverProcess *own = probe ? &probe->process : (running ? &*running : nullptr);
  return own && own->isAlive() ? own : nullptr;
}

bool ExactSearch::isReadyToStart() const {
  constexpr double leastPatience = 0.25;
  return probe &&
         probe->isOver(std::max(leastPatience, options.timeLimit.value_or(ir::infinity) / 4));
}

void ExactSearch::fork() {
  const bool isRestart = running.has_value();
  const bool hasWarned = isCompiled || (isRestart && !running->isAlive());
  if (probe)
    compilation.options.solver.version = probe->version();
  if ((isRestart || shrinksUnderUb) && incumbent.cost && *incumbent.cost <= ir::maxExactInteger)
    reached = givenUb = incumbent.cost;
  if (isRestart)
    incumbent.note(Event::Kind::Restarted, solver, givenUb.value_or(0));
  probe.reset();
  running.reset();
  isJudged = isTooLarge = false;
  bytesRead = 0;
  startedAt = incumbent.clock.seconds();
  const auto prepare = [&] {
    compilation.options.maxBytes = maxBytes;
    compilation.options.keep = keep;
    compilation.options.knownCost = givenUb;
    if (hasWarned)
      compilation.options.style.silenceAdvice();
  };
  launch([&] {
    running.emplace(Launch{options.solver, options.solverFlags, file.emplace(), &compilation,
                           prepare, maxBytes.has_value(), isRestart, isWhole});
  });
}

void ExactSearch::listen(const SolverProcess &process) {
  hasSpoken |= !process.output.empty();
  if (process.stage == Stage::Solving)
    silentSeconds = std::max(silentSeconds, process.secondsSolving());
}

ir::Cost ExactSearch::trustedTotal() const {
  return running->hazards.trustedTotal(
      target::versionIn(running->output).value_or(target::Solver().version));
}

void ExactSearch::update() {
  if (probe)
    listen(probe->process);
  if (!running)
    return;
  listen(*running);
  claim(running->bound, compiler);
  if (!running->suggestion.empty())
    incumbent.offer(std::exchange(running->suggestion, {}), compiler);
  if (!running->diagnostics.empty())
    options.announce(std::exchange(running->diagnostics, {}));
  if ((running->stage == Stage::Solving || running->stage == Stage::Solved) &&
      !std::exchange(isCompiled, true))
    incumbent.note(Event::Kind::Compiled, compiler);
  if (!running->isAlive() && !std::exchange(isJudged, true))
    judge();
  if (hasGivenUp() && !std::exchange(hasToldOfGivingUp, true))
    incumbent.note(Event::Kind::GaveUp, solver);
  if (incumbent.hasRefuted(*this) && isWhole && !std::exchange(hasToldOfRefutation, true)) {
    compilation.diagnostics.warning(
        {}, "the solver has ruled out a solution that the model allows, so the proof and the bound "
            "of " +
                quote(options.solver) + " do not count");
    if (running->isAlive())
      running->stop(0);
  }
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
  const bool takesBounds = hasOwnCosts() && trust.optimum &&
                           !target::makesClusters(options.solverFlags) &&
                           target::tellsOfLoading(running->output);
  for (StringRef rest = takesBounds ? lines : ""; !rest.empty();)
    if (const auto bound = solution::boundIn(takeLine(rest));
        bound && (bound->isInitial || trust.laterBounds))
      claim(std::min({bound->cost, reached.value_or(INT64_MAX), trustedTotal()}));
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
    incumbent.offer(std::move(found.assignment), solver);
  }
}

bool ExactSearch::isBehind() const {
  if (!running || isUnfit())
    return false;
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
    return false;
  // The solver loses what it has searched, so the less of its gap the incumbent closes, the later
  // it starts again: for a twentieth of the gap, after a second.
  constexpr double secondsForWholeGap = 0.05;
  return !isRunning || !reached ||
         static_cast<double>(*reached - *incumbent.cost) * now >=
             secondsForWholeGap * static_cast<double>(*reached - incumbent.bound().cost);
}

void ExactSearch::limitMemory() {
  if (!maxBytes || !running || !running->isAlive() || running->wasStopped() ||
      running->residentBytes() <= *maxBytes)
    return;
  isTooLarge = true;
  running->stop(0);
}

bool ExactSearch::hasGivenUp() const {
  return maxBytes && running && !running->isAlive() &&
         (isTooLarge || running->stage == Stage::Refused);
}

void ExactSearch::setCores(unsigned cores) {
  limitMemory();
  if (SolverProcess *own = process())
    own->setPaused(cores == 0);
}

int ExactSearch::stop(int interruption, const StopSignals &signals) {
  SolverProcess *own = process();
  if (own && (interruption != 0 || incumbent.isProved()))
    own->stop(interruption != 0 ? graceAfterSignal : 0);
  return own ? finish(*own, signals, 0) : 0;
}

void ExactSearch::report(RaceResult &whole) {
  update();
  // With a proof in hand, what became of the compiler is of no interest.
  if (!isWhole || !incumbent.isProved())
    explain();
  whole = std::move(result);
  whole.answer.boundSource = solver.name;
}

bool ExactSearch::hasSettled() const {
  if (givenUb && incumbent.bound().cost >= givenUb)
    return true;
  const bool hasProof =
      result.answer.verdict == Verdict::Optimal || result.answer.verdict == Verdict::Infeasible;
  return result.trouble == Trouble::BadModel || result.trouble == Trouble::TooLarge ||
         (hasProof && !incumbent.hasRefuted(*this));
}

} // namespace cpc::solve
