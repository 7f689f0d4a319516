// The four things that cpc-sol does. Each returns an exit code, and leaves its messages in the
// compilation's diagnostics.
#pragma once

#include "cpc/Driver/Compilation.h"

namespace cpc::tools {

/// After those of ExitCode.
enum SolutionExitCode : uint8_t { NoSolution = 3, OtherModel = 4, SolverFailed = 5 };

struct SolutionRequest {
  /// The log, or with --check the .sol file.
  std::string input;
  std::string output = "-";
  std::string solver = "toulbar2";
  std::vector<std::string> solverFlags;
  /// No --target was given, so the solver is asked for its version.
  bool asksVersion = true;
  /// In seconds of wall time, compiling included.
  std::optional<double> timeLimit;
  bool all = false;
  bool json = false;
  bool grid = false;
};

int nameSolutions(const SolutionRequest &request, driver::Compilation &compilation);
int checkSolution(const SolutionRequest &request, driver::Compilation &compilation);
/// These two may also throw Abandoned.
int solve(const SolutionRequest &request, driver::Compilation &compilation);
int explain(const SolutionRequest &request, driver::Compilation &compilation);

} // namespace cpc::tools
