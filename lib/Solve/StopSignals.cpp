#include "cpc/Solve/StopSignals.h"

#include <sys/signalfd.h>
#include <unistd.h>

#include <initializer_list>

namespace cpc::solve {

StopSignals::StopSignals() {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGINT);
  sigaddset(&set, SIGTERM);
  // Under nohup, or without a terminal, a signal that is ignored must stay so.
  for (const int number : {SIGHUP, SIGTSTP})
    if (struct sigaction action{};
        ::sigaction(number, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
      sigaddset(&set, number);
  ::pthread_sigmask(SIG_BLOCK, &set, &oldMask);
  descriptor = ::signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
}

StopSignals::~StopSignals() {
  ::close(descriptor);
  ::pthread_sigmask(SIG_SETMASK, &oldMask, nullptr);
}

int StopSignals::take() const {
  signalfd_siginfo info{};
  return ::read(descriptor, &info, sizeof info) > 0 ? static_cast<int>(info.ssi_signo) : 0;
}

} // namespace cpc::solve
