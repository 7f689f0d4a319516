// Solves a model with engines that share their solutions and bounds. lib/Solve/Engine.h says what
// the race needs of one, and Engines.cpp which take part:
//
//   the exact search   compiles the model and runs toulbar2, which alone can prove much. It starts
//                      again under a lower UB when another search is well ahead of it.
//   the local search   works on the IR, from the first moments, at any size.
//   the part search    pins most of the best solution, and has toulbar2 solve the rest exactly.
//
// An engine that proves has the first moments to itself, so a small model is solved as if it were
// alone. Whatever is found is costed again from the source before anything relies on it. If an
// engine fails, or claims what a solution refutes, a message says so, and the others go on.
#pragma once

#include "cpc/Search/LocalSearch.h"
#include "cpc/Solution/Answer.h"
#include "cpc/Solve/SolverProcess.h"

namespace cpc::solve {

enum class Method : uint8_t { Auto, Exact, Local };

/// Where a solution or a bound comes from. Both texts are constants.
struct Finder {
  /// For programs.
  StringRef name;
  StringRef description;

  bool operator==(const Finder &) const = default;
};

/// What follows from the model's structure alone.
constexpr Finder fromStructure{"structure", "the structure"};

/// No solution costs less.
struct Bound {
  ir::Cost cost = 0;
  Finder finder = fromStructure;
};

struct Event {
  enum class Kind : uint8_t { Solution, Bound, Compiled, Restarted, GaveUp, Proved };

  double seconds;
  Kind kind;
  Finder finder;
  /// Of a solution or a bound, or the UB of a restart.
  ir::Cost cost = 0;
};

/// After the solver has failed, or its output has not matched the model, there may still be a
/// solution.
enum class Trouble : uint8_t { None, BadModel, TooLarge, SolverFailed, Mismatch };

struct RaceOptions {
  /// Auto must be possible: see `allowsLocalSearch`.
  Method method = Method::Auto;
  /// Its path. Local needs none.
  std::string solver;
  /// The compilation is to be for the version that the solver says it is.
  bool asksVersion = false;
  std::vector<std::string> solverFlags;
  /// For Exact: the answer has every solution of the log.
  bool all = false;
  /// By `clock`.
  std::optional<double> timeLimit;
  /// For Local, which then gives the same answer every time.
  std::optional<uint64_t> workLimit;
  uint64_t seed = 1;
  search::Assignment start;
  /// The seconds for which the exact search is alone.
  double headStart = 0.22;

  /// Gets the messages as they come.
  std::function<void(ArrayRef<RenderedDiagnostic>)> announce;
  /// Gets the best cost, the bound and the engines' state, many times a second.
  std::function<void(std::optional<ir::Cost> best, Bound bound, Trouble)> watch;
  /// Gets each better solution.
  std::function<void(const solution::Assignment &, ir::Cost)> keep;
  /// Gets the signal that ends the race, before the searches are stopped.
  std::function<void(int)> onInterruption;
};

struct RaceResult {
  solution::Answer answer;
  /// The messages say more.
  Trouble trouble = Trouble::None;
  /// The signal that ended the race, or 0.
  int interruption = 0;
  /// With no solution: the lines that the local search most often left broken.
  std::vector<Note> blame = {};
  std::vector<Event> events = {};
};

/// False if the flags make the solver enumerate, search only a part or stop early, or if only it
/// can cost the model.
bool allowsLocalSearch(const ir::Module &module, ArrayRef<std::string> solverFlags);

/// `compilation` has been read, and stays so. `clock` has run since the command began. No other
/// thread may be at work. Throws SystemError.
RaceResult race(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock);

} // namespace cpc::solve
