// toulbar2 on the whole model.
#pragma once

#include "Incumbent.h"

namespace cpc::solve {

class ExactSearch {
public:
  /// Starts to compile. For Keep::Ranking, it looks only for what is better than the incumbent.
  ExactSearch(driver::Compilation &compilation, const RaceOptions &options, passes::Keep keep,
              Incumbent &incumbent);

  SolverProcess &process() { return *running; }

  /// Takes in the messages, solutions and bounds that have come.
  void update();
  /// Compiles and starts again, if the incumbent is better than its own and has stood for a while.
  void restartIfBehind();
  /// Ends it, if it takes more memory than the time limit could repay.
  void limitMemory();

  /// It has ended without a result, and the other searches may go on.
  bool hasGivenUp() const;
  /// It has ended by itself, and not well.
  bool hasFailed() const;

  /// Once it has ended: what its log says, and what is wrong. Under a UB from the incumbent,
  /// "infeasible" means that there is nothing better.
  RaceResult conclude();
  std::optional<ir::Cost> givenUb;

private:
  void start();
  void readSolutions(StringRef lines);
  /// The solver's costs are in the model's units.
  bool hasOwnCosts() const { return running->legend.costs != ir::Legend::Costs::Ranks; }

  driver::Compilation &compilation;
  const RaceOptions &options;
  passes::Keep keep;
  Incumbent &incumbent;
  std::optional<double> maxBytes;
  bool shrinksUnderUb = false;
  double startedAt = 0;
  std::optional<ProblemFile> file;
  std::optional<SolverProcess> running;
  bool isCompiled = false;
  bool isTooLarge = false;
  size_t bytesRead = 0;
  double nextReading = 0;
  /// The cost of its own best solution, or else its UB.
  std::optional<ir::Cost> reached;
  solution::Trust trust;
};

} // namespace cpc::solve
