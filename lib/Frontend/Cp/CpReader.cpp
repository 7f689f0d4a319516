// A cp model: its outline first, then formulas and tables on all threads, then in order the few
// lines that depend on others, and last its loops and objectives.
#include "Common/GlobalParser.h"
#include "Cp/LineCache.h"
#include "Cp/Outline.h"
#include "Cp/Pins.h"
#include "Cp/Reuses.h"
#include "Cp/Splice.h"
#include "Formulas/FormulaPool.h"
#include "Model/GlobalLine.h"
#include "Syntax/ExpressionParser.h"
#include "cpc/Analysis/Hints.h"
#include "cpc/Support/Parallel.h"

#include <deque>

namespace cpc::frontend {
namespace {

class CpReader {
public:
  CpReader(Model &model, const Outline &outline, Diagnostics &diagnostics)
      : model(model), outline(outline), module(model.module), diagnostics(diagnostics) {}

  void read() {
    reserveOnHugePages(module.functions, outline.functions.size());
    touchPages(module.functions.data(), outline.functions.size() * sizeof(ir::Function),
               model.input.threads);
    module.functions.resize(outline.functions.size());
    readIndependentLines();
    if (outline.ub >= 0)
      module.ub = outline.ub;
    std::vector<uint32_t> statements;
    for (const auto &[index, line] :
         llvm::enumerate(model.isExtended ? ArrayRef(outline.functions) : std::nullopt))
      if (line.kind >= LineKind::Loop || line.kind == LineKind::Global)
        statements.push_back(static_cast<uint32_t>(index));
    readDependentLines();
    spliceStatements(model, outline, statements, diagnostics);
  }

private:
  struct alignas(128) Worker {
    explicit Worker(const Model &model)
        : expander(model, model.input.limits, diagnostics), cache(model) {}

    Diagnostics diagnostics;
    Tree tree;
    Expander expander;
    FormulaPool formulas;
    LineCache cache;
    /// The lines whose `body` is an index into `formulas`.
    std::vector<uint32_t> lines;
    /// For each of `formulas`, the first of them.
    std::vector<uint32_t> firstLines;
  };

  void readIndependentLines() {
    constexpr double bytesPerThread = 50'000;
    const unsigned threads =
        threadsFor(static_cast<double>(outline.bytes), bytesPerThread, model.input.threads);
    std::deque<Worker> workers;
    while (workers.size() < threads)
      workers.emplace_back(model);
    for (size_t index = 0; module.tables.size() < outline.tables.size(); ++index)
      if (const FunctionLine &line = outline.functions[index]; line.kind == LineKind::Table)
        module.functions[index] = module.addBody(ir::Table::constant({}, 0), {}, line.text);

    parallelFor(threads, outline.functions.size(), [&](size_t index, unsigned number) {
      Worker &worker = workers[number];
      // Nothing more would be shown, and a line past a limit takes a while to refuse.
      if (!worker.diagnostics.isFull(Severity::Error))
        attempt(worker.diagnostics, [&] { readIndependentLine(index, worker); });
    });

    for (Worker &worker : workers)
      diagnostics.merge(worker.diagnostics);
    mergeFormulas(workers);
  }

  /// Which worker met a formula first is chance, and this numbers them by their first use.
  void mergeFormulas(std::deque<Worker> &workers) {
    std::vector<std::vector<ir::Formula>> own;
    std::vector<std::vector<uint32_t>> bodies;
    // A line, a worker, and the number that it gave the line's formula.
    std::vector<std::array<uint32_t, 3>> firstUses;
    for (auto [number, worker] : llvm::enumerate(workers)) {
      bodies.emplace_back(own.emplace_back(worker.formulas.take()).size());
      for (const auto [body, line] : llvm::enumerate(worker.firstLines))
        firstUses.push_back({line, static_cast<uint32_t>(number), static_cast<uint32_t>(body)});
    }
    llvm::sort(firstUses);
    ir::FormulaSet formulas;
    for (const auto [line, number, body] : firstUses)
      bodies[number][body] =
          formulas.intern(std::move(own[number][body]), workers[number].formulas.hashOf(body));
    module.formulas = formulas.take();

    constexpr double linesPerThread = 20'000;
    parallelFor(threadsFor(static_cast<double>(module.functions.size()), linesPerThread,
                           model.input.threads),
                workers.size(), [&](size_t number, unsigned) {
                  for (const uint32_t line : workers[number].lines)
                    module.functions[line].body = bodies[number][module.functions[line].body];
                });
  }

