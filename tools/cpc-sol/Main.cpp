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
  cpc-sol --solve model.cp --start old.sol     begin from an earlier plan
  cpc-sol --solve model.cp -- -seed=2          pass flags to toulbar2
  cpc-sol --solve model.cp --best 5            the five best solutions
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
      app.add_flag("--solve", solves, "Find the best solution; toulbar2 gets the flags after --");
  CLI::Option *checkFlag =
      app.add_flag("--check", checks, "Compute the cost of a .sol file from the source")
          ->excludes(solveFlag);
  CLI::Option *explainFlag =
      app.add_flag("--explain", explains, "Find a few lines that cannot hold together")
          ->excludes(solveFlag, checkFlag);
  app.add_option("--solver", request.solver, "The solver to run (default: toulbar2, from PATH)")
      ->type_name("PROGRAM");
  const auto addAmount = [&](const std::string &flag, std::optional<double> &amount,
                             const std::string &help) {
    const auto set = [&amount, flag](const std::string &word) {
      amount = parseReal(word);
      if (!(amount > 0))
        throw CLI::ValidationError(flag, quote(word) + " is not a number above 0");
    };
    return app.add_option_function<std::string>(flag, set, help);
  };
  addAmount("--time-limit", request.timeLimit,
            "Stop after this much wall time, with the best so far")
      ->type_name("SECONDS");
  addChoice(app, "--search", request.method,
            {{"auto", solve::Method::Auto},
             {"exact", solve::Method::Exact},
             {"local", solve::Method::Local}},
            "toulbar2 and a local search together (the default), or one alone")
      ->needs(solveFlag);
  addAmount("--work-limit", request.workLimit,
            "With --search=local: stop after so many million steps, the same way every time")
      ->type_name("N");
  app.add_option("--seed", request.seed, "Seed the local search (default: 1)")
      ->type_name("N")
      ->needs(solveFlag);
  app.add_option("--start", request.start,
                 "Begin from this solution, which may be partial or broken")
      ->type_name("FILE")
      ->needs(solveFlag);
  app.add_flag("--stats", request.showsStatistics, "Print who found what, and when")
      ->needs(solveFlag);
  app.add_flag("--all", request.all, "Print every solution, not only the last")
      ->excludes(checkFlag, explainFlag);
  const auto setBest = [&](const std::string &word) {
    request.all = request.ranks = true;
    const auto count = parseInteger(word);
    if (word != "ties" && !(count > 0 && count <= 1'000'000'000))
      throw CLI::ValidationError("--best", quote(word) + " is neither a count above 0 nor 'ties'");
    request.bestCount = count;
  };
  app.add_option_function<std::string>(
         "--best", setBest, "Print the N best solutions, or with 'ties', all optimal ones")
      ->type_name("N")
      ->needs(solveFlag)
      ->excludes("--all");
  CLI::Option *jsonFlag = app.add_flag("--json", request.json, "Print JSON");
  app.add_flag("--grid", request.grid, "Print arrays as aligned tables, for people")
      ->excludes(jsonFlag, checkFlag, explainFlag);
  app.add_option(
         "-o,--output", request.output,
         "Where to write (default: standard output); .csv and .tsv make a sheet, .json JSON")
      ->type_name("FILE");
  addCompileFlags(app, options);
  app.get_option("--optimum-only")->excludes("--all", "--best", explainFlag);
  app.callback([&] {
    solves |= explains;
    for (const char *flag : {"--solver", "--time-limit"})
      if (!solves && app.count(flag) != 0)
        throw CLI::RequiresError(flag, "--solve");
    const bool isLocal = request.method == solve::Method::Local;
    if (request.workLimit && !isLocal)
      throw CLI::RequiresError("--work-limit", "--search=local");
    request.workLimit = std::min(request.workLimit, std::optional(1e12));
    if (isLocal && (request.all || !request.solverFlags.empty()))
      throw CLI::ValidationError(
          "--search",
          "'local' runs no toulbar2, so it takes neither its flags nor --all or --best");
    if (!solves && files.size() < 2)
      throw CLI::ValidationError("files", checks ? "expected a model and a .sol file"
                                                 : "expected a model and a log, or --solve");
    if (!solves && !request.solverFlags.empty())
      throw CLI::ValidationError("--", "flags for toulbar2 need --solve");
  });
  if (const auto code = parseArguments(app, arguments))
    return *code;

  request.json |= request.outputEndsIn(".json");
  request.writesSheet = !request.json && !checks && !explains &&
                        (request.outputEndsIn(".csv") || request.outputEndsIn(".tsv"));
  request.asksVersion = app.count("--target") == 0;
  if (app.count("-O") == 0)
    options.level = 3;
  if (!solves) {
    request.input = std::move(files.back());
    files.pop_back();
  }
  driver::Compilation compilation(std::move(options));
  for (const std::string &file : files)
    compilation.addFile(file);
  const auto withSolver = explains ? explain : solveModel;
  const auto withoutSolver = checks ? checkSolution : nameSolutions;
  int code = Success;
  try {
    code = (solves ? withSolver : withoutSolver)(request, compilation);
  } catch (const Abandoned &abandoned) {
    code = abandoned.code;
  } catch (const solve::SystemError &error) {
    compilation.diagnostics.error({}, error.message);
    code = Failure;
  }
  printDiagnostics("cpc-sol", compilation.takeDiagnostics());
  return code;
}

} // namespace
} // namespace cpc::tools

int main(int argc, char **argv) { return cpc::tools::runTool(argc, argv, cpc::tools::run); }
