// Shares the cores among the engines, decides when they are done, and words the answer.
#include "Engine.h"

namespace cpc::solve {
namespace {

using solution::Verdict;
using Role = Engine::Role;

/// Without a time limit, the others get this long if the provers end without a proof.
constexpr double afterFailure = 1;
constexpr double tick = 0.01;

class Race {
public:
  Race(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock)
      : compilation(compilation), options(options), clock(clock),
        limit(options.timeLimit.value_or(ir::infinity)),
        incumbent(compilation.module, options, clock) {}
  Race(const Race &) = delete;
  Race &operator=(const Race &) = delete;
  ~Race() {
    while (!engines.empty())
      engines.pop_back();
  }

  RaceResult run() {
    if (isWhole && !options.start.empty() && !llvm::is_contained(options.start, search::none))
      incumbent.offer(options.start, {"start", "the start"});
    engines = makeEngines({compilation, options, incumbent, isWhole});
    startedAt = clock.seconds();

    int interruption = 0;
    while (interruption == 0 && !isOver()) {
      startProcesses();
      if (has(Role::Seeker) && isPast(options.headStart))
        shareCores();
      const auto processes = llvm::map_to_vector(engines, std::mem_fn(&Engine::process));
      interruption = await(processes, signals, std::min(tick, limit - clock.seconds()));
      gather();
    }
    return conclude(interruption);
  }

private:
  auto withRole(Role role) {
    return llvm::make_filter_range(llvm::make_pointee_range(engines),
                                   [role](const Engine &engine) { return engine.role == role; });
  }
  bool has(Role role) { return !withRole(role).empty(); }
  unsigned countWorking(Role role) {
    return static_cast<unsigned>(llvm::count_if(withRole(role), std::mem_fn(&Engine::isWorking)));
  }
  bool isProving() { return countWorking(Role::Prover) > 0; }
  bool isSettled() const { return llvm::any_of(engines, std::mem_fn(&Engine::hasSettled)); }

  /// A short time limit shortens the head start too.
  bool isPast(double seconds) {
    return !isProving() ||
           clock.seconds() - startedAt >= std::min(seconds, (limit - startedAt) / 3);
  }

  void startProcesses() {
    const bool mayDisturb = !has(Role::Seeker) || isPast(undisturbed);
    SmallVector<Engine *> starting;
    for (const std::unique_ptr<Engine> &engine : engines)
      if (engine->wantsToFork(mayDisturb))
        starting.push_back(engine.get());
    // Threads that are slow to stand still stay held, and the next round finds them so.
    if (!starting.empty() && !llvm::all_of(engines, std::mem_fn(&Engine::hold)))
      return;
    llvm::for_each(starting, std::mem_fn(&Engine::fork));
    llvm::for_each(engines, std::mem_fn(&Engine::release));
  }

  void shareCores() {
    // On one core, the provers have every other turn.
    constexpr double turnSeconds = 0.05;
    const unsigned cores = options.workLimit ? 1 : compilation.options.threads;
    unsigned taken = countWorking(Role::Improver);
    const bool isTheirTurn =
        cores > 1 || countWorking(Role::Seeker) == 0 ||
        (taken == 0 && static_cast<int64_t>(clock.seconds() / turnSeconds) % 2 == 0);
    for (Engine &prover : withRole(Role::Prover)) {
      prover.setCores(isTheirTurn ? 1 : 0);
      taken += isTheirTurn && prover.process() ? 1 : 0;
    }
    for (Engine &seeker : withRole(Role::Seeker))
      seeker.setCores(cores - std::min(cores, taken));
  }

  void announce() {
    if (!compilation.diagnostics.kept().empty())
      options.announce(compilation.takeDiagnostics());
  }

  void gather() {
    Trouble trouble = Trouble::None;
    for (const std::unique_ptr<Engine> &engine : engines) {
      engine->update();
      trouble = trouble == Trouble::None ? engine->trouble() : trouble;
    }
    announce();
    if (options.watch)
      options.watch(incumbent.cost, incumbent.bound(), trouble);
  }

