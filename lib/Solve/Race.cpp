// Shares the cores among the searches, decides when they are done, and words the answer.
#include "ExactSearch.h"
#include "LocalSearches.h"
#include "PartSearch.h"
#include "cpc/Support/Text.h"

namespace cpc::solve {
namespace {

using solution::Verdict;

/// Without a time limit, the others get this long if the solver ends without a proof.
constexpr double afterFailure = 1;
constexpr double tick = 0.01;
constexpr unsigned maxLocalSearches = 8;

/// A word without a dash is a file, with more of the problem, a UB or a solution.
bool isFile(StringRef word) { return !word.starts_with("-") && !parseReal(word); }

class Race {
public:
  Race(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock)
      : compilation(compilation), options(options), clock(clock),
        limit(options.timeLimit.value_or(ir::infinity)),
        incumbent(compilation.module, options, clock) {}

  RaceResult run() {
    if (isWhole && !options.start.empty() && !llvm::is_contained(options.start, search::none))
      incumbent.offer(options.start, Finder::Start);
    if (options.method != Method::Local)
      exact.emplace(compilation, options, whatToKeep(), incumbent);
    if (options.method != Method::Exact)
      local.emplace(compilation.module, options, clock);
    if (options.method == Method::Auto)
      parts.emplace(compilation, options, incumbent);
    startedAt = clock.seconds();
    int interruption = 0;
    while (interruption == 0 && !isOver()) {
      steer();
      interruption = await({exact ? exact->process() : nullptr, parts ? parts->process() : nullptr},
                           signals, std::min(tick, limit - clock.seconds()));
      gather();
    }
    return conclude(interruption);
  }

private:
  passes::Keep whatToKeep() const {
    if (isWhole)
      return passes::Keep::Ranking;
    // These flags count solutions, or speak of the added variables.
    const auto needsAll = [](StringRef flag) {
      return isFile(flag) || llvm::is_contained({"-a", "-div", "-logz", "-D", "-var", "-x", "-z"},
                                                flag.split('=').first);
    };
    return options.all || llvm::any_of(options.solverFlags, needsAll) ||
                   !search::canSearch(compilation.module)
               ? passes::Keep::Solutions
               : passes::Keep::Optimum;
  }

  /// A short time limit shortens the head start too.
  bool isPast(double seconds) {
    return !isSolving() ||
           clock.seconds() - startedAt >= std::min(seconds, (limit - startedAt) / 3);
  }
  bool isSolving() { return exact && exact->isWorking(); }

  /// A new process is a copy of this one, in which only this thread goes on. So it is made while
  /// the others stand still, and hold no lock that it could need.
  void startProcesses() {
    const bool mayDisturb = !local || isPast(undisturbed);
    const bool startsExact =
        exact && (exact->isReadyToStart() || (isWhole && mayDisturb && exact->isBehind()));
    const bool startsPart = parts && mayDisturb && !exact->isUnfit() && parts->isDue();
    if ((startsExact || startsPart) && local && !local->hold())
      return;
    if (startsExact)
      exact->start();
    if (startsPart)
      parts->start();
    if (local)
      local->release();
  }

  void steer() {
    startProcesses();
    if (!local || !isPast(options.headStart))
      return;
    if (exact)
      exact->limitMemory();
    // On one core, the exact search has every other turn.
    constexpr double turnSeconds = 0.05;
    const unsigned cores = options.workLimit ? 1 : compilation.options.threads;
    const unsigned partCores = parts && parts->process() ? 1 : 0;
    const bool hasTurn =
        cores > 1 || local->haveFinished() ||
        (partCores == 0 && static_cast<int64_t>(clock.seconds() / turnSeconds) % 2 == 0);
    SolverProcess *solver = exact ? exact->process() : nullptr;
    if (solver)
      solver->setPaused(!hasTurn);
    const unsigned taken = partCores + (solver && hasTurn ? 1 : 0);
    local->setWorking(std::min(maxLocalSearches, cores - std::min(cores, taken)));
  }

  void announce() {
    if (!compilation.diagnostics.kept().empty())
      options.announce(compilation.takeDiagnostics());
  }

  void gather() {
    if (parts)
      parts->update();
    if (exact)
      exact->update();
    if (exact && exact->hasGivenUp() && !std::exchange(hasNotedGivingUp, true))
      incumbent.note(Event::Kind::GaveUp);
    // Costing a large model must not take much of the time.
    if (local && clock.seconds() >= nextExchange) {
      exchange();
      nextExchange = clock.seconds() + (10 * incumbent.costingSeconds);
    }
    announce();
    if (options.watch)
      options.watch(incumbent.cost, incumbent.bound(),
                    exact ? exact->result.trouble : Trouble::None);
  }

  void exchange() {
    if (const std::string failure = local->exchange(incumbent); !failure.empty()) {
      compilation.diagnostics.report(exact ? Severity::Warning : Severity::Error, {},
                                     "the local search has failed: " + failure);
      hasLocalFailed = true;
    }
  }

