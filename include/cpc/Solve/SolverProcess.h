// One run of toulbar2, and of the compiler before it, in a process of their own. So either can be
// paused, measured or ended at any moment, whatever step it is in. Nothing outlives these objects.
#pragma once

#include "cpc/Driver/Compilation.h"
#include "cpc/Solve/StopSignals.h"
#include "cpc/Support/Timer.h"

namespace cpc::solve {

/// The system has refused a file, a pipe or a process.
struct SystemError {
  std::string message;
};

/// The path of `name`, which is searched on PATH unless it has a slash.
llvm::Expected<std::string> findSolver(StringRef name);

/// The seconds that a solver gets to say what it has, after Ctrl-C.
constexpr double graceAfterSignal = 2;

/// A temporary wcsp file.
class ProblemFile {
public:
  ProblemFile();
  ProblemFile(const ProblemFile &) = delete;
  ProblemFile &operator=(const ProblemFile &) = delete;
  ~ProblemFile();

  std::string path;
  int descriptor = -1;
};

struct Launch {
  std::string program;
  /// No shell sees them.
  std::vector<std::string> flags;
  const ProblemFile &file;
  /// If there is one, it has been read, and is compiled into the file first. That, and `prepare`,
  /// happen in the new process, and change nothing here.
  driver::Compilation *compilation = nullptr;
  function_ref<void()> prepare = nullptr;
  /// A model that is too large draws a hint that nothing can be proved, and no error.
  bool mayGiveUp = false;
  /// Its standard error is dropped.
  bool isQuiet = false;
  /// The compiler is to report a lower bound, and any solution that it comes upon.
  bool wantsFindings = false;
};

class SolverProcess {
public:
  enum class Stage : uint8_t {
    Compiling,
    Solving,
    /// The solver has ended.
    Solved,
    /// The model is too large to compile.
    Refused,
    /// It has an error.
    Rejected,
    /// The compiler has a fault.
    Crashed,
  };

  explicit SolverProcess(const Launch &launch);
  SolverProcess(const SolverProcess &) = delete;
  SolverProcess &operator=(const SolverProcess &) = delete;
  ~SolverProcess();

  bool isAlive() const { return stage <= Stage::Solving; }
  void setPaused(bool paused);
  /// The solver gets `graceSeconds` to say what it has. The compiler has nothing to say.
  void stop(double graceSeconds);
  bool wasStopped() const { return sinceStop.has_value(); }
  /// Also of what it has started, as a wrapper script does.
  double residentBytes() const;
  double secondsSolving() const { return sinceSolving.seconds(); }
  /// For a solver that has a `failure`.
  std::string describeFailure() const;

  Stage stage;
  /// The solver's standard output so far.
  std::string output;
  /// The compiler's, for the caller to take.
  std::vector<RenderedDiagnostic> diagnostics;
  /// How to read the output, once the model is compiled.
  ir::Legend legend;
  target::CostHazards hazards;
  /// The compiler's lower bound on the cost.
  ir::Cost bound = 0;
  /// The compiler's, for the caller to take. It has not been checked.
  std::vector<uint32_t> suggestion;
  /// How it ended, unless that was with status 0, or because it was stopped.
  std::string failure;

private:
  friend int await(ArrayRef<SolverProcess *>, const StopSignals &, double);

  void update();
  void readReports();
  void watchTimer();
  void watchOutput(size_t start);
  void signal(int number) const;

  std::string program;
  const ProblemFile &file;
  pid_t id = 0;
  int outputPipe = -1;
  int reportPipe = -1;
  std::string reports;
  bool isPaused = false;
  /// Its flags ask for much output.
  bool isTalkative;
  /// The size of the output when it last had a solution.
  size_t sizeAtResult = 0;
  Timer sinceSolving;
  std::optional<Timer> sinceStop;
  double grace = 0;
  /// The solver's own -timer, how much of it was used when last seen, and since when.
  std::optional<double> timerSeconds;
  double usedSeconds = 0;
  Timer sinceUsed;
};

/// Runs the solver on an empty problem, to see its version.
class VersionProbe {
public:
  explicit VersionProbe(const std::string &path);

  /// It has answered, or ended, or had `seconds`, or 2 if that is less.
  bool isOver(double seconds) const;
  /// One that has not answered counts as the oldest.
  target::Version version() const;

  ProblemFile file;
  SolverProcess process;
};

/// The same, waited for.
target::Version askVersion(const std::string &path);

/// Waits up to `seconds` for news, and updates the processes; any may be null. Returns the signal
/// that asks to stop, or 0. Ctrl-Z stops the processes together with this one.
int await(ArrayRef<SolverProcess *> processes, const StopSignals &signals, double seconds);

/// For an exit that runs no destructors: ends what the main thread has started, from any thread.
void killAllProcesses();

/// Runs `process` to its end, which comes early after `seconds` or a signal. Returns that, or 0.
int finish(SolverProcess &process, const StopSignals &signals, double seconds);

} // namespace cpc::solve
