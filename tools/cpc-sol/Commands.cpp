#include "Commands.h"

#include "../common/CompileFlags.h"
#include "SearchStatus.h"
#include "Solving.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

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
  compilation.diagnostics.error(
      {}, "no solution: " + answer.reason +
              (answer.verdict == Verdict::Infeasible ? "; to see why, run cpc-sol --explain" : ""));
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
  Solving solving(request, compilation);
  if (!compilation.read())
    return Failure;
  solving.start();
  const ir::Module model = compilation.module.clone();
  solution::Answer answer{
      Verdict::Unknown, {}, false, "the time ran out before the solver found one"};
  if (!solving.compile([&] { return compilation.prepare(driver::Product::Wcsp); }))
    return report(answer, model, request, compilation);

  const SolverRun run = [&] {
    SearchStatus status(model.objective, solving.clock);
    return solving.run(compilation, request.solverFlags,
                       [&](StringRef output) { status.update(output); });
  }();
  auto log = compilation.sources.addText("<toulbar2>", run.output);
  if (!log) {
    compilation.diagnostics.error(log.takeError());
    return SolverFailed;
  }
  const auto flags = llvm::to_vector_of<StringRef>(request.solverFlags);
  // Only a time limit needs more of the log than `interpret` gives.
  const solution::SolverLog parsed =
      request.timeLimit ? solution::parseSolverLog(log->text, flags, model.objective)
                        : solution::SolverLog();
  // Stopped early, the solver may not even have said what it is.
  if (!run.ranOutOfTime || !parsed.solutions.empty() || parsed.provesNoSolution)
    answer = solution::interpret(*log, model, request.all, flags, compilation.diagnostics);
  if (request.timeLimit && answer.verdict != Verdict::Infeasible) {
    const auto best = answer.solutions.empty() ? std::nullopt : answer.solutions.back().cost;
    answer.bound = answer.verdict == Verdict::Optimal
                       ? best
                       : std::min(parsed.bound.value_or(0), best.value_or(INT64_MAX));
  }
  const int code = report(answer, model, request, compilation);
  if (run.interruption != 0)
    return signalBase + run.interruption;
  return answer.verdict == Verdict::Unreadable ? SolverFailed : code;
}

int explain(const SolutionRequest &request, Compilation &compilation) {
  using solution::Feasibility;
  Solving solving(request, compilation);
  driver::Separation separation;
  solution::Explanation explanation{
      compilation.module, compilation.sources, Feasibility::Unknown, {}};
  const bool isCompiled = solving.compile(
      [&] { return compilation.compileSeparably(separation, [&] { solving.start(); }); });

  // One solution is enough.
  std::vector<std::string> flags{"-a=1"};
  llvm::append_range(flags, request.solverFlags);
  int interruption = 0;
  StatusLine status;
  unsigned runs = 0;
  const auto oracle = [&](ir::Module part) {
    if (StatusLine::isPossible() && solving.clock.seconds() > 1)
      status.show("looking for a conflict: run " + Twine(runs + 1) + " of the solver");
    ++runs;
    driver::Options options;
    options.level = 0;
    options.solver = compilation.options.solver;
    options.threads = 1;
    options.limits = compilation.options.limits;
    Compilation problem(std::move(options));
    problem.module = std::move(part);
    if (!problem.prepare(driver::Product::Wcsp)) {
      compilation.diagnostics.merge(problem.diagnostics);
      throw Abandoned{Failure};
    }
    const SolverRun run = solving.run(problem, flags);
    interruption = run.interruption;
    const solution::SolverLog log =
        solution::parseSolverLog(run.output, llvm::to_vector_of<StringRef>(flags), {});
    if (run.interruption != 0 || run.ranOutOfTime)
      return Feasibility::Unknown;
    if (!log.solutions.empty() || !log.bareAnnouncement.empty())
      return Feasibility::Feasible;
    return log.provesNoSolution ? Feasibility::Infeasible : Feasibility::Unknown;
  };
  const StopSignals held;
  if (isCompiled)
    explanation.status = findConflict(compilation.module, separation.ub, separation.pins, oracle,
                                      explanation.conflict);
  addFixedPins(explanation.conflict, separation.fixedPins);
  status.erase();
  held.take();
  if (explanation.status == Feasibility::Unknown)
    compilation.diagnostics.error(
        {}, "the solver stopped before it could tell whether there is a solution");
  const int code =
      emit(request, compilation,
           request.json ? conflictAsJson(explanation) : conflictAsText(explanation),
           explanation.status == Feasibility::Feasible ? int{Success} : int{NoSolution});
  return interruption != 0 ? signalBase + interruption : code;
}

} // namespace cpc::tools