  void readIndependentLine(size_t index, Worker &worker) {
    const FunctionLine &line = outline.functions[index];
    ir::Function &function = module.functions[index];
    if (line.kind == LineKind::Formula) {
      const auto known = model.isExtended
                             ? std::nullopt
                             : worker.cache.find(line.text, line.variables, function.scope);
      function.body = known ? *known : readFormula(line, function.scope, worker);
      function.source = line.text;
      worker.lines.push_back(static_cast<uint32_t>(index));
      if (function.body == worker.firstLines.size())
        worker.firstLines.push_back(static_cast<uint32_t>(index));
    } else if (line.kind == LineKind::Table) {
      const ir::Scope columns =
          worker.expander.resolveAll(splitAfterNames(line.text).names, line.visible());
      module.tables[function.body] = parseTable(outline.tables[function.body], columns, module,
                                                function.scope, worker.diagnostics);
    }
  }

  static uint32_t readFormula(const FunctionLine &line, ir::Scope &scope, Worker &worker) {
    const auto messages = [&] {
      return worker.diagnostics.count(Severity::Hint) + worker.diagnostics.count(Severity::Warning);
    };
    const size_t before = messages();
    worker.tree.clear();
    const ExprId root = parseExpression(line.text, worker.tree, worker.diagnostics);
    const uint32_t body = worker.formulas.intern(
        worker.expander.builder, worker.expander.buildFormula(worker.tree, root, line.visible()));
    scope = worker.expander.builder.scope();
    if (messages() == before && worker.tree.isPlain)
      worker.cache.remember(body, scope);
    return body;
  }

  void readDependentLines() {
    // Its own list, so that errors further down cannot have filled it.
    Diagnostics own;
    Expander expander(model, model.input.limits, own);
    Reuses shared(module, expander, model.input.definedBy, own);
    for (size_t index = 0; index < outline.functions.size(); ++index) {
      const FunctionLine &line = outline.functions[index];
      if (line.kind == LineKind::Formula)
        continue;
      attempt(own, [&] {
        if (line.kind == LineKind::SharedFormula)
          module.functions[index] = shared.define(line.text, line.visible());
        else if (line.kind == LineKind::Reuse)
          module.functions[index] = shared.reuse(line.text, line.visible());
        else if (line.kind == LineKind::Global && !model.isExtended)
          module.functions[index] = readGlobal(line, own);
      });
    }
    diagnostics.merge(own);
  }

  ir::Function readGlobal(const FunctionLine &line, Diagnostics &own) {
    auto [names, rest] = splitAfterNames(line.text);
    ir::Scope scope = model.symbols.resolveAll(names, line.variables, own);
    takeWord(rest); // The -1.
    const Span keyword = takeWord(rest);
    ir::Global global = parseGlobal(keyword, rest, scope, module, Dialect::Cp);
    if (global.kind() == ir::GlobalKind::Opaque)
      warnOfOpaque(keyword, scope, model,
                   [&](Span place, const Twine &message) { own.warning(place, message); });
    return module.addBody(std::move(global), std::move(scope), line.text);
  }

  Model &model;
  const Outline &outline;
  ir::Module &module;
  Diagnostics &diagnostics;
};

} // namespace

ir::Module readCp(const CpInput &input, Diagnostics &diagnostics) {
  const size_t errors = diagnostics.count(Severity::Error);
  Model model(input, diagnostics);
  if (const auto outline = readOutline(model, diagnostics)) {
    CpReader(model, *outline, diagnostics).read();
    if (diagnostics.count(Severity::Error) == errors) {
      addPinFunctions(model);
      model.module.removeUnusedBodies();
      analysis::hintAtSigns(model.module, diagnostics);
    }
  }
  return std::move(model.module);
}

} // namespace cpc::frontend
