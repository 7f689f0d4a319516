#include "Commands.h"

#include "../common/CompileFlags.h"
#include "BestSoFar.h"
#include "SearchStatus.h"
#include "Solving.h"
#include "cpc/Solution/Report.h"
#include "cpc/Solve/Explain.h"
#include "cpc/Solve/Ranking.h"
#include "cpc/Support/Text.h"

namespace cpc::tools {
namespace {

using driver::Compilation;
using solution::Verdict;

std::string textOf(const solution::Answer &answer, const ir::Module &model,
                   const SolutionRequest &request) {
  if (request.json)
    return answerAsJson(answer, model, request.all);
  if (request.writesSheet)
    return answerAsSheet(answer, model, request.all,
                         {request.outputEndsIn(".tsv") ? '\t' : ',', request.grid});
  return (request.grid ? solution::answerAsGrid : solution::answerAsSol)(answer, model,
                                                                         request.all);
}

int emit(const SolutionRequest &request, Compilation &compilation, StringRef text, int code) {
  if (request.outputEndsIn(".xlsx"))
    compilation.diagnostics.hint(
        {}, "this output is text, and no workbook; for a sheet, end its name in .csv");
  else if ((request.outputEndsIn(".csv") || request.outputEndsIn(".tsv")) && !request.writesSheet)
    compilation.diagnostics.hint({}, Twine("this output is ") +
                                         (request.json ? "JSON" : "plain text") +
                                         ", and no sheet, whatever its name ends in");
  if (llvm::Error error = writeWhole(request.output, text, compilation.inputPaths())) {
    compilation.diagnostics.error(std::move(error));
    return Failure;
  }
  return code;
}

int report(const solution::Answer &answer, const ir::Module &model, const SolutionRequest &request,
           Compilation &compilation, ArrayRef<Note> blame = {}) {
  if (answer.verdict == Verdict::Unreadable || answer.verdict == Verdict::Mismatch)
    return answer.verdict == Verdict::Mismatch ? int{OtherModel} : int{Failure};
  if (compilation.failed())
    return Failure;
  if (!answer.solutions.empty())
    return emit(request, compilation, textOf(answer, model, request), Success);
  compilation.diagnostics.report(
      Severity::Error, {},
      "no solution: " + answer.reason +
          (answer.verdict == Verdict::Infeasible ? "; to see why, run cpc-sol --explain" : ""),
      blame);
  // A script gets its JSON, but a file keeps the solution that it has.
  return request.json && request.output == "-"
             ? emit(request, compilation, answerAsJson(answer, model, request.all), NoSolution)
             : NoSolution;
}

/// For a time limit that passes while another thread reads the model, none of which may be touched.
int giveUp(const SolutionRequest &request, const DiagnosticStyle &style, bool explains) {
  driver::Options options;
  options.style = style;
  Compilation blank(std::move(options));
  blank.diagnostics.error({}, "no solution: the time ran out before the search could begin");
  if (request.json && request.output == "-")
    emit(request, blank,
         explains ? conflictAsJson(solution::Explanation{
                        blank.module, blank.sources, solution::Feasibility::Unknown, {}})
                  : solution::answerAsJson({Verdict::Unknown}, blank.module, request.all),
         NoSolution);
  printDiagnostics("cpc-sol", blank.takeDiagnostics());
  return NoSolution;
}

/// `code` is that of the answer alone.
int codeOfRace(int code, solve::Trouble trouble, int interruption) {
  if (interruption != 0)
    return signalBase + interruption;
  if (trouble == solve::Trouble::Mismatch)
    return OtherModel;
  return trouble == solve::Trouble::SolverFailed ? SolverFailed : code;
}

/// For a race that is in a step that cannot be stopped.
int breakOff(const SolutionRequest &request, const DiagnosticStyle &style, BestSoFar &found) {
  driver::Options options;
  options.style = style;
  Compilation blank(std::move(options));
  blank.diagnostics.hint({}, "a step of the search did not stop in time, and was broken off");
  printDiagnostics("cpc-sol", blank.takeDiagnostics());
  solution::Answer answer = found.answer();
  answer.bound = request.timeLimit ? answer.bound : std::nullopt;
  const int code = report(answer, found.model(), request, blank);
  printDiagnostics("cpc-sol", blank.takeDiagnostics());
  return codeOfRace(code, found.trouble, found.interruption);
}

solve::RaceResult runRaces(const SolutionRequest &request, Compilation &compilation,
                           solve::RaceOptions options) {
  SearchStatus status(compilation.module.objective, request.clock);
  BestSoFar found(compilation.module);
  // A list of any length, and what only the solver can cost, are read from its log at the end.
  const bool mayBreakOff = (!request.all || request.bestCount) &&
                           solve::allowsLocalSearch(compilation.module, request.solverFlags);
  Deadline deadline(mayBreakOff ? request.secondsLeft() : std::nullopt,
                    [&, style = compilation.options.style] {
                      if (StatusLine::isPossible())
                        printToStandardError("\r\033[K");
                      return breakOff(request, style, found);
                    });
  options.watch = [&](auto best, solve::Bound bound, solve::Trouble trouble) {
    status.update(best, bound.cost);
    found.trouble = trouble;
    found.keepBound(bound);
  };
  options.keep = std::bind_front(&BestSoFar::keep, &found);
  options.onInterruption = [&](int signal) {
    found.interruption = signal;
    if (mayBreakOff)
      deadline.advanceTo(solve::graceAfterSignal);
  };
  options.announce = [&](ArrayRef<RenderedDiagnostic> diagnostics) {
    status.erase();
    printDiagnostics("cpc-sol", diagnostics);
  };
  solve::RaceResult result =
      request.ranks ? solve::findBest(compilation, options, request.clock, request.bestCount)
                    : solve::raceByPriority(compilation, options, request.clock);
  status.erase();
  return result;
}

solve::RaceOptions raceOptionsFor(const SolutionRequest &request, Compilation &compilation) {
  // Some seconds' worth.
  constexpr double defaultWork = 1000;
  solve::RaceOptions options;
  options.method = request.method;
  if (options.method == solve::Method::Auto &&
      ((request.all && !request.ranks) ||
       !solve::allowsLocalSearch(compilation.module, request.solverFlags)))
    options.method = solve::Method::Exact;
  if (options.method != solve::Method::Local) {
    options.solver = findSolver(request, compilation);
    options.asksVersion = needsVersion(request, compilation);
  } else if (!search::canSearch(compilation.module)) {
    for (const ir::Function &function : compilation.module.functions)
      if (function.kind == ir::BodyKind::Global &&
          compilation.module.globals[function.body].kind() == ir::GlobalKind::Opaque)
        compilation.diagnostics.error(
            function.source,
            "only toulbar2 knows the cost of this keyword, so --search=local cannot take it");
    throw Abandoned{Failure};
  } else if (request.workLimit || !request.timeLimit) {
    options.workLimit = static_cast<uint64_t>(1e6 * request.workLimit.value_or(defaultWork));
  }
  options.solverFlags = request.solverFlags;
  options.all = request.all && !request.ranks;
  options.timeLimit = request.timeLimit;
  options.seed = request.seed;
  if (const Source *plan = request.start.empty() ? nullptr : compilation.loadOlder(request.start))
    options.start = solution::readPlan(*plan, compilation.module, compilation.diagnostics);
  return options;
}

} // namespace

int nameSolutions(const SolutionRequest &request, Compilation &compilation) {
  const Source *log = compilation.read() ? compilation.load(request.input) : nullptr;
  if (!log || compilation.failed())
    return Failure;
  const ir::Module &model = compilation.module;
  using enum ir::Legend::Costs;
  const ir::Legend legend{compilation.options.keep == passes::Keep::Solutions ? Equal : AtLeast};
  return report(solution::interpret(*log, model, request.all, {}, compilation.diagnostics, legend),
                model, request, compilation);
}

int checkSolution(const SolutionRequest &request, Compilation &compilation) {
  const ir::Module &model = compilation.module;
  const Source *source = compilation.read() ? compilation.load(request.input) : nullptr;
  auto assignment =
      source ? solution::readAssignment(*source, model, compilation.diagnostics) : std::nullopt;
  if (assignment)
    solution::splitBrokenConditions(compilation.module, *assignment, compilation.options.limits);
  const auto evaluation =
      assignment ? solution::evaluate(model, *assignment, compilation.diagnostics) : std::nullopt;
  if (!assignment || !evaluation)
    return Failure;
  if (const ir::Function *unknown = evaluation->unknown)
    compilation.diagnostics.error(
        unknown->source,
        "only toulbar2 knows the cost of " + quote(model.globals[unknown->body].keyword->name) +
            "; for a cp model, pin the solution and solve: cpc-sol --solve model.sol model.cp");
  if (compilation.failed())
    return Failure;
  const solution::Check check{model, compilation.sources, *assignment, *evaluation};
  return emit(request, compilation, request.json ? checkAsJson(check) : checkAsText(check),
              model.forbids(evaluation->total) ? Failure : Success);
}

int solveModel(const SolutionRequest &request, Compilation &compilation) {
  using solve::Trouble;
  solve::RaceOptions options;
  {
    const Deadline deadline(request.secondsLeft(), [&, style = compilation.options.style] {
      return giveUp(request, style, false);
    });
    if (!compilation.read())
      return Failure;
    checkOutput(request, compilation);
    options = raceOptionsFor(request, compilation);
  }
  if (compilation.failed())
    return Failure;
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());

