#include "Commands.h"

#include "../common/CompileFlags.h"
#include "../common/Terminal.h"
#include "Solver.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/FileSystem.h>

namespace cpc::tools {
namespace {

using driver::Compilation;
using solution::Verdict;

int emit(const SolutionRequest &request, Compilation &compilation, StringRef text, int code) {
  if (llvm::Error error = writeWhole(request.output, text, compilation.inputPaths())) {
    compilation.diagnostics.error(std::move(error));
    return Failure;
  }
  return code;
}

int report(const solution::Answer &answer, const ir::Module &model, const SolutionRequest &request,
           Compilation &compilation) {
  if (answer.verdict == Verdict::Unreadable || answer.verdict == Verdict::Mismatch)
    return answer.verdict == Verdict::Mismatch ? int{OtherModel} : int{Failure};
  if (compilation.failed())
    return Failure;
  const auto asText = request.grid ? solution::answerAsGrid : solution::answerAsSol;
  if (!answer.solutions.empty())
    return emit(request, compilation,
                (request.json ? solution::answerAsJson : asText)(answer, model, request.all),
                Success);
  compilation.diagnostics.error({}, "no solution: " + answer.reason);
  // A script gets its JSON, but a file keeps the solution that it has.
  return request.json && request.output == "-"
             ? emit(request, compilation, answerAsJson(answer, model, request.all), NoSolution)
             : NoSolution;
}

} // namespace

int nameSolutions(const SolutionRequest &request, Compilation &compilation) {
  const Source *log = compilation.read() ? compilation.load(request.input) : nullptr;
  if (!log || compilation.failed())
    return Failure;
  const ir::Module &model = compilation.module;
  return report(solution::interpret(*log, model, request.all, {}, compilation.diagnostics), model,
                request, compilation);
}

int checkSolution(const SolutionRequest &request, Compilation &compilation) {
  const ir::Module &model = compilation.module;
  const Source *source = compilation.read() ? compilation.load(request.input) : nullptr;
  const auto assignment =
      source ? solution::readAssignment(*source, model, compilation.diagnostics) : std::nullopt;
  const auto evaluation =
      assignment ? solution::evaluate(model, *assignment, compilation.diagnostics) : std::nullopt;
  if (!assignment || !evaluation)
    return Failure;
  if (const ir::Function *unknown = evaluation->unknown)
    compilation.diagnostics.error(
        unknown->source, "only toulbar2 knows the cost of " +
                             quote(model.globals[unknown->body].keyword->name) +
                             "; pin the solution and solve: cpc-sol --solve model.sol model.cp");
  if (compilation.failed())
    return Failure;
  const solution::Check check{model, compilation.sources, *assignment, *evaluation};
  return emit(request, compilation, request.json ? checkAsJson(check) : checkAsText(check),
              model.forbids(evaluation->total) ? Failure : Success);
}

int solve(const SolutionRequest &request, Compilation &compilation) {
  const auto failWith = [&](llvm::Error error, int code) {
    compilation.diagnostics.error(std::move(error));
    return code;
  };
  if (!compilation.read())
    return Failure;
  auto solver = findSolver(request.solver);
  if (!solver)
    return failWith(solver.takeError(), SolverFailed);
  // A bad path must not cost the user a long search. A FIFO is not tried: its reader would end.
  if (llvm::sys::fs::get_file_type(request.output) != llvm::sys::fs::file_type::fifo_file)
    if (auto output = openOutput(request.output, compilation.inputPaths()); !output)
      return failWith(output.takeError(), Failure);

  if (request.asksVersion && target::dependsOnVersion(compilation.module))
    compilation.options.solver.version = askVersion(*solver);
  const ir::Module model = compilation.module.clone();
  {
    ProgressBar progress(compilation.sources);
    compilation.options.progress = progress.callback();
    compilation.options.announce = [&](ArrayRef<RenderedDiagnostic> hints) {
      progress.erase();
      printDiagnostics("cpc-sol", hints);
    };
    const bool ok = compilation.prepare(driver::Product::Wcsp);
    compilation.options.progress = nullptr;
    compilation.options.announce = nullptr;
    if (!ok)
      return Failure;
  }
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());

  auto run = runSolver(*solver, request.solverFlags, compilation);
  if (!run)
    return failWith(run.takeError(), Failure);
  auto log = compilation.sources.addText("<toulbar2>", run->output);
  if (!log)
    return failWith(log.takeError(), SolverFailed);
  if (!run->failure.empty() && run->interruption == 0)
    return failWith(llvm::createStringError(quote(*solver) + " " + run->failure +
                                            "; its last line was " +
                                            quote(log->text.rtrim().rsplit('\n').second)),
                    SolverFailed);

  const auto answer = solution::interpret(*log, model, request.all,
                                          llvm::to_vector_of<StringRef>(request.solverFlags),
                                          compilation.diagnostics);
  const int code = report(answer, model, request, compilation);
  constexpr int signalBase = 128;
  if (run->interruption != 0)
    return signalBase + run->interruption;
  return answer.verdict == Verdict::Unreadable ? SolverFailed : code;
}

} // namespace cpc::tools
