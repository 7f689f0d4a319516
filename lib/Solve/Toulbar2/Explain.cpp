#include "cpc/Solve/Explain.h"

#include "cpc/Solution/SolverLog.h"
#include "cpc/Solve/SolverProcess.h"
#include "cpc/Support/Text.h"

namespace cpc::solve {
namespace {

using solution::Feasibility;

/// Tells whether a part of a compiled model has a solution. After any trouble, it cannot tell.
class Oracle {
public:
  Oracle(driver::Compilation &compilation, const ExplainOptions &options, const Timer &clock,
         const StopSignals &signals, ExplainResult &result)
      : compilation(compilation), options(options), clock(clock), signals(signals), result(result) {
    llvm::append_range(flags, options.solverFlags);
  }

  Feasibility operator()(ir::Module part) {
    options.onRun(++runs);
    driver::Options plain;
    plain.level = 0;
    plain.solver = compilation.options.solver;
    plain.threads = 1;
    plain.limits = compilation.options.limits;
    driver::Compilation problem(std::move(plain));
    problem.module = std::move(part);
    ProblemFile file;
    SolverProcess run({options.solver, flags, file, &problem});
    result.interruption =
        finish(run, signals, options.timeLimit.value_or(ir::infinity) - clock.seconds());
    if (run.wasStopped())
      return Feasibility::Unknown;
    if (run.stage == SolverProcess::Stage::Solved)
      return judge(run);
    // Here it can say why, with the places in the model's sources.
    problem.prepare(driver::Product::Wcsp);
    compilation.diagnostics.merge(problem.diagnostics);
    result.trouble = Trouble::BadModel;
    return Feasibility::Unknown;
  }

private:
  Feasibility judge(const SolverProcess &run) {
    if (!run.failure.empty())
      return fail(run.describeFailure());
    const solution::SolverLog log =
        solution::parseSolverLog(run.output, llvm::to_vector_of<StringRef>(flags), {});
    if (!log.solutions.empty() || !log.bareAnnouncement.empty())
      return Feasibility::Feasible;
    if (log.provesNoSolution && !target::tellsOfLoading(run.output) && !target::isSilencedBy(flags))
      return fail(quote(options.solver) +
                  " claims a proof, but its output does not show that it read the problem");
    return log.provesNoSolution ? Feasibility::Infeasible : Feasibility::Unknown;
  }

  Feasibility fail(const Twine &message) {
    compilation.diagnostics.error({}, message);
    result.trouble = Trouble::SolverFailed;
    return Feasibility::Unknown;
  }

  driver::Compilation &compilation;
  const ExplainOptions &options;
  const Timer &clock;
  const StopSignals &signals;
  ExplainResult &result;
  /// One solution is enough.
  std::vector<std::string> flags{target::flagToList(1)};
  unsigned runs = 0;
};

} // namespace

ExplainResult explain(driver::Compilation &compilation, const driver::Separation &separation,
                      const ExplainOptions &options, const Timer &clock,
                      const StopSignals &signals) {
  ExplainResult result;
  Oracle oracle(compilation, options, clock, signals, result);
  result.status =
      findConflict(compilation.module, separation.ub, separation.pins, oracle, result.conflict);
  addFixedPins(result.conflict, separation.fixedPins);
  return result;
}

} // namespace cpc::solve
