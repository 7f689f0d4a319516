// LLVM's ExecuteAndWait cannot read a pipe and pass on a signal while it waits, so this forks.
#include "Solver.h"

#include "cpc/Support/Text.h"
#include "cpc/Support/Timer.h"
#include "cpc/Target/Toulbar2.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/Errno.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/Signals.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

namespace cpc::tools {
namespace {

constexpr int cannotExecute = 127;

llvm::Error systemError(const Twine &what) {
  return llvm::createStringError(what + ": " + llvm::sys::StrError());
}

/// The solver leads a process group, so that one signal also reaches what a wrapper script starts.
[[noreturn]] void becomeSolver(char *const *arguments, int output) {
  ::setpgid(0, 0);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int number : {SIGINT, SIGTERM, SIGPIPE, SIGXFSZ})
    std::signal(number, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  // toulbar2 recurses once for each value of an interval that it tries.
  if (rlimit stack{}; ::getrlimit(RLIMIT_STACK, &stack) == 0) {
    stack.rlim_cur = stack.rlim_max;
    ::setrlimit(RLIMIT_STACK, &stack);
  }
  ::dup2(::open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  ::dup2(output, STDOUT_FILENO);
  ::execv(arguments[0], arguments);
  ::_exit(cannotExecute);
}

/// toulbar2 1.1.1 can deadlock when its -timer goes off while it prints. That shows as a solver
/// that has used up its processor time, and uses no more.
class TimerWatch {
public:
  TimerWatch(pid_t solver, ArrayRef<std::string> words) {
    for (const auto &[index, word] : llvm::enumerate(words))
      if (const auto [name, value] = StringRef(word).split('='); name == "-timer")
        limit = parseReal(value.empty() && index + 1 < words.size() ? words[index + 1] : value);
    if (limit <= 0 || ::clock_getcpuclockid(solver, &clock) != 0)
      limit.reset();
  }

  bool isStuck() {
    timespec now{};
    if (!limit || ::clock_gettime(clock, &now) != 0)
      return false;
    const double used = static_cast<double>(now.tv_sec) + (1e-9 * static_cast<double>(now.tv_nsec));
    if (std::exchange(lastUsed, used) != used)
      idle = {};
    return used >= *limit && idle.seconds() > 1;
  }

private:
  std::optional<double> limit;
  clockid_t clock{};
  double lastUsed = 0;
  Timer idle;
};

/// Reads until the solver ends. Asked to stop, it gets a moment to say what it has, and no more.
int supervise(pid_t solver, int output, const StopSignals &signals, TimerWatch watch,
              Supervision supervision, SolverRun &run) {
  const Timer sinceStart;
  constexpr double graceSeconds = 2;
  constexpr double graceAfterLimit = 0.5;
  bool wasStuck = false;
  std::optional<Timer> sinceInterruption;
  std::vector<char> buffer(1 << 16);
  int status = 0;
  for (bool isOpen = true; isOpen || ::waitpid(solver, &status, WNOHANG) == 0;) {
    std::array<pollfd, 2> events{
        {{isOpen ? output : -1, POLLIN, 0}, {signals.descriptor, POLLIN, 0}}};
    ::poll(events.data(), events.size(), isOpen ? 50 : 1);
    if (!sinceInterruption && sinceStart.seconds() > supervision.seconds) {
      ::kill(-solver, SIGINT);
      run.ranOutOfTime = true;
      sinceInterruption.emplace();
    }
    if (supervision.watch)
      supervision.watch(run.output);
    if (const int number = signals.take(); number == SIGTSTP) {
      // The solver is in a group of its own, which the terminal does not stop.
      ::kill(-solver, SIGSTOP);
      std::raise(SIGSTOP);
      ::kill(-solver, SIGCONT);
    } else if (number != 0) {
      ::kill(-solver, sinceInterruption ? SIGKILL : SIGINT);
      run.interruption = number;
      sinceInterruption.emplace();
    }
    if (sinceInterruption &&
        sinceInterruption->seconds() > (run.ranOutOfTime ? graceAfterLimit : graceSeconds))
      ::kill(-solver, SIGKILL);
    if (events[0].revents == 0 && watch.isStuck()) {
      ::kill(-solver, SIGKILL);
      wasStuck = true;
    }
    if (events[0].revents != 0) {
      const ssize_t size =
          llvm::sys::RetryAfterSignal(-1, ::read, output, buffer.data(), buffer.size());
      isOpen = size > 0;
      run.output.append(buffer.data(), std::max<ssize_t>(size, 0));
    }
  }
  ::kill(-solver, SIGKILL);
  return wasStuck ? 0 : status;
}

llvm::Expected<SolverRun> execute(std::vector<std::string> words, Supervision supervision) {
  std::vector<char *> arguments;
  for (std::string &word : words)
    arguments.push_back(word.data());
  arguments.push_back(nullptr);

  std::array<int, 2> pipe{};
  if (::pipe2(pipe.data(), O_CLOEXEC) != 0)
    return systemError("cannot run '" + words[0] + "'");
  const auto closeReadEnd = llvm::make_scope_exit([&] { ::close(pipe[0]); });
  const StopSignals signals;
  const pid_t solver = ::fork();
  if (solver == 0)
    becomeSolver(arguments.data(), pipe[1]);
  ::close(pipe[1]);
  if (solver < 0)
    return systemError("cannot run '" + words[0] + "'");
  ::setpgid(solver, solver);

  SolverRun run;
  const int status = supervise(solver, pipe[0], signals, {solver, words}, supervision, run);
  if (WIFSIGNALED(status))
    run.failure = std::string("was ended by a signal: ") + ::strsignal(WTERMSIG(status));
  else if (WEXITSTATUS(status) != 0)
    run.failure = WEXITSTATUS(status) == cannotExecute
                      ? "could not be started"
                      : "failed with status " + std::to_string(WEXITSTATUS(status));
  return run;
}

} // namespace

StopSignals::StopSignals() {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGINT);
  sigaddset(&set, SIGTERM);
  sigaddset(&set, SIGTSTP);
  if (struct sigaction hangUp{};
      ::sigaction(SIGHUP, nullptr, &hangUp) == 0 && hangUp.sa_handler != SIG_IGN)
    sigaddset(&set, SIGHUP);
  ::sigprocmask(SIG_BLOCK, &set, &oldMask);
  descriptor = ::signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
}

StopSignals::~StopSignals() {
  ::close(descriptor);
  ::sigprocmask(SIG_SETMASK, &oldMask, nullptr);
}

int StopSignals::take() const {
  signalfd_siginfo info{};
  return ::read(descriptor, &info, sizeof info) > 0 ? static_cast<int>(info.ssi_signo) : 0;
}

llvm::Expected<std::string> findSolver(StringRef name) {
  auto path = name.empty() ? std::make_error_code(std::errc::invalid_argument)
                           : llvm::sys::findProgramByName(name);
  if (!path || !llvm::sys::fs::can_execute(*path))
    return llvm::createStringError("cannot find the solver '" + name +
                                   "'; install toulbar2, or name it with --solver");
  return std::move(*path);
}

namespace {

/// Fails once its time is up, which stops a writer.
class TimedSink final : public Sink {
public:
  TimedSink(Sink &inner, double seconds) : inner(inner), seconds(seconds) {}

