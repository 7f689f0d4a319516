#include "Cp/Splice.h"

#include "Model/Units.h"
#include "cpc/Support/HugePages.h"
#include "cpc/Support/Parallel.h"

namespace cpc::frontend {
namespace {

std::vector<Parts> expandAll(const Model &model, const Outline &outline, ArrayRef<uint32_t> lines,
                             Diagnostics &diagnostics) {
  // Many statements keep the threads busy as they are.
  constexpr size_t maxSharedStatements = 50;
  constexpr unsigned maxParts = 16;
  const unsigned threads = model.input.threads;
  const unsigned parts = lines.size() <= maxSharedStatements ? std::min(threads, maxParts) : 1;
  std::vector<Parts> statements(lines.size());
  for (Parts &statement : statements)
    statement.resize(parts);
  const auto expand = [&](size_t number, unsigned part, Diagnostics &own) {
    const FunctionLine &line = outline.functions[lines[number]];
    const Portion portion(part, static_cast<unsigned>(statements[number].size()));
    attempt(own, [&] {
      statements[number][part] =
          expandStatement(line.text, line.kind, line.visible(), model, portion, own);
    });
  };
  std::vector<char> hasMessages(lines.size() * parts);
  parallelFor(threads, hasMessages.size(), [&](size_t task, unsigned) {
    Diagnostics own;
    expand(task / parts, task % parts, own);
    hasMessages[task] =
        own.kept().empty() && statements[task / parts][task % parts].statement.data() ? 0 : 1;
  });

  // A message must be about the first binding that has it, so such a statement is expanded again.
  for (const auto &[number, statement] : llvm::enumerate(statements)) {
    uint64_t spent = 0;
    for (const Expansion &part : statement)
      spent += part.spent;
    if (diagnostics.isFull(Severity::Error) ||
        (spent <= model.input.limits.bindings &&
         !llvm::is_contained(ArrayRef(hasMessages).slice(number * parts, parts), 1)))
      continue;
    statement.clear();
    statement.emplace_back();
    expand(number, 0, diagnostics);
  }
  return statements;
}

/// Returns the keyword of the first objective.
Span settleSense(ArrayRef<Parts> statements, ir::Objective &objective) {
  Span first;
  for (const Parts &parts : statements) {
    const Expansion &expansion = parts.front();
    if (expansion.sense && objective.sense && objective.sense != expansion.sense)
      fail(expansion.keyword,
           "a model has one sense; negate this objective, and use the other word",
           Note{first, "the first objective is here"});
    if (expansion.sense && !objective.sense)
      std::tie(first, objective.sense) = std::pair(expansion.keyword, expansion.sense);
  }
  return first;
}

/// An objective may be negative, so with one, a negative UB is a bound too.
void settleBound(int64_t ub, Span keyword, ir::Module &module) {
  if (module.objective.maximizes())
    fail(keyword,
         "the header's UB bounds what is minimised; remove it, and say 'hard(... >= bound)'",
         Note{module.header, "the header is here"});
  ir::Cost bound = 0;
  module.ub = __builtin_sub_overflow(ub, module.objective.offset, &bound)
                  ? INT64_MAX
                  : std::max<ir::Cost>(bound, 0);
}

/// Takes the functions of one part, batch by batch.
class PartReader {
public:
  PartReader(Expansion &part, ir::FormulaSet &formulas, ir::Module &module)
      : part(&part), formulas(&formulas), module(&module), batches(part.batches),
        word(part.words.begin()), firstGlobal(static_cast<uint32_t>(module.globals.size())),
        shift(module.constants->bindings.append(std::move(part.bindings))) {
    for (const ir::Formula &formula : part.formulas)
      bodies.emplace_back(notYetUsed, formula.offset);
    std::ranges::move(part.globals, std::back_inserter(module.globals));
  }

  uint64_t nextBatch() const { return batches.empty() ? UINT64_MAX : batches.front().first; }

