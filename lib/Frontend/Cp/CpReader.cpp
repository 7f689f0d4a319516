// A cp model: its outline first, then formulas and tables on all threads, then in order the few
// lines that depend on others.
#include "Common/GlobalParser.h"
#include "Cp/FormulaPool.h"
#include "Cp/Outline.h"
#include "Cp/Pins.h"
#include "Cp/SharedFormulas.h"
#include "Syntax/ExpressionParser.h"
#include "cpc/Analysis/Hints.h"
#include "cpc/Support/Parallel.h"

#include <deque>

namespace cpc::frontend {
namespace {

class CpReader {
public:
  CpReader(const CpInput &input, const Outline &outline, ir::Module &module, const Symbols &symbols,
           Diagnostics &diagnostics)
      : input(input), outline(outline), module(module), symbols(symbols), diagnostics(diagnostics),
        library(input.libraries, diagnostics) {}

  void read() {
    reserveOnHugePages(module.functions, outline.functions.size());
    module.functions.resize(outline.functions.size());
    readIndependentLines();
    readDependentLines();
  }

private:
  struct alignas(128) Worker {
    explicit Worker(const CpReader &reader)
        : elaborator(reader.module, reader.symbols, reader.library, reader.input.limits,
                     diagnostics) {}

    Diagnostics diagnostics;
    Tree tree;
    Elaborator elaborator;
    FormulaPool formulas;
    /// The lines whose `body` is an index into `formulas`.
    std::vector<uint32_t> lines;
  };

  void readIndependentLines() {
    constexpr double bytesPerThread = 50'000;
    const unsigned threads =
        threadsFor(static_cast<double>(outline.bytes), bytesPerThread, input.threads);
    std::deque<Worker> workers;
    while (workers.size() < threads)
      workers.emplace_back(*this);
    for (const auto [line, function] : llvm::zip_equal(outline.functions, module.functions))
      if (line.kind == LineKind::Table)
        function = module.addBody(ir::Table::constant({}, 0), {}, line.text);

    parallelFor(threads, outline.functions.size(), [&](size_t index, unsigned number) {
      Worker &worker = workers[number];
      // Nothing more would be shown, and a line past a limit takes a while to refuse.
      if (!worker.diagnostics.isFull(Severity::Error))
        attempt(worker.diagnostics, [&] { readIndependentLine(index, worker); });
    });

    ir::FormulaSet formulas;
    for (Worker &worker : workers) {
      diagnostics.merge(worker.diagnostics);
      std::vector<uint32_t> bodies;
      for (ir::Formula &formula : worker.formulas.take())
        bodies.push_back(formulas.intern(std::move(formula)));
      for (const uint32_t line : worker.lines)
        module.functions[line].body = bodies[module.functions[line].body];
    }
    module.formulas = formulas.take();
  }

  void readIndependentLine(size_t index, Worker &worker) {
    const FunctionLine &line = outline.functions[index];
    ir::Function &function = module.functions[index];
    if (line.kind == LineKind::Formula) {
      worker.tree.clear();
      const ExprId root = parseExpression(line.text, worker.tree, worker.diagnostics);
      function.body = worker.formulas.intern(
          worker.elaborator.builder,
          worker.elaborator.buildFormula(worker.tree, root, line.visibleVariables));
      function.scope = worker.elaborator.builder.scope();
      function.source = line.text;
      worker.lines.push_back(static_cast<uint32_t>(index));
    } else if (line.kind == LineKind::Table) {
      module.tables[function.body] =
          parseTable(outline.tables[function.body], module, symbols, line.visibleVariables,
                     function.scope, worker.diagnostics);
    }
  }

  void readDependentLines() {
    // Its own list, so that errors further down cannot have filled it.
    Diagnostics own;
    Elaborator elaborator(module, symbols, library, input.limits, own);
    SharedFormulas shared(module, symbols, elaborator, input.definedBy, own);
    for (size_t index = 0; index < outline.functions.size(); ++index) {
      const FunctionLine &line = outline.functions[index];
      attempt(own, [&] {
        if (line.kind == LineKind::SharedFormula)
          module.functions[index] = shared.define(line.text, line.visibleVariables);
        else if (line.kind == LineKind::Reuse)
          module.functions[index] = shared.reuse(line.text, line.visibleVariables);
        else if (line.kind == LineKind::Global)
          module.functions[index] = readGlobal(line, own);
      });
    }
    diagnostics.merge(own);
  }

  ir::Function readGlobal(const FunctionLine &line, Diagnostics &own) {
    auto [names, rest] = splitAfterNames(line.text);
    ir::Scope scope = symbols.resolveAll(names, line.visibleVariables, own);
    takeWord(rest); // The -1.
    const Span keyword = takeWord(rest);
    ir::Global global = parseGlobal(keyword, rest, scope, module, Dialect::Cp);
    if (global.kind() == ir::GlobalKind::Opaque)
      warnOfOpaque(keyword, scope, own);
    return module.addBody(std::move(global), std::move(scope), line.text);
  }

  void warnOfOpaque(Span keyword, ArrayRef<ir::VariableId> scope, Diagnostics &own) const {
    const auto *shifted = llvm::find_if(scope, [&](ir::VariableId id) {
      return !module.variables[id].domain->isRange() || module.variables[id].domain->min() != 0;
    });
    if (shifted != scope.end())
      own.warning(
          keyword,
          quote(keyword) +
              " is passed through as written, so toulbar2 sees value indices, but the domain of " +
              quote(module.variables[*shifted].name) + " is not 0..n-1");
    if (!module.ub)
      own.warning(keyword, quote(keyword) + " is passed through as written, so its costs do not "
                                            "count towards UB; give a UB in the header");
  }

  const CpInput &input;
  const Outline &outline;
  ir::Module &module;
  const Symbols &symbols;
  Diagnostics &diagnostics;
  Library library;
};

} // namespace

ir::Module readCp(const CpInput &input, Diagnostics &diagnostics) {
  ir::Module module;
  Symbols symbols(module);
  const size_t errors = diagnostics.count(Severity::Error);
  if (const auto outline = readOutline(input.model, input.limits, module, symbols, diagnostics)) {
    applyPins(input, module, symbols, diagnostics);
    CpReader(input, *outline, module, symbols, diagnostics).read();
    // Which worker met a formula first is chance, and this numbers them by their first use.
    if (diagnostics.count(Severity::Error) == errors) {
      module.removeUnusedBodies();
      analysis::hintAtSigns(module, diagnostics);
    }
  }
  return module;
}

} // namespace cpc::frontend
