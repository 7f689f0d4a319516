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

/// Work that is nearly done may finish.
static constexpr std::chrono::milliseconds grace(300);

Deadline::Deadline(std::optional<double> seconds, std::function<int()> lastWords)
    : lastWords(std::move(lastWords)) {
  if (seconds)
    advanceTo(*seconds);
}

Deadline::~Deadline() {
  const std::scoped_lock lock(mutex);
  isMet = true;
  changed.notify_one();
}

void Deadline::advanceTo(double seconds) {
  // The longest wait is what a clock can count.
  constexpr double longest = 1e9;
  const std::chrono::duration<double> wait(std::min(seconds, longest));
  const std::scoped_lock lock(mutex);
  limit = std::min(limit, Clock::now() + std::chrono::duration_cast<Clock::duration>(wait) + grace);
  changed.notify_one();
  if (watcher.joinable())
    return;
  // Signals are for the thread that works, and a new thread has its creator's mask.
  const solve::StopSignals held;
  watcher = std::jthread([this] { watch(); });
}

/// It keeps the lock to the end, so the work cannot go on to print an answer of its own.
void Deadline::watch() {
  std::unique_lock lock(mutex);
  while (!isMet && Clock::now() < limit) {
    changed.wait_until(lock, limit);
    // The process has been stopped, as by Ctrl-Z, and the work has had no chance.
    if (Clock::now() > limit + grace)
      limit = Clock::now() + grace;
  }
  if (isMet)
    return;
  const int code = lastWords();
  solve::killAllProcesses();
  llvm::sys::RunInterruptHandlers();
  ::_exit(code);
}

} // namespace cpc::tools