  void takeBatch(std::vector<ir::Function> &functions) {
    ir::Cost &offset = module->objective.offset;
    for (size_t left = batches.front().second; left > 0; --left) {
      const uint32_t body = *word++;
      const uint32_t binding = *word++;
      const bool isGlobal = (body & Expansion::globalBit) != 0;
      // Numbered by their first use, they need no further pass over all functions.
      if (!isGlobal && bodies[body].first == notYetUsed)
        bodies[body].first = formulas->intern(std::move(part->formulas[body]));
      ir::Function &function = functions.emplace_back();
      function.kind = isGlobal ? ir::BodyKind::Global : ir::BodyKind::Formula;
      function.body = isGlobal ? firstGlobal + (body & ~Expansion::globalBit) : bodies[body].first;
      function.source = {part->statement,
                         binding == ir::Bindings::none ? binding : binding + shift};
      for (uint32_t arity = *word++; arity > 0; --arity)
        function.scope.push_back(*word++);
      offset += isGlobal ? 0 : bodies[body].second;
      if (offset < -ir::solverMaxCost)
        fail(part->keyword, "this objective spans more than toulbar2's costs; scale it down");
    }
    batches = batches.drop_front();
  }

private:
  static constexpr uint32_t notYetUsed = UINT32_MAX;

  Expansion *part;
  ir::FormulaSet *formulas;
  ir::Module *module;
  ArrayRef<std::pair<uint64_t, size_t>> batches;
  std::deque<uint32_t>::const_iterator word;
  /// For each formula, its number in the module, and its offset.
  std::vector<std::pair<uint32_t, ir::Cost>> bodies;
  uint32_t firstGlobal;
  uint32_t shift;
};

void splice(MutableArrayRef<Parts> statements, ArrayRef<uint32_t> lines, ir::Module &module,
            unsigned threads) {
  size_t count = module.functions.size();
  for (const Parts &parts : statements)
    for (const Expansion &part : parts)
      for (const auto &[batch, size] : part.batches)
        count += size;
  std::vector<ir::Function> functions;
  reserveOnHugePages(functions, count);
  touchPages(functions.data(), count * sizeof(ir::Function), threads);
  // Equal formulas become one, so that the module does not depend on the number of parts. Those
  // that a model shares by number stay apart.
  ir::FormulaSet formulas;
  std::vector<uint32_t> bodies;
  for (ir::Formula &formula : module.formulas)
    bodies.push_back(formula.shared ? formulas.add(std::move(formula))
                                    : formulas.intern(std::move(formula)));
  for (const auto &[line, function] : llvm::enumerate(module.functions)) {
    if (lines.empty() || lines.front() != line) {
      function.body =
          function.kind == ir::BodyKind::Formula ? bodies[function.body] : function.body;
      functions.push_back(std::move(function));
      continue;
    }
    std::vector<PartReader> readers;
    for (Expansion &part : statements.front())
      readers.emplace_back(part, formulas, module);
    const auto earliest = [&] {
      return std::ranges::min_element(readers, {}, &PartReader::nextBatch);
    };
    for (auto next = earliest(); next->nextBatch() != UINT64_MAX; next = earliest())
      next->takeBatch(functions);
    statements.front().clear();
    statements = statements.drop_front();
    lines = lines.drop_front();
  }
  module.functions = std::move(functions);
  module.formulas = formulas.take();
}

} // namespace

void spliceStatements(Model &model, const Outline &outline, ArrayRef<uint32_t> lines,
                      Diagnostics &diagnostics) {
  if (lines.empty())
    return;
  std::vector<Parts> statements = expandAll(model, outline, lines, diagnostics);
  attempt(diagnostics, [&] {
    const Span keyword = settleSense(statements, model.module.objective);
    if (!diagnostics.hasErrors())
      settleUnits(statements, model, diagnostics);
    if (!diagnostics.hasErrors())
      splice(statements, lines, model.module, model.input.threads);
    if (outline.ub && model.module.objective.sense)
      settleBound(*outline.ub * model.module.objective.divisor, keyword, model.module);
  });
}

} // namespace cpc::frontend
