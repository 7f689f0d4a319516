#include "CompileFlags.h"

#include "Terminal.h"
#include "cpc/Passes/Pipeline.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::tools {
namespace {

std::vector<std::string> parsePassList(const std::string &list) {
  std::vector<std::string> names;
  for (const StringRef name : llvm::split(list, ',')) {
    if (name.empty())
      continue;
    Suggester suggester(name, /*always=*/true);
    for (const StringRef known : passes::passNames())
      suggester.consider(known);
    if (!passes::findPass(name))
      throw CLI::ValidationError("--passes",
                                 "there is no pass " + quote(name) + suggester.suggestion());
    names.push_back(name.str());
  }
  return names;
}

/// Takes 1e9 as well as 1000000000.
template <class T>
CLI::Option *addNumber(CLI::App &app, const std::string &flag, T &value, double greatest,
                       const std::string &help) {
  const auto parse = [&value, flag, greatest](const std::string &word) {
    const double number = parseReal(word).value_or(0);
    if (!(number >= 1 && number <= greatest) || number != std::trunc(number))
      throw CLI::ValidationError(flag, quote(word) + " is not a whole number from 1 to " +
                                           formatReal(greatest));
    value = static_cast<T>(number);
  };
  return app.add_option_function<std::string>(flag, parse, help)->type_name("N");
}

template <class T>
void addLimit(CLI::App &app, const std::string &flag, T &value, double greatest,
              const std::string &help) {
  addNumber(app, flag, value, greatest,
            help + " (default " + formatCount(static_cast<double>(value)) + ")")
      ->group("Limits");
}

CLI::Option *addList(CLI::App &app, const std::string &flag, std::vector<std::string> &values,
                     const std::string &help) {
  return app.add_option(flag, values, help)
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

} // namespace

void addCompileFlags(CLI::App &app, driver::Options &options) {
  using driver::InputFormat;
  using frontend::DefinedBy;
  using tabulate::Engine;
  addChoice(app, "-O", options.level, {{"0", 0}, {"1", 1}, {"2", 2}, {"3", 3}},
            "0 translates, 1 simplifies, 2 shares, 3 reformulates (default: 2; to solve, 3)");
  addChoice(app, "--target", options.solver.version,
            {{"1.1", target::Version::OnePointOne}, {"1.3", target::Version::OnePointThree}},
            "The oldest toulbar2 that is to read the output (default: 1.1)");
  const auto keepOptimum = [&] {
    options.keep = passes::Keep::Optimum;
    options.level = app.count("-O") == 0 ? passes::reformulationLevel : options.level;
  };
  app.add_flag_callback("--optimum-only", keepOptimum,
                        "Let -O3, which it implies, keep the optimum and not each solution once");
  addChoice(app, "--from", options.from,
            {{"cp", InputFormat::Cp},
             {"wcsp", InputFormat::Wcsp},
             {"cfn", InputFormat::Cfn},
             {"ir", InputFormat::Ir}},
            "The input format (default: by suffix, else cp)");
  addList(app, "-D", options.definitions, "Pin a variable, or replace a constant's value")
      ->type_name("NAME=VALUE")
      ->check([](const std::string &text) {
        return text.find('=') == std::string::npos ? "expected NAME=VALUE" : "";
      });
  addList(app, "--data", options.data,
          "Read data: .json, .dzn, .csv, .tsv, .xlsx, or plain numbers")
      ->type_name("[NAME=]FILE");
  app.add_flag_callback(
      "--print-data",
      [&] { options.showData = [](StringRef report) { printToStandardError(report.str()); }; },
      "Print how each name of the data was read, on standard error");
  addList(app, "--lib", options.libraries, "Load AWK function definitions")->type_name("FILE");
  addChoice(app, "--defined-by", options.definedBy,
            {{"formula", DefinedBy::Formula}, {"position", DefinedBy::Position}},
            "Reuse a shared formula (default), or its table");
  addChoice(app, "--engine", options.engine,
            {{"auto", Engine::Auto}, {"jit", Engine::Jit}, {"interp", Engine::Interpreter}},
            "What evaluates formulas; all give the same bytes");
  addNumber(app, "-j", options.threads, 1024, "Threads (default: all that it may use)");
  app.add_option_function<std::string>(
         "--passes", [&](const std::string &list) { options.passes = parsePassList(list); },
         "Run these passes instead of the level's")
      ->type_name("A,B");
  app.add_flag_callback(
      "-w", [&] { options.style.showWarnings = false; }, "Show no warnings or hints");
  const auto promote = [&](const std::vector<std::string> &words) {
    for (const std::string &word : words) {
      if (word != "error" && word != "error=hints")
        throw CLI::ValidationError("-W", quote(word) + " is not one of error|error=hints");
      (word == "error" ? options.style.warningsAreErrors : options.style.hintsAreErrors) = true;
    }
  };
  app.add_option_function<std::vector<std::string>>("-W", promote,
                                                    "Treat warnings, or hints, as errors")
      ->type_name("error|error=hints")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  addChoice(app, "--diagnostics", options.style.json, {{"text", false}, {"json", true}},
            "Diagnostics for people, or one JSON object a line");
  app.add_flag("--remarks", options.style.showRemarks, "Say what -O3 did to each line");

  Limits &limits = options.limits;
  addLimit(app, "--max-domain-size", limits.domainSize, Limits::solverInt,
           "Values of an enumerated domain");
  addLimit(app, "--max-formula-size", limits.formulaSize, 1e9, "Operations of a formula, inlined");
  addLimit(app, "--max-decompressed", limits.decompressedBytes, 1e15, "Bytes of an input");
  addLimit(app, "--max-tuples", limits.tuples, Limits::solverInt, "Tuples of all formulas");
  addLimit(app, "--max-bindings", limits.bindings, 2e9, "Bindings of one statement's loops");
  addLimit(app, "--max-work", limits.work, 1e300, "Operations left after pruning");
  options.style.colour = standardErrorHasColour();
}

std::optional<int> parseArguments(CLI::App &app, ArrayRef<std::string> arguments) {
  app.set_version_flag("--version", app.get_name() + " " CPC_VERSION);
  app.get_formatter()->column_width(34);
  // CLI11 wants them last first, and for `--flag=` it would take the next one as the value.
  std::vector<std::string> stack;
  for (const StringRef argument : llvm::reverse(arguments)) {
    const bool hasEmptyValue =
        argument.starts_with("--") && argument.find('=') == argument.size() - 1;
    if (hasEmptyValue)
      stack.emplace_back();
    stack.push_back(argument.drop_back(hasEmptyValue ? 1 : 0).str());
  }
  try {
    app.parse(stack);
    return std::nullopt;
  } catch (const CLI::Success &request) {
    return app.exit(request);
  } catch (const CLI::ParseError &error) {
    printError(app.get_name(), Twine(error.what()) + " (see " + app.get_name() + " --help)");
    return BadUsage;
  }
}

} // namespace cpc::tools
