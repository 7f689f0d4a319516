// What --solve and --explain share: the clock, and what is checked before the solver runs.
#pragma once

#include "Commands.h"

#include <condition_variable>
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

/// Keeps a time limit through work that cannot be interrupted. If the limit passes while it lives,
/// `lastWords` runs on another thread, and gives the status with which the process ends.
class Deadline {
public:
  Deadline(std::optional<double> seconds, std::function<int()> lastWords);
  Deadline(const Deadline &) = delete;
  Deadline &operator=(const Deadline &) = delete;
  ~Deadline();

  /// The limit is in `seconds`, unless it is sooner.
  void advanceTo(double seconds);

private:
  using Clock = std::chrono::steady_clock;

  void watch();

  std::function<int()> lastWords;
  std::mutex mutex;
  std::condition_variable changed;
  Clock::time_point limit = Clock::time_point::max();
  bool isMet = false;
  std::jthread watcher;
};

/// The exit code after a signal.
constexpr int signalBase = 128;

} // namespace cpc::tools
