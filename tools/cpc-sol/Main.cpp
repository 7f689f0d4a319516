// cpc-sol: names, checks and finds the solutions of a model.
#include "../common/CompileFlags.h"
#include "../common/Process.h"
#include "../common/Terminal.h"
#include "Solving.h"
#include "cpc/Support/Text.h"

namespace cpc::tools {
namespace {

constexpr const char *examples = R"(
Examples:
  cpc-sol --solve model.cp                     compile, solve, and name the solution
  cpc-sol --solve model.cp --time-limit 60     the best that a minute gives, and a bound
  cpc-sol --solve model.cp -- -seed=2          pass flags to toulbar2
  cpc-sol --explain model.cp                   why there is no solution
  toulbar2 model.wcsp -s | cpc-sol model.cp -  name the last solution of a run
  cpc-sol --all --json model.cp all.log        every solution of a -a run
  cpc-sol --check model.cp best.sol            what costs what, with no solver

Exit status: 0 on success; 1 for bad input, failed I/O, or a forbidden or incomplete assignment;
2 for bad usage; 3 for no solution; 4 for a log that does not fit the model; 5 if the solver fails.)";

int run(ArrayRef<std::string> arguments) {
  SolutionRequest request;
  const auto *separator = llvm::find(arguments, "--");
  if (separator != arguments.end())
    request.solverFlags.assign(separator + 1, arguments.end());
  arguments = {arguments.begin(), separator};

  driver::Options options;
  std::vector<std::string> files;
  bool checks = false;
  bool solves = false;
  bool explains = false;
  CLI::App app("Gives toulbar2's solutions in a cp model's own names, checks them, or finds them.",
               "cpc-sol");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.footer(examples);
  app.add_option(
         "files", files,
         "The model, then (without --solve) a log, a -w file or a .sol file; - for standard input")
      ->required()
      ->type_name("FILE")
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  CLI::Option *solveFlag =
      app.add_flag("--solve", solves, "Compile, and run toulbar2 with the flags after --");
  CLI::Option *checkFlag =
      app.add_flag("--check", checks, "Compute the cost of a .sol file from the source")
          ->excludes(solveFlag);
  CLI::Option *explainFlag =
      app.add_flag("--explain", explains, "Find a few lines that cannot hold together")
          ->excludes(solveFlag, checkFlag);
  app.add_option("--solver", request.solver, "The solver to run (default: toulbar2, from PATH)")
      ->type_name("PROGRAM");
  const auto setTimeLimit = [&](const std::string &word) {
    request.timeLimit = parseReal(word);
    if (!(request.timeLimit > 0))
      throw CLI::ValidationError("--time-limit", quote(word) + " is not a number above 0");
  };
  app.add_option_function<std::string>("--time-limit", setTimeLimit,
                                       "Stop after this much wall time, with the best so far")
      ->type_name("SECONDS");
  app.add_flag("--all", request.all, "Print every solution, not only the last")
      ->excludes(checkFlag, explainFlag);
  CLI::Option *jsonFlag = app.add_flag("--json", request.json, "Print JSON");
  app.add_flag("--grid", request.grid, "Print arrays as aligned tables, for people")
      ->excludes(jsonFlag, checkFlag, explainFlag);
  app.add_option("-o,--output", request.output, "Where to write (default: standard output)")
      ->type_name("FILE");
  addCompileFlags(app, options);
  app.callback([&] {
    solves |= explains;
    for (const char *flag : {"--solver", "--time-limit"})
      if (!solves && app.count(flag) != 0)
        throw CLI::RequiresError(flag, "--solve");
    if (!solves && files.size() < 2)
      throw CLI::ValidationError("files", checks ? "expected a model and a .sol file"
                                                 : "expected a model and a log, or --solve");
    if (!solves && !request.solverFlags.empty())
      throw CLI::ValidationError("--", "flags for toulbar2 need --solve");
  });
  if (const auto code = parseArguments(app, arguments))
    return *code;

  request.asksVersion = app.count("--target") == 0;
  if (solves && app.count("-O") == 0)
    options.level = 3;
  if (!solves) {
    request.input = std::move(files.back());
    files.pop_back();
  }
  driver::Compilation compilation(std::move(options));
  for (const std::string &file : files)
    compilation.addFile(file);
  const auto withSolver = explains ? explain : solve;
  const auto withoutSolver = checks ? checkSolution : nameSolutions;
  int code = Success;
  try {
    code = (solves ? withSolver : withoutSolver)(request, compilation);
  } catch (const Abandoned &abandoned) {
    code = abandoned.code;
  }
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());
  return code;
}

} // namespace
} // namespace cpc::tools

int main(int argc, char **argv) { return cpc::tools::runTool(argc, argv, cpc::tools::run); }
