#include "Cp/Splice.h"

#include "Model/Costs/Units.h"
#include "cpc/Analysis/Verifier.h"
#include "cpc/Support/HugePages.h"

namespace cpc::frontend {
namespace {

/// Returns the keyword of the first objective.
Span settleSense(ArrayRef<Parts> passages, ir::Objective &objective) {
  Span first;
  for (const Parts &parts : passages) {
    const Expansion &expansion = parts.front();
    if (expansion.sense && objective.sense && objective.sense != expansion.sense)
      fail(expansion.keyword,
           "a model has one sense; negate this objective, and use the other word, or start it with "
           "'then' to let it only break ties",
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
  const __int128 bound = (__int128{ub} * module.objective.divisor) - module.objective.offset;
  module.ub = static_cast<ir::Cost>(std::clamp<__int128>(bound, 0, INT64_MAX));
}

/// Takes the functions of one part, batch by batch.
class PartReader {
public:
  PartReader(Expansion &part, ir::FormulaSet &formulas, ir::Module &module)
      : part(&part), formulas(&formulas), module(&module), batches(part.batches),
        bodies(part.formulas.size(), notYetUsed),
        firstTable(static_cast<uint32_t>(module.tables.size())),
        firstGlobal(static_cast<uint32_t>(module.globals.size())),
        shift(module.constants->bindings.append(std::move(part.bindings))) {
    std::ranges::move(part.tables, std::back_inserter(module.tables));
    std::ranges::move(part.globals, std::back_inserter(module.globals));
  }

  uint64_t nextBatch() const { return batches.empty() ? UINT64_MAX : batches.front().first; }

  void takeBatch() {
    for (size_t left = batches.front().second; left > 0; --left) {
      ir::Function &function = module->functions.emplace_back(std::move(part->functions.front()));
      part->functions.pop_front();
      function.source.binding += function.source.binding == ir::Bindings::none ? 0 : shift;
      if (function.kind == ir::BodyKind::Formula)
        function.body = takeFormula(function.body);
      else
        function.body += function.kind == ir::BodyKind::Table ? firstTable : firstGlobal;
    }
    batches = batches.drop_front();
  }

private:
  static constexpr uint32_t notYetUsed = UINT32_MAX;

  /// Equal formulas become one, and are numbered by their first use. So the module does not depend
  /// on the number of parts.
  uint32_t takeFormula(uint32_t own) {
    if (bodies[own] == notYetUsed) {
      const uint64_t hash = hashOf(part->formulas[own], part->groups[own]);
      bodies[own] = formulas->intern(std::move(part->formulas[own]), hash);
    }
    module->objective.offset += part->sense ? (*formulas)[bodies[own]].offset : 0;
    if (module->objective.offset < -ir::solverMaxCost)
      fail(part->keyword, "this objective spans more than toulbar2's costs; scale it down");
    return bodies[own];
  }

  Expansion *part;
  ir::FormulaSet *formulas;
  ir::Module *module;
  ArrayRef<std::pair<uint64_t, size_t>> batches;
  /// For each formula, its number in the module.
  std::vector<uint32_t> bodies;
  uint32_t firstTable;
  uint32_t firstGlobal;
  uint32_t shift;
};

void splice(MutableArrayRef<Parts> passages, ir::Module &module, unsigned threads) {
  size_t count = 0;
  for (const Parts &parts : passages)
    for (const Expansion &part : parts)
      count += part.functions.size();
  reserveOnHugePages(module.functions, count);
  touchPages(module.functions.data(), count * sizeof(ir::Function), threads);
  ir::FormulaSet formulas;
  for (Parts &parts : passages) {
    std::vector<PartReader> readers;
    for (Expansion &part : parts)
      readers.emplace_back(part, formulas, module);
    const auto earliest = [&] {
      return std::ranges::min_element(readers, {}, &PartReader::nextBatch);
    };
    for (auto next = earliest(); next->nextBatch() != UINT64_MAX; next = earliest())
      next->takeBatch();
    parts.clear();
  }
  module.formulas = formulas.take();
}

/// Returns the keyword of the first objective.
Span spliceLevel(MutableArrayRef<Parts> passages, ir::Module &module, unsigned threads,
                 Diagnostics &diagnostics) {
  const Span keyword = settleSense(passages, module.objective);
  if (!diagnostics.hasErrors())
    settleUnits(passages, module, threads, diagnostics);
  if (!diagnostics.hasErrors())
    splice(passages, module, threads);
  return keyword;
}

/// The passages of each priority. An objective line belongs to the last `then` above it, and all
/// other lines to the first.
SmallVector<SmallVector<Parts, 0>, 1> levelsOf(MutableArrayRef<Parts> passages) {
  SmallVector<SmallVector<Parts, 0>, 1> levels(1);
  for (Parts &parts : passages) {
    const Expansion &first = parts.front();
    if (first.startsPriority && levels.front().empty())
      fail(firstNameOf(first.statement),
           "'then' breaks the ties of the objective or the costs above it, and there are none");
    if (first.startsPriority)
      levels.emplace_back();
    (first.sense ? levels.back() : levels.front()).push_back(std::move(parts));
  }
  return levels;
}

/// What the terms of `level` forbid, the module must: their indices' conditions, and infinite
/// costs.
void addPriority(ir::Module level, Span source, ir::Module &module) {
  std::vector<std::optional<uint32_t>> conditions;
  for (const ir::Formula &formula : level.formulas) {
    ir::Formula condition = formula;
    const bool mayBeInfinite = analysis::FormulaRanges(formula)[formula.root()].hi == ir::infinity;
    if (mayBeInfinite)
      replaceRoot(condition, [&](ir::Builder &builder) {
        const ir::NodeId isFinite =
            builder.make(ir::Op::Ne, formula.root(), builder.constant(ir::infinity));
        const ir::NodeId zero = builder.constant(0);
        return builder.make(ir::Op::Select, isFinite, zero, builder.constant(ir::forbidden));
      });
    condition.offset = 0;
    conditions.push_back(ir::hardConditionOf(condition)
                             ? std::optional(module.addBody(std::move(condition), {}, {}).body)
                             : std::nullopt);
  }
  for (const ir::Function &term : level.functions)
    if (const auto condition = conditions[term.body])
      module.functions.push_back({ir::BodyKind::Formula, *condition, term.scope, term.source});
  std::erase_if(level.functions, [&](const ir::Function &term) {
    return ir::hardConditionOf(level.formulas[term.body]).has_value();
  });
  level.removeUnusedBodies();
  module.priorities.push_back(
      {level.objective, std::move(level.formulas), std::move(level.functions), source});
}

} // namespace

void splicePassages(MutableArrayRef<Parts> passages, std::optional<int64_t> ub, Model &model,
                    Diagnostics &diagnostics) {
  ir::Module &module = model.module;
  const unsigned threads = model.input.threads;
  SmallVector<SmallVector<Parts, 0>, 1> levels = levelsOf(passages);
  const Span keyword = spliceLevel(levels.front(), module, threads, diagnostics);
  if (ub && module.objective.sense)
    settleBound(*ub, keyword, module);
  for (SmallVector<Parts, 0> &own : llvm::drop_begin(levels)) {
    const Span source = own.front().front().statement;
    ir::Module level;
    level.constants = module.constants;
    level.objective.decimals = module.objective.decimals;
    spliceLevel(own, level, threads, diagnostics);
    addPriority(std::move(level), source, module);
  }
  analysis::checkPriorities(module, diagnostics);
}

} // namespace cpc::frontend
