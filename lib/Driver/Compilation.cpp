#include "cpc/Driver/Compilation.h"

#include "SizeHints.h"
#include "cpc/Analysis/Knapsacks.h"
#include "cpc/Analysis/Priorities.h"
#include "cpc/Analysis/Range.h"
#include "cpc/Analysis/Verifier.h"
#include "cpc/Frontend/Inputs.h"
#include "cpc/Support/Compression.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Text.h"
#include "cpc/Support/Timer.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/TimeProfiler.h>

namespace cpc::driver {

static bool hasSuffix(StringRef path, StringRef suffix) {
  return withoutCompressionSuffix(path).ends_with_insensitive(suffix);
}

Product productOfPath(StringRef path) {
  if (hasSuffix(path, ".cpir"))
    return Product::Ir;
  return hasSuffix(path, ".cfn") ? Product::Cfn : Product::Wcsp;
}

/// `costs.csv:no-header` is a path and its choices, unless a file has that whole name.
static std::pair<StringRef, StringRef> splitChoices(StringRef given) {
  for (StringRef path = given;; path = path.rsplit(':').first) {
    if (llvm::sys::fs::exists(path))
      return {path, given.substr(path.size() + 1)};
    if (!path.contains(':'))
      return {given, ""};
  }
}

Compilation::Compilation(Options options) : options(std::move(options)) {
  if (this->options.threads == 0)
    this->options.threads = availableThreads();
  for (const std::string &path : this->options.libraries)
    cpInput.libraries.push_back(load(path));
  for (const std::string &definition : this->options.definitions)
    cpInput.definitions.push_back(keep(sources.addText("<command line>", definition)));
  for (const StringRef file : this->options.data) {
    // A path may have an `=` of its own.
    const auto [name, path] = file.split('=');
    const bool isNamed =
        isName(name) && !path.empty() && !llvm::sys::fs::exists(splitChoices(file).first);
    addDataFile(isNamed ? path : file, isNamed ? name : "");
  }
}

bool Compilation::addDataFile(StringRef path, StringRef name) {
  const auto [file, choices] = splitChoices(path);
  return cpInput.data.emplace_back(frontend::DataFile{load(file, true), name.str(), choices.str()})
      .source;
}

bool Compilation::addDataText(StringRef path, StringRef text, StringRef name) {
  return cpInput.data
      .emplace_back(frontend::DataFile{
          keep(frontend::addBytes(sources, path, text, options.limits, true)), name.str()})
      .source;
}

const Source *Compilation::keep(llvm::Expected<const Source &> source) {
  if (source)
    return &*source;
  diagnostics.error(source.takeError());
  return nullptr;
}

const Source *Compilation::load(StringRef path, bool isData) {
  const Timer timer;
  paths.push_back(path.str());
  // The labels of a solution's sheet may have lost their quotes in a spreadsheet.
  const Source *source = keep(frontend::addFile(
      sources, path, options.limits, isData || hasSuffix(path, ".csv") || hasSuffix(path, ".tsv")));
  statistics.secondsByStep.emplace_back("load", timer.seconds());
  return source;
}

const Source *Compilation::loadOlder(StringRef path) {
  const Source *source = load(path);
  paths.pop_back();
  return source;
}

bool Compilation::addFile(StringRef path) { return inputs.emplace_back(load(path)); }

bool Compilation::addText(StringRef name, StringRef text) {
  return inputs.emplace_back(keep(frontend::addBytes(sources, name, text, options.limits, false)));
}

InputFormat Compilation::formatOf(const Source &source) const {
  if (options.from != InputFormat::BySuffix)
    return options.from;
  if (hasSuffix(source.name, ".wcsp"))
    return InputFormat::Wcsp;
  if (hasSuffix(source.name, ".cfn"))
    return InputFormat::Cfn;
  return hasSuffix(source.name, ".cpir") || frontend::looksLikeIr(source) ? InputFormat::Ir
                                                                          : InputFormat::Cp;
}

ir::Module Compilation::readInputs() {
  frontend::CpInput input = cpInput;
  for (const Source *source : inputs) {
    const auto endsIn = [&](StringRef suffix) { return hasSuffix(source->name, suffix); };
    const bool isSolution = endsIn(".sol") || ((endsIn(".csv") || endsIn(".tsv")) &&
                                               frontend::isSolutionSheet(*source));
    if (source != inputs.front() && !isSolution &&
        llvm::any_of(std::array{".dzn", ".csv", ".tsv", ".json"}, endsIn) &&
        !frontend::looksLikeIr(*source))
      diagnostics.hint(source->text.take_front(0),
                       "this is read as part of the model; if it is data, put --data before it");
    (isSolution ? input.solutions : input.model).push_back(source);
  }
  const auto other = llvm::find_if(
      input.model, [&](const Source *source) { return formatOf(*source) != InputFormat::Cp; });
  if (input.model.empty()) {
    diagnostics.error({}, "there is no model among the inputs");
    return {};
  }
  if (other == input.model.end()) {
    input.definedBy = options.definedBy;
    input.limits = options.limits;
    input.threads = options.threads;
    frontend::DataReport report{sources};
    input.dataReport = options.showData ? &report : nullptr;
    ir::Module read = frontend::readCp(input, diagnostics);
    // --explain may read the model again.
    if (options.showData)
      std::exchange(options.showData, nullptr)(report.text);
    return read;
  }
  if (inputs.size() > 1 || !input.definitions.empty() || !input.data.empty()) {
    diagnostics.error({}, quote((*other)->name) + " is not a cp model, so it must be the only "
                                                  "input, and -D does not apply, nor does --data");
    return {};
  }
  if (formatOf(**other) == InputFormat::Cfn) {
    ir::Module read = frontend::readCfn(**other, diagnostics);
    // Below -O3, a formula would become one table.
    if (options.level >= passes::reformulationLevel)
      analysis::openKnapsacks(read);
    return read;
  }
  return formatOf(**other) == InputFormat::Wcsp
             ? frontend::readWcsp(**other, diagnostics)
             : frontend::readIr(**other, options.limits, diagnostics);
}

bool Compilation::step(StringRef name, function_ref<void()> work) {
  if (diagnostics.hasErrors())
    return false;
  {
    const llvm::TimeTraceScope trace(name);
    const Timer timer;
    work();
    statistics.secondsByStep.emplace_back(name, timer.seconds());
  }
  return !diagnostics.hasErrors();
}

bool Compilation::read() {
  return step("read", [&] {
    module = readInputs();
    if (!diagnostics.hasErrors())
      return;
    for (const Source *source : inputs) {
      if (const StringRef format = frontend::foreignFormatOf(*source); !format.empty()) {
        diagnostics = {};
        diagnostics.error(source->text.take_front(0),
                          "this looks like a file in the " + format +
                              " format, and cpc reads only cp, wcsp, cfn and its own IR");
        return;
      }
    }
  });
}

tabulate::Options Compilation::tabulateOptions() {
  return {options.engine,
          options.threads,
          options.limits,
          options.progress,
          [this](ArrayRef<double> rows) { return announceSizes(rows); },
          options.showPlan};
}

bool Compilation::announceSizes(ArrayRef<double> rowsByFormula) {
  if (!options.style.shows(Severity::Hint) && !options.maxBytes)
    return true;
  Diagnostics hints;
  checkSizes(module, rowsByFormula, options.maxBytes, hints);
  if (options.announce && !options.style.fails(hints))
    options.announce(render(hints));
  else
    diagnostics.merge(hints);
  return !options.style.fails(hints);
}

bool Compilation::runPasses(ArrayRef<const passes::Pass *> list) {
  const auto estimateRows = [&](const ir::Formula &formula) {
    return tabulate::estimateRows(formula, module.ub, options.limits);
  };
  passes::Context context{diagnostics,
                          options.limits,
                          options.threads,
                          options.style.showRemarks,
                          options.solver,
                          estimateRows,
                          !writesCfn || target::cfnTakesArithmetic(module.objective),
                          cpInput.separatePins != nullptr,
                          options.keep,
                          options.knownCost.has_value(),
                          writesTables,
                          options.reportBound,
                          options.suggest,
                          options.maxBytes};
  return llvm::all_of(list, [&](const passes::Pass *pass) {
    // A list of passes may have left this out.
    if (pass->isTabulation() && options.passes) {
      passes::expandCircuit(module, context);
      passes::expandAlldiff(module, context);
    }
    bool ok = step(pass->name, [&] {
      if (pass->isTabulation())
        llvm::append_range(statistics.formulas,
                           tabulateFormulas(module, tabulateOptions(), diagnostics));
      else
        pass->run(module, context);
    });
    // A promoted hint stops tabulation before its long work.
    ok &= !pass->isTabulation() || module.formulas.empty();
    if (ok && options.afterStep)
      options.afterStep(pass->name, module);
    // Verifying takes as long as a pass, so it is for those who are looking at the passes.
    return ok && (!(options.passes || options.afterStep) || analysis::verify(module, diagnostics));
  });
}

/// The greatest finite cost of a function on two or more variables, as far as ranges tell.
static double linkingCostOf(const ir::Module &module) {
  double greatest = 0;
  for (const ir::Formula &formula : module.formulas)
    if (formula.params.size() > 1)
      greatest = std::max(greatest, analysis::FormulaRanges(formula)[formula.root()].hi);
  for (const ir::Table &table : module.tables)
    if (table.arity() > 1 && !module.forbids(table.maxCost()))
      greatest = std::max(greatest, static_cast<double>(table.maxCost()));
  return module.ub ? std::min(greatest, static_cast<double>(*module.ub)) : greatest;
}

bool Compilation::transform() {
  while (!module.priorities.empty()) {
    if (const Origin source = module.priorities.front().source;
        !analysis::weighNextPriority(module)) {
      diagnostics.error(source,
                        "as one weighted objective, these priorities do not fit 64 bits, or "
                        "a term not 2^53; 'cpc-sol --solve' takes them one at a time");
      return false;
    }
  }
  if (options.knownCost)
    module.ub = std::min(*options.knownCost, module.ub.value_or(INT64_MAX));
  if (options.keep != passes::Keep::Solutions &&
      (options.passes || options.level >= passes::reformulationLevel))
    module.legend.costs = ir::Legend::Costs::AtLeast;
  options.solver = options.solver.copingWith([&] { return linkingCostOf(module); });
  if (options.passes)
    return runPasses(passes::passesNamed(*options.passes, module));
  const bool ok = runPasses(passes::passesBeforeTabulation(options.level, module));
  module.reformulated |= options.level >= passes::reformulationLevel;
  return ok;
}

bool Compilation::prepare(Product product) {
  writesCfn = product == Product::Cfn;
  writesTables = writesCfn || product == Product::Wcsp;
  // The passes begin by lowering priorities, definitions and named conditions, which the text is to
  // keep. Only those who ask for -O3 want to see what becomes of the last two.
  const bool hasStructure =
      !module.definitions.empty() || llvm::any_of(module.formulas, ir::hasNamedCondition);
  const bool staysAsRead =
      !options.passes &&
      (product == Product::Structure ||
       (product == Product::Ir && (!module.priorities.empty() ||
                                   (hasStructure && options.level < passes::reformulationLevel))));
  if (!staysAsRead && !transform())
    return false;
  if (product == Product::Ir)
    return step("print", [&] { text = backend::printIr(module); }) && !failed();
  if (product == Product::Structure)
    return step("print", [&] { text = backend::printStructure(module, sources); }) && !failed();
  if (product == Product::Llvm)
    return runPasses(passes::passesThatLeavePlainFormulas()) &&
           step("print", [&] { text = printKernels(module, tabulateOptions()); }) && !failed();

  passes::PassList rest =
      options.passes ? passes::passesBeforeTabulation(0, module) : passes::PassList();
  rest.append(passes::passesFromTabulation(options.passes ? 0 : options.level));
  const auto format = product == Product::Cfn ? backend::Format::Cfn : backend::Format::Wcsp;
  return runPasses(rest) &&
         step("lay-out",
              [&] { layout = backend::layOut(module, format, options.solver, diagnostics); }) &&
         !failed();
}

void Compilation::write(Sink &sink, bool countBytes) {
  step("write", [&] {
    statistics.bytesByFunction.assign(countBytes ? module.functions.size() : 0, 0);
    if (layout)
      backend::write(*layout, sink,
                     {options.threads, options.progress, statistics.bytesByFunction});
    else
      sink.write(text);
  });
}

bool Compilation::compileTo(StringRef path, Product product, bool countBytes) {
  if (!read())
    return false;
  // Opened before the long part, so that a bad path fails at once.
  auto file = openOutput(path, paths);
  if (!file) {
    diagnostics.error(file.takeError());
    return false;
  }
  if (!prepare(product))
    return false;
  const std::unique_ptr<Sink> sink =
      compressInto(std::move(*file), options.compression.value_or(compressionOfPath(path)));
  write(*sink, countBytes);
  return step("commit", [&] {
    if (llvm::Error error = sink->commit())
      diagnostics.error(std::move(error));
  });
}

std::vector<RenderedDiagnostic> Compilation::takeDiagnostics() {
  return render(std::exchange(diagnostics, {}));
}

std::vector<RenderedDiagnostic> Compilation::render(const Diagnostics &some) const {
  return cpc::render(some, sources, options.style, [&](uint32_t binding) {
    return module.constants->bindings.describe(binding);
  });
}

} // namespace cpc::driver
