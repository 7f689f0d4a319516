#include "Solving.h"

#include "../common/CompileFlags.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/Support/FileSystem.h>

namespace cpc::tools {

void Solving::abandon(llvm::Error error, int code) {
  compilation.diagnostics.error(std::move(error));
  throw Abandoned{code};
}

void Solving::start() {
  auto found = findSolver(request.solver);
  if (!found)
    abandon(found.takeError(), SolverFailed);
  solver = std::move(*found);
  // A bad path must not cost the user a long search. A FIFO is not tried: its reader would end.
  if (llvm::sys::fs::get_file_type(request.output) != llvm::sys::fs::file_type::fifo_file)
    if (auto output = openOutput(request.output, compilation.inputPaths()); !output)
      abandon(output.takeError(), Failure);
  if (request.asksVersion && target::dependsOnVersion(compilation.module))
    compilation.options.solver.version = askVersion(solver);
}

bool Solving::compile(function_ref<bool()> work) {
  struct TimeIsUp {};
  ProgressBar progress(compilation.sources);
  const ProgressCallback draw = progress.callback();
  compilation.options.progress = [&](Span line, double fraction) {
    if (request.timeLimit && clock.seconds() > *request.timeLimit)
      throw TimeIsUp();
    if (draw)
      draw(line, fraction);
  };
  compilation.options.announce = [&](ArrayRef<RenderedDiagnostic> hints) {
    progress.erase();
    printDiagnostics("cpc-sol", hints);
  };
  const auto forget = llvm::make_scope_exit([&] {
    compilation.options.progress = nullptr;
    compilation.options.announce = nullptr;
  });
  try {
    if (!work())
      throw Abandoned{Failure};
  } catch (const TimeIsUp &) {
    return false;
  }
  progress.erase();
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());
  return true;
}

SolverRun Solving::run(driver::Compilation &problem, ArrayRef<std::string> flags,
                       function_ref<void(StringRef)> watch) {
  auto result = runSolver(solver, flags, problem,
                          {request.timeLimit.value_or(ir::infinity) - clock.seconds(), watch});
  if (!result)
    abandon(result.takeError(), Failure);
  const StringRef output = StringRef(result->output).rtrim();
  if (!result->failure.empty() && result->interruption == 0 && !result->ranOutOfTime)
    abandon(llvm::createStringError(quote(solver) + " " + result->failure + "; its last line was " +
                                    quote(output.substr(output.rfind('\n') + 1))),
            SolverFailed);
  return std::move(*result);
}

} // namespace cpc::tools
