#include "Process.h"

#include "CompileFlags.h"
#include "cpc/Support/HugePages.h"

#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/Signals.h>

#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <new>

namespace cpc::tools {
namespace {

/// Safe in a signal handler, and with no memory left.
void complain(StringRef message) {
  const StringRef lineStart = ::isatty(STDERR_FILENO) ? "\r\033[K" : "";
  for (const StringRef piece : {lineStart, StringRef(program_invocation_short_name), message})
    if (::write(STDERR_FILENO, piece.data(), piece.size()) < 0)
      return;
}

[[noreturn]] void onOutOfMemory() {
  llvm::sys::RunInterruptHandlers();
  complain(": error: out of memory\n");
  ::_exit(Failure);
}

/// Dies of the signal, so that a shell or make sees the interruption.
void onSignal(int number) {
  llvm::sys::RunInterruptHandlers();
  if (number != SIGPIPE)
    complain(": error: interrupted\n");
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void installHandlers() {
  // Under nohup, or in the background of a script, a signal that is ignored must stay so.
  std::vector<std::pair<int, bool>> signals;
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
    signals.emplace_back(number, std::signal(number, SIG_IGN) == SIG_IGN && number != SIGPIPE);
  // LLVM installs its handlers once, on first use. That is made to be now, so that ours stay.
  llvm::sys::SetInterruptFunction(nullptr);
  for (const auto &[number, isIgnored] : signals)
    std::signal(number, isIgnored ? SIG_IGN : onSignal);
  // A write past `ulimit -f` then fails like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // A caller that ignores this one passes that on, and then no solver's status could be had.
  std::signal(SIGCHLD, SIG_DFL);

  std::set_new_handler(onOutOfMemory);
  llvm::install_bad_alloc_error_handler([](void *, const char *, bool) { onOutOfMemory(); });
}

} // namespace

int runTool(int argc, char **argv, int (*body)(ArrayRef<std::string>)) {
  installHandlers();
  keepLargeBlocksOnHeap();
  const HugeHeap heap;
  try {
    return body(std::vector<std::string>(argv + std::min(argc, 1), argv + argc));
  } catch (const std::bad_alloc &) {
    onOutOfMemory();
  } catch (const std::exception &error) {
    complain((Twine(": internal error: ") + error.what() + "\n").str());
    return Failure;
  }
}

} // namespace cpc::tools
