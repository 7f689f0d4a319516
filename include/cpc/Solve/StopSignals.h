// The signals that ask a program to stop, read from a descriptor instead of handled.
#pragma once

#include <csignal>

namespace cpc::solve {

/// While it lives, they are held, also in the threads that start meanwhile. Ctrl-Z is among them.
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

} // namespace cpc::solve
