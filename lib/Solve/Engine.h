// All that the race knows of a search. Only the race's own thread calls these, and an engine gives
// its solutions and bounds to the Incumbent, and takes the best one from there, only within them.
#pragma once

#include "Incumbent.h"
#include "cpc/Solve/SolverProcess.h"

namespace cpc::solve {

/// What the engines of a race share.
struct Arena {
  /// It has been read, and stays so. Messages go to its diagnostics.
  driver::Compilation &compilation;
  const RaceOptions &options;
  Incumbent &incumbent;
  /// One optimum of the whole model is wanted, so the results of all engines compare.
  bool isWhole;
};

class Engine {
public:
  /// How it gets its cores.
  enum class Role : uint8_t {
    /// It can end the race with a proof. It has one core, and the first moments to itself.
    Prover,
    /// It looks for solutions on all cores that are left.
    Seeker,
    /// It has one core for each of its short runs, and is not waited for.
    Improver,
  };

  explicit Engine(Role role) : role(role) {}
  Engine(const Engine &) = delete;
  Engine &operator=(const Engine &) = delete;
  virtual ~Engine() = default;

  /// Exchanges news with the incumbent. It is called many times a second.
  virtual void update() = 0;
  /// It may yet find something. An Improver works only during a run.
  virtual bool isWorking() = 0;
  /// No engine could add to what is known.
  virtual bool hasSettled() const { return false; }
  virtual Trouble trouble() const { return Trouble::None; }

  /// 0 pauses it. Until the first call, a Seeker has none, and the others one.
  virtual void setCores(unsigned) {}

  /// The process that it is waiting for, if any.
  virtual SolverProcess *process() { return nullptr; }
  /// Whether it wants a new process. Unless it `mayDisturb`, that must be no reaction to another
  /// engine, whose timing would then change the answer for a small model.
  virtual bool wantsToFork(bool /*mayDisturb*/) const { return false; }
  /// A new process is a copy of this one, in which only this thread goes on. So this is called
  /// while all engines are held.
  virtual void fork() {}
  /// Asks its threads to stand still, and tells whether all do by now. They then have no lock that
  /// a new process could need, until `release`.
  virtual bool hold() { return true; }
  virtual void release() {}

  /// Ends its work, after the signal `interruption` or none. Returns any signal that comes
  /// meanwhile.
  virtual int stop(int interruption, const StopSignals &signals) = 0;
  /// After all have stopped, and in their order: adds what the incumbent does not tell.
  virtual void report(RaceResult &) {}

  const Role role;
};

/// Whether `Arena::isWhole` holds.
bool seeksOneOptimum(const ir::Module &module, const RaceOptions &options);

/// Those that the options ask for, the provers first. Each may refer to those before it.
std::vector<std::unique_ptr<Engine>> makeEngines(const Arena &arena);

} // namespace cpc::solve
