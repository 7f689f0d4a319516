#include "Targets.h"

#include "cpc/Analysis/Verifier.h"
#include "cpc/Driver/Compilation.h"
#include "cpc/Solution/Report.h"

#include <llvm/Support/JSON.h>

namespace cpc::fuzz {
namespace {

using driver::Compilation;
using driver::InputFormat;
using driver::Product;

constexpr StringRef smallModel =
    "p 20\nk 3\nx 1 2 3\ny 5 0\nhard(x != y)\nx + y\nx y -1 disj 1 1 2\n";

void require(bool holds, const char *promise) {
  if (!holds)
    llvm::report_fatal_error(promise);
}

/// Low limits keep each run short, and are met often.
driver::Options optionsFor(InputFormat format, unsigned level) {
  driver::Options options;
  options.from = format;
  options.level = level;
  options.threads = 1;
  options.engine = tabulate::Engine::Interpreter;
  options.limits = {.domainSize = 20'000,
                    .formulaSize = 5'000,
                    .decompressedBytes = 100'000,
                    .tuples = 50'000,
                    .work = 1e7,
                    .bindings = 2'000};
  options.style.showRemarks = true;
  return options;
}

std::optional<std::string> compile(StringRef text, const driver::Options &options,
                                   Product product) {
  Compilation compilation(options);
  const bool isText = compilation.addText("input", text);
  if (!compilation.read() || !compilation.prepare(product)) {
    for (const RenderedDiagnostic &diagnostic : compilation.takeDiagnostics())
      require(diagnostic.severity != Severity::Error || diagnostic.line != 0 || !isText,
              "an error has a line");
    return std::nullopt;
  }
  require(analysis::verify(compilation.module, compilation.diagnostics),
          "the passes keep the IR valid");
  compilation.takeDiagnostics();
  StringSink sink;
  compilation.write(sink);
  return sink.text;
}

void fuzzModel(StringRef input, InputFormat format) {
  // The size picks the level and the output, so that a seed is just a model.
  const auto level = static_cast<unsigned>(input.size() % 4);
  const Product product =
      std::array{Product::Wcsp, Product::Cfn, Product::Ir}[input.size() / 4 % 3];
  const auto output = compile(input, optionsFor(format, level), product);
  if (!output)
    return;
  if (product == Product::Cfn) {
    require(!llvm::errorToBool(llvm::json::parse(*output).takeError()), "cfn is JSON");
    return;
  }
  driver::Options options =
      optionsFor(product == Product::Ir ? InputFormat::Ir : InputFormat::Wcsp, 0);
  options.limits = {};
  Compilation again(options);
  require(again.addText("output", *output) && again.read(), "the output reads back");
}

void fuzzLibrary(const Source &library, SourceManager &sources) {
  frontend::CpInput input;
  input.model = {&llvm::cantFail(sources.addText(
      "model", "p 9\nk 3\nx 1 2\ny 0 4\nf(x, k)\ng(x, y, 2)\nhard(min(x, y, k))\n"))};
  input.libraries = {&library};
  input.limits = optionsFor(InputFormat::Cp, 0).limits;
  Diagnostics diagnostics;
  const ir::Module module = frontend::readCp(input, diagnostics);
  require(diagnostics.hasErrors() || analysis::verify(module, diagnostics),
          "inlining gives valid IR");
  render(diagnostics, sources, {});
}

void fuzzSolution(const Source &source, Compilation &model) {
  auto assignment = solution::readAssignment(source, model.module, model.diagnostics);
  const auto evaluation =
      assignment ? solution::evaluate(model.module, *assignment, model.diagnostics) : std::nullopt;
  if (assignment && evaluation)
    solution::checkAsText({model.module, model.sources, *assignment, *evaluation});
}

void fuzzLog(const Source &source, Compilation &model) {
  const bool all = source.text.size() % 2 == 0;
  const auto answer = solution::interpret(source, model.module, all, {}, model.diagnostics);
  if (!answer.solutions.empty())
    require(
        !llvm::errorToBool(llvm::json::parse(answerAsJson(answer, model.module, all)).takeError()),
        "an answer is JSON");
}

/// Each name is read on its own, so that one error does not hide the others' paths.
void fuzzData(StringRef input, StringRef suffix) {
  for (const StringRef declared :
       {"n", "w[I]", "w[1..n]", "d[I, J]", "d[I, I]", "w[I], d[I, J, K]", "d", "d[I]",
        "d[Colour, 1..2]", "d[I, J] default inf", "w[I] default {} from d",
        "w[I] by row, v[I] default 0", "w[I] default 0, v[I] default 0",
        "d[I, J] by (a, \"\") default 0", "d[I, J] by (a)", "w[I] from \"d!v\" by (a)"}) {
    Compilation compilation(optionsFor(InputFormat::Cp, 0));
    compilation.addText("model", ("p\nColour = {red, green}\ndata " + declared + "\n").str());
    if (!compilation.addDataText(("d." + suffix).str(), input, ""))
      return;
    compilation.read();
    for (const RenderedDiagnostic &diagnostic : compilation.takeDiagnostics())
      require(diagnostic.severity != Severity::Error || diagnostic.line != 0,
              "an error has a line");
  }
}

void fuzzEncoding(StringRef input) {
  auto bytes = decompress(llvm::MemoryBuffer::getMemBufferCopy(input), 100'000);
  if (llvm::errorToBool(bytes.takeError()))
    return;
  SourceManager sources;
  auto source = sources.addText("input", (*bytes)->getBuffer());
  if (!llvm::errorToBool(source.takeError()))
    require(llvm::json::isUTF8(source->text) && source->text.ends_with("\n") &&
                !source->text.contains('\r'),
            "a source is plain UTF-8");
}

} // namespace

void run(StringRef target, StringRef input) {
  if (target == "encoding") {
    fuzzEncoding(input);
  } else if (target == "dzn" || target == "csv" || target == "json" || target == "xlsx") {
    fuzzData(input, target);
  } else if (target == "cfn") {
    fuzzModel(input, InputFormat::Cfn);
  } else if (target == "cp" || target == "wcsp" || target == "ir") {
    fuzzModel(input, target == "cp" ? InputFormat::Cp
                                    : (target == "ir" ? InputFormat::Ir : InputFormat::Wcsp));
  } else {
    Compilation model(optionsFor(InputFormat::Cp, 0));
    require(model.addText("model", smallModel) && model.read(), "the fixed model is valid");
    auto source = model.sources.addText("input", input);
    if (llvm::errorToBool(source.takeError()))
      return;
    if (target == "library")
      fuzzLibrary(*source, model.sources);
    else
      (target == "log" ? fuzzLog : fuzzSolution)(*source, model);
    model.takeDiagnostics();
  }
}

} // namespace cpc::fuzz
