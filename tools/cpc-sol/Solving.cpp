#include "Solving.h"

#include "../common/CompileFlags.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Signals.h>

#include <unistd.h>

namespace cpc::tools {

void checkOutput(const SolutionRequest &request, driver::Compilation &compilation) {
  // A FIFO is not tried: its reader would end.
  if (llvm::sys::fs::get_file_type(request.output) == llvm::sys::fs::file_type::fifo_file)
    return;
  if (auto output = openOutput(request.output, compilation.inputPaths()); !output) {
    compilation.diagnostics.error(output.takeError());
    throw Abandoned{Failure};
  }
}

std::string findSolver(const SolutionRequest &request, driver::Compilation &compilation) {
  auto found = solve::findSolver(request.solver);
  if (!found) {
    compilation.diagnostics.error(found.takeError());
    throw Abandoned{SolverFailed};
  }
  return std::move(*found);
}

bool needsVersion(const SolutionRequest &request, const driver::Compilation &compilation) {
  return request.asksVersion && target::dependsOnVersion(compilation.module);
}

Deadline::Deadline(std::optional<double> seconds, std::function<int()> lastWords) {
  // Work that is nearly done may finish. The longest wait is what a clock can count.
  constexpr double grace = 0.2;
  constexpr double longest = 1e9;
  if (!seconds || *seconds > longest)
    return;
  watcher = std::jthread([wait = std::chrono::duration<double>(*seconds + grace),
                          ended = met.get_future(), lastWords = std::move(lastWords)] {
    // Signals are for the thread that works.
    const solve::StopSignals held;
    if (ended.wait_for(wait) == std::future_status::ready)
      return;
    llvm::sys::RunInterruptHandlers();
    ::_exit(lastWords());
  });
}

} // namespace cpc::tools