  bool isOver() {
    const double now = clock.seconds();
    if (now + (2 * incumbent.costingSeconds) >= limit || isSettled())
      return true;
    if (!has(Role::Seeker))
      return !isProving() || (isWhole && incumbent.isProved() && isPast(undisturbed));
    if (has(Role::Prover) && !isProving() && !options.timeLimit && now - startedAt > afterFailure)
      return true;
    return isPast(undisturbed) &&
           (incumbent.isProved() || (!isProving() && countWorking(Role::Seeker) == 0));
  }

  RaceResult conclude(int interruption) {
    if (interruption != 0 && options.onInterruption)
      options.onInterruption(interruption);
    const bool isCutShort = !isSettled();
    // A prover may take a while to stop, and the others are not to work meanwhile.
    for (Engine &seeker : withRole(Role::Seeker))
      seeker.setCores(0);
    for (const Role role : {Role::Improver, Role::Prover, Role::Seeker})
      for (Engine &engine : withRole(role))
        interruption = std::max(interruption, engine.stop(interruption, signals));
    RaceResult result{{Verdict::Unknown}};
    for (const std::unique_ptr<Engine> &engine : engines)
      engine->report(result);
    announce();
    if (result.trouble != Trouble::BadModel && result.trouble != Trouble::TooLarge)
      merge(result);
    if (result.answer.verdict == Verdict::Unknown &&
        (interruption != 0 || (has(Role::Seeker) && isCutShort)))
      result.answer.reason = interruption != 0
                                 ? "the search was interrupted before it found one"
                                 : "the search found none in the time or the work that it had";
    result.interruption = interruption;
    result.events = std::move(incumbent.events);
    return result;
  }

  /// Joins the answer of a prover with the incumbent.
  void merge(RaceResult &result) {
    solution::Answer &answer = result.answer;
    const auto own = answer.solutions.empty() ? std::nullopt : answer.solutions.back().cost;
    // Among equals the prover's own solution stands, which does not depend on the timing.
    if (incumbent.cost && (isWhole || result.trouble != Trouble::None) && !options.all &&
        (!own || *incumbent.cost < *own))
      answer = {Verdict::Feasible, {{incumbent.best, incumbent.cost}}};
    if (isWhole && incumbent.cost) {
      answer.solutions.back().isOptimal = incumbent.isProved();
      answer.verdict = incumbent.isProved() ? Verdict::Optimal : Verdict::Feasible;
    }
    const Bound bound = incumbent.bound();
    if (answer.verdict == Verdict::Optimal || answer.verdict == Verdict::Infeasible)
      incumbent.note(Event::Kind::Proved, bound.finder);
    if ((!options.timeLimit && !options.workLimit) || answer.verdict == Verdict::Infeasible)
      return;
    const auto best = answer.solutions.empty() ? std::nullopt : answer.solutions.back().cost;
    answer.bound =
        answer.verdict == Verdict::Optimal ? best : std::min(bound.cost, best.value_or(INT64_MAX));
    // A proof that the incumbent has not heard of is the word of the prover that gave the answer.
    if (answer.bound <= bound.cost)
      answer.boundSource = bound.finder.name;
  }

  driver::Compilation &compilation;
  const RaceOptions &options;
  const Timer &clock;
  double limit;
  /// Until then nothing cuts a prover short, so that a slow moment does not change its answer.
  double undisturbed = 1.6 * options.headStart;
  bool isWhole = seeksOneOptimum(compilation.module, options);
  const StopSignals signals;
  Incumbent incumbent;
  std::vector<std::unique_ptr<Engine>> engines;
  double startedAt = 0;
};

} // namespace

RaceResult race(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock) {
  return Race(compilation, options, clock).run();
}

} // namespace cpc::solve
