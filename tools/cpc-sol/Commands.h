// The four things that cpc-sol does. Each returns an exit code, and leaves its messages in the
// compilation's diagnostics.
#pragma once

#include "cpc/Solve/Race.h"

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
  solve::Method method = solve::Method::Auto;
  /// In millions of steps.
  std::optional<double> workLimit;
  uint64_t seed = 1;
  /// A solution to start from, if not empty.
  std::string start;
  bool showsStatistics = false;
  bool all = false;
  /// With `all`: only the best are wanted. That is so many, or without a count, all optimal ones.
  bool ranks = false;
  std::optional<size_t> bestCount;
  bool json = false;
  bool grid = false;
  bool writesSheet = false;
  /// It runs from the start of the command.
  Timer clock;

  bool outputEndsIn(StringRef suffix) const {
    return withoutCompressionSuffix(output).ends_with_insensitive(suffix);
  }
  std::optional<double> secondsLeft() const {
    return timeLimit ? std::optional(*timeLimit - clock.seconds()) : std::nullopt;
  }
};

int nameSolutions(const SolutionRequest &request, driver::Compilation &compilation);
int checkSolution(const SolutionRequest &request, driver::Compilation &compilation);
/// These two may also throw Abandoned, or solve::SystemError.
int solveModel(const SolutionRequest &request, driver::Compilation &compilation);
int explain(const SolutionRequest &request, driver::Compilation &compilation);

} // namespace cpc::tools
