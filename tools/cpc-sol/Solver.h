// Runs toulbar2 on a compiled model. No process or file outlives the call.
#pragma once

#include "cpc/Driver/Compilation.h"

namespace cpc::tools {

struct SolverRun {
  /// Its standard output. Its standard error is the caller's.
  std::string output;
  /// The signal, such as Ctrl-C's, on which the solver was asked to stop; else 0.
  int interruption = 0;
  /// How it ended, unless that was with status 0.
  std::string failure;
};

/// The path of `name`, which is searched on PATH unless it has a slash.
llvm::Expected<std::string> findSolver(StringRef name);

/// Runs the solver on an empty problem, to see its version.
target::Version askVersion(const std::string &path);

/// `compilation` has been prepared. No shell sees `flags`.
llvm::Expected<SolverRun> runSolver(const std::string &path, ArrayRef<std::string> flags,
                                    driver::Compilation &compilation);

} // namespace cpc::tools
