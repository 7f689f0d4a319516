// What --solve and --explain share: the solver, the clock, and the messages while they work.
#pragma once

#include "../common/Terminal.h"
#include "Commands.h"
#include "Solver.h"

namespace cpc::tools {

/// Ends a command early. Its reason is in the diagnostics.
struct Abandoned {
  int code;
};

class Solving {
public:
  Solving(const SolutionRequest &request, driver::Compilation &compilation)
      : request(request), compilation(compilation) {}

  /// After the model is read: finds the solver, asks for its version, and tries the output's path.
  void start();

  /// Runs `work` with a progress bar. False if the time ran out.
  bool compile(function_ref<bool()> work);

  /// Runs the solver on `problem`, which is prepared, for the time that is left.
  SolverRun run(driver::Compilation &problem, ArrayRef<std::string> flags,
                function_ref<void(StringRef)> watch = nullptr);

  const Timer clock;

private:
  [[noreturn]] void abandon(llvm::Error error, int code);

  const SolutionRequest &request;
  driver::Compilation &compilation;
  std::string solver;
};

/// The exit code after a signal.
constexpr int signalBase = 128;

} // namespace cpc::tools