  bool isOver() {
    const double now = clock.seconds();
    if (now + (2 * incumbent.costingSeconds) >= limit || (exact && exact->isFinal()))
      return true;
    if (exact && exact->givenUb && incumbent.bound() >= exact->givenUb)
      return true;
    if (!local)
      return !isSolving() || (isWhole && incumbent.isProved() && isPast(undisturbed));
    if (exact && !isSolving() && !options.timeLimit && now - startedAt > afterFailure)
      return true;
    return isPast(undisturbed) && (incumbent.isProved() || (!isSolving() && local->haveFinished()));
  }

  RaceResult conclude(int interruption) {
    if (interruption != 0 && options.onInterruption)
      options.onInterruption(interruption);
    parts.reset();
    if (local)
      local->setWorking(0);
    const bool isCutShort = !exact || !exact->isFinal();
    if (SolverProcess *solver = exact ? exact->process() : nullptr) {
      if (interruption != 0 || incumbent.isProved())
        solver->stop(interruption != 0 ? graceAfterSignal : 0);
      interruption = std::max(interruption, finish(*solver, signals, 0));
    }
    if (local) {
      local->stop();
      exchange();
    }
    RaceResult result{{Verdict::Unknown}};
    if (exact) {
      exact->update();
      result = std::move(exact->result);
    }
    // With a proof in hand, what became of the compiler is of no interest.
    if (exact && !(isWhole && incumbent.isProved()))
      exact->explain();
    announce();
    if (result.trouble != Trouble::BadModel && result.trouble != Trouble::TooLarge)
      merge(result);
    if (result.answer.verdict == Verdict::Unknown && (interruption != 0 || (local && isCutShort)))
      result.answer.reason = interruption != 0
                                 ? "the search was interrupted before it found one"
                                 : "the search found none in the time or the work that it had";
    if (hasLocalFailed && !exact)
      result.trouble = Trouble::SolverFailed;
    result.interruption = interruption;
    result.events = std::move(incumbent.events);
    return result;
  }

  /// Joins the solver's answer with the incumbent.
  void merge(RaceResult &result) {
    solution::Answer &answer = result.answer;
    const auto own = answer.solutions.empty() ? std::nullopt : answer.solutions.back().cost;
    // Among equals the solver's own solution stands, which does not depend on the timing.
    if (incumbent.cost && (isWhole || result.trouble != Trouble::None) && !options.all &&
        (!own || *incumbent.cost < *own))
      answer = {Verdict::Feasible, {{incumbent.best, incumbent.cost}}};
    if (isWhole && incumbent.cost) {
      answer.solutions.back().isOptimal = incumbent.isProved();
      answer.verdict = incumbent.isProved() ? Verdict::Optimal : Verdict::Feasible;
    }
    if (answer.verdict == Verdict::Optimal || answer.verdict == Verdict::Infeasible)
      incumbent.note(Event::Kind::Proved);
    const auto best = answer.solutions.empty() ? std::nullopt : answer.solutions.back().cost;
    if ((options.timeLimit || options.workLimit) && answer.verdict != Verdict::Infeasible)
      answer.bound = answer.verdict == Verdict::Optimal
                         ? best
                         : std::min(incumbent.bound(), best.value_or(INT64_MAX));
    if (local && answer.verdict == Verdict::Unknown) {
      result.blame = local->blame();
      // A formula that gives no cost looks to the search like a broken one.
      if (!local->lastAssignment.empty() &&
          !solution::evaluate(compilation.module, local->lastAssignment, compilation.diagnostics))
        result.trouble = Trouble::BadModel;
    }
  }

  driver::Compilation &compilation;
  const RaceOptions &options;
  const Timer &clock;
  double limit;
  /// Until then nothing cuts the exact search short, so that a slow moment does not change its
  /// answer.
  double undisturbed = 1.6 * options.headStart;
  /// The solver seeks one optimum of the whole model, so its results and the incumbent compare.
  bool isWhole = !options.all && allowsLocalSearch(compilation.module, options.solverFlags);
  const StopSignals signals;
  Incumbent incumbent;
  std::optional<ExactSearch> exact;
  std::optional<LocalSearches> local;
  std::optional<PartSearch> parts;
  double startedAt = 0;
  double nextExchange = 0;
  bool hasNotedGivingUp = false;
  bool hasLocalFailed = false;
};

} // namespace

bool allowsLocalSearch(const ir::Module &module, ArrayRef<std::string> solverFlags) {
  solution::Trust trust;
  trust.limitByFlags(llvm::to_vector_of<StringRef>(solverFlags));
  // The flags that count, set a limit or write a file are about one run of the solver, and not
  // about its restarts.
  const auto restricts = [](StringRef flag) {
    return isFile(flag) ||
           llvm::is_contained({"-logz", "-D", "-timer", "-bt", "-w", "-z"}, flag.split('=').first);
  };
  return trust.optimum && trust.noSolution && trust.count && trust.laterBounds &&
         llvm::none_of(solverFlags, restricts) && search::canSearch(module);
}

RaceResult race(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock) {
  return Race(compilation, options, clock).run();
}

} // namespace cpc::solve
