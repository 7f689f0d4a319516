// toulbar2 on the whole model. Nothing that it says is taken on trust alone, and however it ends,
// that is only news for the race.
#pragma once

#include "Engine.h"

namespace cpc::solve {

class ExactSearch final : public Engine {
public:
  static constexpr Finder solver{"toulbar2", "toulbar2"};
  static constexpr Finder compiler{"compiler", "the compiler"};

  /// Starts its first process. If the arena is whole, it looks only for what is better than the
  /// incumbent.
  explicit ExactSearch(const Arena &arena);

  /// Takes in the messages, solutions and bounds that have come, and judges a run that has ended.
  void update() override;
  /// Its process is alive, or the next is due.
  bool isWorking() override { return probe || process(); }
  bool hasSettled() const override;
  Trouble trouble() const override { return result.trouble; }
  void setCores(unsigned cores) override;
  SolverProcess *process() override;
  bool wantsToFork(bool mayDisturb) const override {
    return isReadyToStart() || (isWhole && mayDisturb && isBehind());
  }
  /// Compiles and starts; after the first time, under the incumbent's cost.
  void fork() override;
  int stop(int interruption, const StopSignals &signals) override;
  void report(RaceResult &whole) override;

  /// The solver is of no more use, for parts either.
  bool isUnfit() const { return hasFailed || incumbent.hasRefuted(*this); }

private:
  /// Whether the solver has told its version, or had its time for that.
  bool isReadyToStart() const;
  /// Whether the incumbent is better than its own, and has stood for a while.
  bool isBehind() const;
  /// Ends it, if it takes more memory than the time limit could repay.
  void limitMemory();
  /// It has ended without a result, and a lower UB may make the model small enough.
  bool hasGivenUp() const;
  void claim(ir::Cost bound, Finder finder = solver) {
    incumbent.claimBound(*this, {bound, finder});
  }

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
  /// Says why there is no proof, if that is news.
  void explain();

  /// Of the last run that has ended. Under a UB from the incumbent, "infeasible" means that there
  /// is nothing better.
  RaceResult result;
  std::optional<ir::Cost> givenUb;

  driver::Compilation &compilation;
  const RaceOptions &options;
  bool isWhole;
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
  bool hasToldOfGivingUp = false;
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
