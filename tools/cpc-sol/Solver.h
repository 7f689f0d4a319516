// Runs toulbar2 on a compiled model. No process or file outlives the call.
#pragma once

#include "cpc/Driver/Compilation.h"

#include <csignal>

namespace cpc::tools {

struct SolverRun {
  /// Its standard output. Its standard error is the caller's.
  std::string output = {};
  /// The signal, such as Ctrl-C's, on which the solver was asked to stop; else 0.
  int interruption = 0;
  /// It was asked to stop because its time was up.
  bool ranOutOfTime = false;
  /// How it ended, unless that was with status 0.
  std::string failure = {};
};

/// The path of `name`, which is searched on PATH unless it has a slash.
llvm::Expected<std::string> findSolver(StringRef name);

/// Runs the solver on an empty problem, to see its version.
target::Version askVersion(const std::string &path);

struct Supervision {
  /// Of wall time. After that, the solver is asked for what it has.
  double seconds = ir::infinity;
  /// Gets all the output so far, at least twenty times a second.
  function_ref<void(StringRef output)> watch = nullptr;
};

/// `compilation` has been prepared. No shell sees `flags`.
llvm::Expected<SolverRun> runSolver(const std::string &path, ArrayRef<std::string> flags,
                                    driver::Compilation &compilation, Supervision supervision);

/// While it lives, the signals that ask a program to stop are held, and read from a descriptor. One
/// that comes between two runs of the solver then stops the second.
class StopSignals {
public:
  StopSignals();
  StopSignals(const StopSignals &) = delete;
  StopSignals &operator=(const StopSignals &) = delete;
  ~StopSignals();

  /// The next signal, or 0.
  int take() const;

  int descriptor;

private:
  sigset_t oldMask{};
};

} // namespace cpc::tools
