// LLVM's ExecuteAndWait cannot read a pipe and pass on a signal while it waits, so this forks.
#include "Toulbar2/Child.h"

#include "cpc/Support/Text.h"

#include <llvm/Support/Errno.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/Signals.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>

namespace cpc::solve {
namespace {

[[noreturn]] void failIn(const Twine &action) {
  throw SystemError{("cannot " + action + ": " + llvm::sys::StrError()).str()};
}

/// Appends what the pipe has, and closes it at its end.
void drain(int &pipe, std::string &text) {
  constexpr size_t maxBytes = size_t{1} << 22;
  std::array<char, 1 << 16> buffer; // NOLINT(cppcoreguidelines-pro-type-member-init): read into.
  for (const size_t before = text.size(); pipe >= 0 && text.size() < before + maxBytes;) {
    const ssize_t size =
        llvm::sys::RetryAfterSignal(-1, ::read, pipe, buffer.data(), buffer.size());
    if (size < 0 && errno == EAGAIN)
      return;
    if (size > 0)
      text.append(buffer.data(), size);
    else
      ::close(std::exchange(pipe, -1));
  }
}

std::optional<double> timerIn(ArrayRef<std::string> flags) {
  std::optional<double> seconds;
  for (const auto &[index, word] : llvm::enumerate(flags))
    if (const auto [name, value] = StringRef(word).split('='); name == "-timer")
      seconds = parseReal(value.empty() && index + 1 < flags.size() ? flags[index + 1] : value);
  return seconds > 0 ? seconds : std::nullopt;
}

bool asksForMuchOutput(StringRef flag) {
  return llvm::is_contained({"-a", "-v", "-Z", "-div"}, flag.split('=').first);
}

std::string procFile(const Twine &path) {
  const auto text = llvm::MemoryBuffer::getFileAsStream("/proc/" + path);
  return text ? (*text)->getBuffer().str() : "";
}

double residentBytesUnder(StringRef id, unsigned depth = 0) {
  constexpr unsigned maxDepth = 4;
  const std::string sizes = procFile(id + "/statm");
  const auto words = splitWords(sizes);
  double bytes = words.size() < 2
                     ? 0
                     : parseReal(words[1]).value_or(0) * llvm::sys::Process::getPageSizeEstimate();
  const std::string children = depth < maxDepth ? procFile(id + "/task/" + id + "/children") : "";
  for (const StringRef child : splitWords(children))
    bytes += residentBytesUnder(child, depth + 1);
  return bytes;
}

std::vector<uint32_t> numbersIn(StringRef text) {
  std::vector<uint32_t> numbers;
  for (const StringRef word : splitWords(text))
    numbers.push_back(static_cast<uint32_t>(parseInteger(word).value_or(0)));
  return numbers;
}

ir::Legend legendOf(ArrayRef<uint32_t> numbers) {
  return {static_cast<ir::Legend::Costs>(numbers.front()), numbers.drop_front()};
}

std::string describeEnd(int status) {
  if (WIFSIGNALED(status))
    return std::string("was ended by a signal: ") + ::strsignal(WTERMSIG(status));
  if (WEXITSTATUS(status) == cannotExecute)
    return "could not be started";
  return WEXITSTATUS(status) == 0 ? ""
                                  : "failed with status " + std::to_string(WEXITSTATUS(status));
}

} // namespace

llvm::Expected<std::string> findSolver(StringRef name) {
  auto path = name.empty() ? std::make_error_code(std::errc::invalid_argument)
                           : llvm::sys::findProgramByName(name);
  if (!path || !llvm::sys::fs::can_execute(*path))
    return llvm::createStringError("cannot find the solver '" + name +
                                   "'; install toulbar2, or name it with --solver");
  return std::move(*path);
}

ProblemFile::ProblemFile() {
  llvm::SmallString<128> name;
  if (const std::error_code error =
          llvm::sys::fs::createTemporaryFile("cpc", "wcsp", descriptor, name)) {
    llvm::sys::path::system_temp_directory(true, name);
    throw SystemError{("cannot create a temporary file in '" + name + "' (" + error.message() +
                       "); set TMPDIR to another folder")
                          .str()};
  }
  path = name.str();
  llvm::sys::RemoveFileOnSignal(path);
}

ProblemFile::~ProblemFile() {
  ::close(descriptor);
  ::unlink(path.c_str());
  llvm::sys::DontRemoveFileOnSignal(path);
}

SolverProcess::SolverProcess(const Launch &launch)
    : stage(launch.compilation ? Stage::Compiling : Stage::Solving), program(launch.program),
      file(launch.file), isTalkative(llvm::any_of(launch.flags, asksForMuchOutput)),
      timerSeconds(timerIn(launch.flags)) {
  std::array<int, 2> outputs{-1, -1};
  std::array<int, 2> reported{-1, -1};
  id = ::pipe2(outputs.data(), O_CLOEXEC) == 0 && ::pipe2(reported.data(), O_CLOEXEC) == 0
           ? ::fork()
           : -1;
  if (id == 0)
    runChild(launch, outputs[1], reported[1]);
  const int error = errno;
  for (const auto &[readEnd, writeEnd] : {outputs, reported}) {
    ::close(writeEnd);
    id < 0 ? ::close(readEnd) : ::fcntl(readEnd, F_SETFL, O_NONBLOCK);
  }
  errno = error;
  if (id < 0)
    failIn("run '" + launch.program + "'");
  ::setpgid(id, id);
  outputPipe = outputs[0];
  reportPipe = reported[0];
}

SolverProcess::~SolverProcess() {
  signal(SIGKILL);
  if (id != 0)
    llvm::sys::RetryAfterSignal(-1, ::waitpid, id, nullptr, 0);
  for (const int pipe : {outputPipe, reportPipe})
    if (pipe >= 0)
      ::close(pipe);
}

void SolverProcess::signal(int number) const {
  // It may have left its group.
  if (id != 0 && ::getpgid(id) != id)
    ::kill(id, number);
  if (id != 0)
    ::kill(-id, number);
}

void SolverProcess::setPaused(bool paused) {
  if (!wasStopped() && std::exchange(isPaused, paused) != paused)
    signal(paused ? SIGSTOP : SIGCONT);
}

void SolverProcess::stop(double graceSeconds) {
  setPaused(false);
  signal(wasStopped() || stage == Stage::Compiling || graceSeconds == 0 ? SIGKILL : SIGINT);
  sinceStop.emplace();
  grace = graceSeconds;
}

double SolverProcess::residentBytes() const { return residentBytesUnder(std::to_string(id)); }

std::string SolverProcess::describeFailure() const {
  const StringRef text = StringRef(output).rtrim();
  return quote(program) + " " + failure +
         (text.empty() || wasStopped()
              ? ""
              : "; its last line was " + quote(text.substr(text.rfind('\n') + 1)));
}

void SolverProcess::readReports() {
  constexpr size_t headSize = 1 + sizeof(size_t);
  drain(reportPipe, reports);
  for (size_t size = 0; reports.size() >= headSize; reports.erase(0, headSize + size)) {
    std::memcpy(&size, &reports[1], sizeof size);
    if (reports.size() < headSize + size)
      return;
    std::string text = reports.substr(headSize, size);
    switch (const auto kind = static_cast<Report>(reports[0])) {
    case Report::Diagnostic:
    case Report::BareDiagnostic:
      diagnostics.emplace_back().text = std::move(text);
      diagnostics.back().file = kind == Report::Diagnostic ? file.path : "";
      break;
    case Report::Legend: legend = legendOf(numbersIn(text)); break;
    case Report::Suggestion: suggestion = numbersIn(text); break;
    case Report::Bound: bound = parseInteger(text).value_or(0); break;
    case Report::Hazards: hazards = {text[0] != 0, text[1] != 0}; break;
    case Report::Compiled:
      stage = Stage::Solving;
      sinceSolving = {};
      break;
    case Report::Crashed:
      stage = Stage::Crashed;
      failure = "has an internal error (" + text + ")";
      break;
    case Report::Refused: stage = Stage::Refused; break;
    case Report::Rejected: stage = Stage::Rejected; break;
    }
  }
}

/// A deadlock shows as a solver that has used up its processor time, and uses no more.
void SolverProcess::watchTimer() {
  clockid_t clock{};
  timespec now{};
  if (!timerSeconds || stage != Stage::Solving || ::clock_getcpuclockid(id, &clock) != 0 ||
      ::clock_gettime(clock, &now) != 0)
    return;
  const double used = static_cast<double>(now.tv_sec) + (1e-9 * static_cast<double>(now.tv_nsec));
  if (std::exchange(usedSeconds, used) != used || isPaused)
    sinceUsed = {};
  if (used >= *timerSeconds && sinceUsed.seconds() > target::Solver::deadlockSeconds)
    stop(0);
}

/// Output without end would take all memory, and longer to read than any time limit allows.
void SolverProcess::watchOutput(size_t start) {
  constexpr size_t maxInAll = 200'000'000;
  // A line of values is shorter than the problem that has those variables.
  constexpr size_t slack = 4'000'000;
  struct stat problem{};
  ::fstat(file.descriptor, &problem);
  const size_t maxWithoutResult = slack + (4 * static_cast<size_t>(problem.st_size));
  if (StringRef(output).substr(start).contains("solution"))
    sizeAtResult = output.size();
  if (isTalkative || (output.size() - sizeAtResult < maxWithoutResult && output.size() < maxInAll))
    return;
  failure = "wrote over " + std::to_string(output.size() / 1'000'000) + " MB, and no result";
  ::close(std::exchange(outputPipe, -1));
  stop(0);
}

void SolverProcess::update() {
  if (!isAlive())
    return;
  readReports();
  const size_t known = output.size();
  drain(outputPipe, output);
  if (output.size() > known)
    watchOutput(known);
  watchTimer();
  const bool isOverdue = sinceStop && sinceStop->seconds() > grace;
  if (isOverdue)
    signal(SIGKILL);
  if (!isAlive())
    return;
  // It is looked at, and not yet reaped, so that its number still names its group. If SIGCHLD is
  // ignored, it is gone as soon as it ends.
  siginfo_t info{};
  if (::waitid(P_PID, id, &info, WEXITED | WNOHANG | WNOWAIT) == 0 ? info.si_pid == 0
                                                                   : errno != ECHILD)
    return;
  // What it has started may still have a result to write, or keep the pipes open for ever.
  const bool hasFailed =
      stage == Stage::Solving && (info.si_code != CLD_EXITED || info.si_status != 0);
  if ((outputPipe >= 0 || reportPipe >= 0) && !isOverdue && !hasFailed)
    return;
  signal(SIGKILL);
  int status = 0;
  ::waitpid(std::exchange(id, 0), &status, 0);
  drain(outputPipe, output);
  // The system kills a process for which it has no memory.
  const bool hasCrashed = !wasStopped() && WIFSIGNALED(status) && WTERMSIG(status) != SIGKILL;
  if (!wasStopped())
    failure =
        stage == Stage::Solving || WIFSIGNALED(status) ? describeEnd(status) : "ran out of memory";
  stage = stage == Stage::Solving ? Stage::Solved : (hasCrashed ? Stage::Crashed : Stage::Refused);
}

int await(ArrayRef<SolverProcess *> processes, const StopSignals &signals, double seconds) {
  const auto alive = llvm::to_vector(llvm::make_filter_range(
      processes, [](const SolverProcess *process) { return process && process->isAlive(); }));
  SmallVector<pollfd> events{{signals.descriptor, POLLIN, 0}};
  for (const SolverProcess *process : alive) {
    events.append({{process->outputPipe, POLLIN, 0}, {process->reportPipe, POLLIN, 0}});
    // With its pipes closed, it is about to end.
    constexpr double briefly = 2e-4;
    seconds = process->outputPipe < 0 ? std::min(seconds, briefly) : seconds;
  }
  const timespec timeout{0, static_cast<long>(1e9 * std::clamp(seconds, 0.0, 0.5))};
  ::ppoll(events.data(), events.size(), &timeout, nullptr);
  for (SolverProcess *process : alive)
    process->update();
  const int number = signals.take();
  if (number != SIGTSTP)
    return number;
  // They are in groups of their own, which the terminal does not stop.
  for (const SolverProcess *process : alive)
    process->signal(SIGSTOP);
  std::raise(SIGSTOP);
  for (const SolverProcess *process : alive)
    if (!process->isPaused)
      process->signal(SIGCONT);
  return 0;
}

void killAllProcesses() {
  const std::string children = procFile("self/task/" + Twine(::getpid()) + "/children");
  for (const StringRef child : splitWords(children))
    if (const auto id = parseInteger(child); id > 1)
      ::kill(static_cast<pid_t>(-*id), SIGKILL);
}

int finish(SolverProcess &process, const StopSignals &signals, double seconds) {
  constexpr double tick = 0.02;
  constexpr double graceAfterLimit = 0.2;
  const Timer clock;
  int interruption = 0;
  while (process.isAlive()) {
    if (clock.seconds() >= seconds && !process.wasStopped())
      process.stop(graceAfterLimit);
    if (const int number = await(&process, signals, tick)) {
      interruption = number;
      process.stop(graceAfterSignal);
    }
  }
  return interruption;
}

} // namespace cpc::solve
