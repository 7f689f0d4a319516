// cpc: compiles a model for toulbar2.
#include "../common/CompileFlags.h"
#include "../common/Process.h"
#include "../common/Terminal.h"
#include "cpc/Driver/Compilation.h"
#include "cpc/Passes/Pipeline.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/BuryPointer.h>
#include <llvm/Support/TimeProfiler.h>

namespace cpc::tools {
namespace {

using driver::Product;

constexpr const char *examples = R"(
Examples:
  cpc model.cp -o model.wcsp           compile, then: toulbar2 model.wcsp -s
  cpc -O3 --remarks model.cp -o m.cfn  reformulate, and keep the names
  cpc --check model.cp                 only look for mistakes
  cpc --emit-ir model.cp               see what the passes make of it
  cpc old.wcsp -o new.wcsp.xz          shrink a wcsp file
  cpc best.sol model.cp -D n=5         pin a solution, and change a constant

Exit status: 0 on success, 1 for bad input or failed I/O, 2 for bad usage.)";

struct Request {
  driver::Options options;
  std::vector<std::string> inputs;
  std::string output = "-";
  std::optional<Product> product;
  std::string traceFile;
  bool onlyCheck = false;
  bool showPlans = false;
  bool showStatistics = false;
};

void addFlags(CLI::App &app, Request &request) {
  app.add_option("inputs", request.inputs,
                 "cp files (read as one text) and .sol pins; or one .wcsp, .cfn or .cpir; - for "
                 "standard input")
      ->required()
      ->type_name("FILE")
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  app.add_option(
         "-o,--output", request.output,
         "Where to write (default: standard output); .cfn, .gz, .xz and .bz2 choose the format")
      ->type_name("FILE");
  CLI::Option *to =
      addChoice(app, "--to", request.product, {{"wcsp", Product::Wcsp}, {"cfn", Product::Cfn}},
                "The output format (default: by suffix, else wcsp)");
  addChoice(app, "--compress", request.options.compression,
            {{"none", Compression::None},
             {"gz", Compression::Gzip},
             {"xz", Compression::Xz},
             {"bz2", Compression::Bzip2}},
            "Compress the output (default: by suffix)");
  CLI::Option *ir = app.add_flag_callback(
                           "--emit-ir", [&] { request.product = Product::Ir; },
                           "Write the IR after the passes, before tabulation")
                        ->excludes(to);
  CLI::Option *structure = app.add_flag_callback(
                                  "--emit-structure", [&] { request.product = Product::Structure; },
                                  "Write the rows, conditions and costs that the engines see")
                               ->excludes(to, ir);
  app.add_flag_callback(
         "--emit-llvm", [&] { request.product = Product::Llvm; },
         "Write the LLVM IR of the formulas' kernels")
      ->excludes(to, ir, structure);
  app.add_flag("--check", request.onlyCheck, "Diagnose, and write nothing");
  addCompileFlags(app, request.options);
  const auto printAfterAll = [&] {
    request.options.afterStep = [](StringRef step, const ir::Module &module) {
      printToStandardError("# IR after " + step.str() + "\n" + backend::printIr(module) + "\n");
    };
  };
  app.add_flag_callback("--print-after-all", printAfterAll,
                        "Print the IR after each pass, on standard error");
  app.add_flag("--print-plan", request.showPlans,
               "Print how each formula is enumerated, on standard error");
  app.add_flag("--stats", request.showStatistics,
               "Print the time of each stage, and the costliest lines");
  app.add_option("--time-trace", request.traceFile, "Write a trace for chrome://tracing")
      ->type_name("FILE");
}

/// Opened first, so that a bad path fails before any output is replaced.
std::unique_ptr<Sink> openTrace(const Request &request, driver::Compilation &compilation) {
  std::vector<std::string> others = compilation.inputPaths();
  others.push_back(request.output);
  auto sink = openOutput(request.traceFile, others);
  if (sink)
    return std::move(*sink);
  compilation.diagnostics.error(sink.takeError());
  return nullptr;
}

llvm::Error writeTrace(Sink &sink) {
  llvm::SmallString<0> json;
  llvm::raw_svector_ostream stream(json);
  llvm::timeTraceProfilerWrite(stream);
  llvm::timeTraceProfilerCleanup();
  sink.write(json);
  return sink.commit();
}

int run(ArrayRef<std::string> arguments) {
  Request request;
  CLI::App app("Compiles a weighted constraint model from the cp format to toulbar2's formats.",
               "cpc");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  std::string footer = "\nPasses, for --passes:";
  for (const auto [index, name] : llvm::enumerate(passes::passNames()))
    footer += (index % 5 == 0 ? "\n  " : " ") + name.str();
  app.footer(footer + "\n" + examples);
  addFlags(app, request);
  if (const auto code = parseArguments(app, arguments))
    return *code;
  if (!request.traceFile.empty())
    llvm::timeTraceProfilerInitialize(0, "cpc");

  auto compilation = std::make_unique<driver::Compilation>(std::move(request.options));
  ProgressBar progress(compilation->sources);
  compilation->options.progress = progress.callback();
  compilation->options.announce = [&](ArrayRef<RenderedDiagnostic> hints) {
    progress.erase();
    printDiagnostics("cpc", hints);
  };
  if (request.showPlans)
    compilation->options.showPlan = [&](Span line, StringRef plan) {
      progress.erase();
      printToStandardError(escapeControls(compilation->sources.describe(line)) + ": " + plan.str());
    };
  for (const std::string &input : request.inputs)
    compilation->addFile(input);
  const std::unique_ptr<Sink> trace =
      request.traceFile.empty() ? nullptr : openTrace(request, *compilation);
  const Product product = request.product.value_or(driver::productOfPath(request.output));
  bool ok = request.onlyCheck
                ? compilation->read() && compilation->prepare(product)
                : compilation->compileTo(request.output, product, request.showStatistics);
  progress.erase();

  if (llvm::Error error = trace ? writeTrace(*trace) : llvm::Error::success()) {
    compilation->diagnostics.error(std::move(error));
    ok = false;
  }
  printDiagnostics("cpc", compilation->takeDiagnostics());
  if (ok && request.showStatistics)
    printToStandardError(compilation->statistics.report(compilation->module, compilation->sources));
  // The system frees a large module faster than its destructors would.
  llvm::BuryPointer(std::move(compilation));
  return ok ? Success : Failure;
}

} // namespace
} // namespace cpc::tools

int main(int argc, char **argv) { return cpc::tools::runTool(argc, argv, cpc::tools::run); }
