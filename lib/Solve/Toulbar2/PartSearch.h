// Improves the incumbent part by part. With most variables pinned, the rest compiles in
// milliseconds, and is small enough for toulbar2 to solve exactly. Parts grow while the solver
// finishes them, and shrink when it does not.
#pragma once

#include "Toulbar2/ExactSearch.h"
#include "cpc/Support/Random.h"

namespace cpc::solve {

class PartSearch final : public Engine {
public:
  static constexpr Finder finder{"parts", "toulbar2 on a part"};

  /// It stops using the solver once `whole` has found that unfit.
  PartSearch(const Arena &arena, const ExactSearch &whole);

  /// Takes the result of a part that has ended, and ends one that takes too long.
  void update() override;
  bool isWorking() override { return running.has_value(); }
  SolverProcess *process() override { return running ? &*running : nullptr; }
  bool wantsToFork(bool mayDisturb) const override {
    return mayDisturb && !whole.isUnfit() && isDue();
  }
  /// If the system refuses the process, there are no more parts.
  void fork() override;
  int stop(int interruption, const StopSignals &signals) override;

private:
  /// Whether its turn has come, which is the sooner the more it has lately found.
  bool isDue() const;
  void conclude();
  std::vector<ir::VariableId> choosePart();
  void addNeighbours(std::vector<ir::VariableId> &part, std::vector<bool> &isIn, size_t count);

  driver::Compilation &compilation;
  const ir::Module &module;
  const RaceOptions &options;
  Incumbent &incumbent;
  const ExactSearch &whole;
  Random random;
  std::vector<ir::VariableId> freeVariables;
  /// For each variable, the functions that have it and others.
  std::vector<std::vector<uint32_t>> functionsOf;

  double partSize = 12;
  /// Of the time.
  double share = 0.1;
  double nextStart = 0;
  double startedAt = 0;
  /// The solution that the running part is of, and its variables in order.
  solution::Assignment base;
  std::vector<ir::VariableId> chosen;
  std::optional<ProblemFile> file;
  std::optional<SolverProcess> running;
};

} // namespace cpc::solve
