// Finds why a model has no solution, by asking the solver about parts of it.
#pragma once

#include "cpc/Solution/Conflict.h"
#include "cpc/Solve/Race.h"
#include "cpc/Solve/StopSignals.h"

namespace cpc::solve {

struct ExplainOptions {
  /// Its path.
  std::string solver;
  std::vector<std::string> solverFlags;
  /// By `clock`.
  std::optional<double> timeLimit;
  /// Is called before each run of the solver, with its number from 1.
  std::function<void(unsigned)> onRun;
};

struct ExplainResult {
  solution::Feasibility status = solution::Feasibility::Unknown;
  solution::Conflict conflict = {};
  /// With any, there is no result, and the compilation's messages say why.
  Trouble trouble = Trouble::None;
  /// The signal that ended the search, or 0.
  int interruption = 0;
};

/// `compilation` and `separation` are from compileSeparably. Throws SystemError.
ExplainResult explain(driver::Compilation &compilation, const driver::Separation &separation,
                      const ExplainOptions &options, const Timer &clock,
                      const StopSignals &signals);

} // namespace cpc::solve