  const ir::Module &model = compilation.module;
  const solve::RaceResult result = runRaces(request, compilation, options);
  if (request.showsStatistics)
    printToStandardError(describeEvents(result.events, model.objective));

  if (options.all && model.priorities.empty() && !result.answer.solutions.empty() &&
      !target::listsSolutions(request.solverFlags))
    compilation.diagnostics.hint({}, "these are only the solutions that toulbar2 met on its way to "
                                     "the best; for all of them, end the command with '-- -a'");
  if (result.trouble == Trouble::TooLarge && options.method == solve::Method::Auto)
    compilation.diagnostics.hint(
        {}, "with --time-limit, the local search still looks for a good solution");
  if (result.trouble == Trouble::BadModel || result.trouble == Trouble::TooLarge)
    return Failure;
  if (result.trouble != Trouble::None && result.answer.solutions.empty())
    return codeOfRace(Failure, result.trouble, result.interruption);
  // What the search says of itself does not withhold its answer.
  if (!result.answer.solutions.empty())
    printDiagnostics("cpc-sol", compilation.takeDiagnostics());
  const int code = report(result.answer, model, request, compilation, result.blame);
  return codeOfRace(code, result.trouble, result.interruption);
}

int explain(const SolutionRequest &request, Compilation &compilation) {
  using solution::Feasibility;
  driver::Separation separation;

  std::string solver;
  {
    const Deadline deadline(request.secondsLeft(), [&, style = compilation.options.style] {
      return giveUp(request, style, true);
    });
    ProgressBar progress(compilation.sources);
    compilation.options.progress = progress.callback();
    compilation.options.announce = [&](ArrayRef<RenderedDiagnostic> hints) {
      progress.erase();
      printDiagnostics("cpc-sol", hints);
    };
    const auto afterReading = [&] {
      checkOutput(request, compilation);
      solver = findSolver(request, compilation);
      if (needsVersion(request, compilation))
        compilation.options.solver.version = solve::askVersion(solver);
    };
    const bool isCompiled = compilation.compileSeparably(separation, afterReading);
    compilation.options.progress = nullptr;
    compilation.options.announce = nullptr;
    if (!isCompiled)
      return Failure;
  }
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());

  StatusLine status;
  const auto showRun = [&](unsigned run) {
    if (StatusLine::isPossible() && request.clock.seconds() > 1)
      status.show("looking for a conflict: run " + Twine(run) + " of the solver");
  };
  const solve::StopSignals signals;
  const auto [feasibility, conflict, trouble, interruption] = solve::explain(
      compilation, separation, {solver, request.solverFlags, request.timeLimit, showRun},
      request.clock, signals);
  status.erase();
  if (trouble != solve::Trouble::None)
    return codeOfRace(Failure, trouble, 0);
  signals.take();
  const solution::Explanation explanation{compilation.module, compilation.sources, feasibility,
                                          conflict};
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