  bool write(StringRef bytes) override { return secondsLeft() > 0 && inner.write(bytes); }
  llvm::Error commit() override { return inner.commit(); }
  double secondsLeft() const { return seconds - clock.seconds(); }

private:
  Sink &inner;
  double seconds;
  Timer clock;
};

} // namespace

/// Runs the solver on the problem that `write` makes.
static llvm::Expected<SolverRun> runOn(const std::string &path, ArrayRef<std::string> flags,
                                       Supervision supervision, function_ref<void(Sink &)> write) {
  llvm::SmallString<128> file;
  if (const std::error_code error = llvm::sys::fs::createTemporaryFile("cpc", "wcsp", file))
    return llvm::createStringError("cannot create a temporary file: " + error.message());
  llvm::sys::RemoveFileOnSignal(file);
  const auto removeFile = llvm::make_scope_exit([&] {
    ::unlink(file.c_str());
    llvm::sys::DontRemoveFileOnSignal(file);
  });
  auto sink = openOutput(file, {});
  if (!sink)
    return sink.takeError();
  TimedSink timed(**sink, supervision.seconds);
  write(timed);
  supervision.seconds = timed.secondsLeft();
  if (supervision.seconds <= 0)
    return SolverRun{.ranOutOfTime = true};
  if (llvm::Error error = timed.commit())
    return error;

  std::vector<std::string> words{path, file.str().str()};
  llvm::append_range(words, flags);
  return execute(std::move(words), supervision);
}

/// No flag makes both versions print their number and end well.
target::Version askVersion(const std::string &path) {
  constexpr double maxSeconds = 2;
  auto run = runOn(path, {}, {maxSeconds}, [](Sink &sink) { sink.write("version 1 1 0 1\n1\n"); });
  if (!run) {
    llvm::consumeError(run.takeError());
    return target::Version::OnePointOne;
  }
  if (run->interruption != 0)
    std::raise(run->interruption);
  return target::versionIn(run->output);
}

llvm::Expected<SolverRun> runSolver(const std::string &path, ArrayRef<std::string> flags,
                                    driver::Compilation &compilation, Supervision supervision) {
  std::vector<std::string> all{"-s"};
  llvm::append_range(all, flagsFor(compilation.module, compilation.options.solver));
  llvm::append_range(all, flags);
  return runOn(path, all, supervision, [&](Sink &sink) { compilation.write(sink); });
}

} // namespace cpc::tools
