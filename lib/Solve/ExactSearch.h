// toulbar2 on the whole model. Nothing that it says is taken on trust alone, and however it ends,
// that is only news for the race.
#pragma once

#include "Incumbent.h"

namespace cpc::solve {

class ExactSearch {
public:
  /// Starts its first process. For Keep::Ranking, it looks only for what is better than the
  /// incumbent. Its messages go to the compilation's diagnostics.
  ExactSearch(driver::Compilation &compilation, const RaceOptions &options, passes::Keep keep,
              Incumbent &incumbent);

  /// Null unless one is alive.
  SolverProcess *process();
  /// Its process is alive, or the next is due.
  bool isWorking() { return probe || process(); }

  /// Takes in the messages, solutions and bounds that have come, and judges a run that has ended.
  void update();
  /// Whether the solver has told its version, or had its time for that.
  bool isReadyToStart() const;
  /// Whether the incumbent is better than its own, and has stood for a while.
  bool isBehind() const;
  /// Compiles and starts; after the first time, under the incumbent's cost.
  void start();
  /// Ends it, if it takes more memory than the time limit could repay.
  void limitMemory();

  /// It has ended without a result, and a lower UB may make the model small enough.
  bool hasGivenUp() const;
  /// It has ended, and no other search could add to `result`.
  bool isFinal() const;
  /// The solver is of no more use, for parts either.
  bool isUnfit() const { return hasFailed || incumbent.isClaimRefuted(); }

  /// Once the race is over and no process is alive: says why there is no proof, if that is news.
  void explain();

  /// Of the last run that has ended. Under a UB from the incumbent, "infeasible" means that there
  /// is nothing better.
  RaceResult result;
  std::optional<ir::Cost> givenUb;

private:
  void launch(function_ref<void()> work);
  void listen(const SolverProcess &process);
  void readSolutions(StringRef lines);
  /// The solver's costs are in the model's units.
  bool hasOwnCosts() const { return running->legend.costs != ir::Legend::Costs::Ranks; }
  /// Its claims hold for totals up to this.
  ir::Cost trustedTotal() const;

  // In ExactVerdict.cpp.
  void judge();
  void judgeCompiler();
  void judgeLog();
  void judgeProof(const solution::SolverLog &log);
  void fail(const Twine &message);

  driver::Compilation &compilation;
  const RaceOptions &options;
  passes::Keep keep;
  Incumbent &incumbent;
  std::optional<double> maxBytes;
  bool shrinksUnderUb = false;
  double startedAt = 0;
  std::optional<VersionProbe> probe;
  std::optional<ProblemFile> file;
  std::optional<SolverProcess> running;
  bool isJudged = false;
  bool isCompiled = false;
  bool isTooLarge = false;
  bool hasFailed = false;
  bool hasToldOfRefutation = false;
  /// Whether any run has written something, and for how long one has run without.
  bool hasSpoken = false;
  double silentSeconds = 0;
  size_t bytesRead = 0;
  double nextReading = 0;
  /// The cost of its own best solution, or else its UB.
  std::optional<ir::Cost> reached;
  solution::Trust trust;
};

} // namespace cpc::solve
