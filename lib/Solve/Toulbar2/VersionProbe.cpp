#include "cpc/Solve/SolverProcess.h"

#include <llvm/Support/raw_ostream.h>

namespace cpc::solve {

static ProblemFile &withEmptyProblem(ProblemFile &file) {
  llvm::raw_fd_ostream out(file.descriptor, false);
  out << target::emptyProblem;
  out.flush();
  // The compiler will meet a full disk too, and report it.
  out.clear_error();
  return file;
}

VersionProbe::VersionProbe(const std::string &path) : process({path, {}, withEmptyProblem(file)}) {}

bool VersionProbe::isOver(double seconds) const {
  constexpr double maxSeconds = 2;
  return !process.isAlive() || target::versionIn(process.output) ||
         process.secondsSolving() >= std::min(seconds, maxSeconds);
}

target::Version VersionProbe::version() const {
  return target::versionIn(process.output).value_or(target::Solver().version);
}

target::Version askVersion(const std::string &path) {
  constexpr double tick = 0.02;
  int interruption = 0;
  target::Version version{};
  {
    const StopSignals signals;
    VersionProbe probe(path);
    while (interruption == 0 && !probe.isOver(ir::infinity))
      interruption = await(&probe.process, signals, tick);
    version = probe.version();
  }
  if (interruption != 0)
    std::raise(interruption);
  return version;
}

} // namespace cpc::solve
