// What --solve and --explain share: the clock, and what is checked before the solver runs.
#pragma once

#include "Commands.h"

#include <future>
#include <thread>

namespace cpc::tools {

/// Ends a command early. Its reason is in the diagnostics.
struct Abandoned {
  int code;
};

/// Tries the output's path, since a bad one must not cost the user a long search.
void checkOutput(const SolutionRequest &request, driver::Compilation &compilation);

/// The solver's path.
std::string findSolver(const SolutionRequest &request, driver::Compilation &compilation);

/// After the model is read: whether the solver is to be asked for its version.
bool needsVersion(const SolutionRequest &request, const driver::Compilation &compilation);

/// Keeps a time limit through work that cannot be interrupted, and has nothing to show until it
/// ends. If the limit passes while it lives, `lastWords` gives the status with which the process
/// ends.
class Deadline {
public:
  Deadline(std::optional<double> seconds, std::function<int()> lastWords);
  Deadline(const Deadline &) = delete;
  Deadline &operator=(const Deadline &) = delete;
  ~Deadline() { met.set_value(); }

private:
  std::promise<void> met;
  std::jthread watcher;
};

/// The exit code after a signal.
constexpr int signalBase = 128;

} // namespace cpc::tools
