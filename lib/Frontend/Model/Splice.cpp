#include "Model/Splice.h"

namespace cpc::frontend {

static void settleObjective(const Expansions &expansions, std::optional<int64_t> ub,
                            ir::Module &module) {
  ir::Objective &objective = module.objective;
  Span first;
  for (const auto &[line, expansion] : expansions) {
    if (!expansion.sense)
      continue;
    if (objective.sense && objective.sense != expansion.sense)
      fail(expansion.keyword,
           "a model has one sense; negate this objective, and use the other word",
           Note{first, "the first objective is here"});
    first = objective.sense ? first : expansion.keyword;
    objective.sense = expansion.sense;
    for (const ir::Function &function : expansion.functions)
      if (__builtin_add_overflow(objective.offset, expansion.formulas[function.body].offset,
                                 &objective.offset) ||
          objective.offset < -ir::solverMaxCost)
        fail(expansion.keyword, "this objective spans more than toulbar2's costs; scale it down");
  }
  if (!objective.sense || !ub)
    return;
  if (objective.maximizes())
    fail(first, "the header's UB bounds what is minimised; remove it, and say 'hard(... >= bound)'",
         Note{module.header, "the header is here"});
  // An objective may be negative, so here a negative UB is one too.
  ir::Cost bound = 0;
  module.ub = __builtin_sub_overflow(*ub, objective.offset, &bound) ? INT64_MAX
                                                                    : std::max<ir::Cost>(bound, 0);
}

void spliceExpansions(Expansions &expansions, std::optional<int64_t> ub, ir::Module &module) {
  if (expansions.empty())
    return;
  settleObjective(expansions, ub, module);
  size_t count = module.functions.size();
  for (const auto &[line, expansion] : expansions)
    count += expansion.functions.size();
  std::vector<ir::Function> functions;
  reserveOnHugePages(functions, count);
  for (const auto &[line, standIn] : llvm::enumerate(module.functions)) {
    const auto found = expansions.find(line);
    if (found == expansions.end()) {
      functions.push_back(std::move(standIn));
      continue;
    }
    Expansion expansion = std::move(found->second);
    const uint32_t shift = module.constants->bindings.append(expansion.bindings);
    for (ir::Function &function : expansion.functions) {
      function.body += static_cast<uint32_t>(
          function.kind == ir::BodyKind::Formula ? module.formulas.size() : module.globals.size());
      function.source.binding += function.source.binding == ir::Bindings::none ? 0 : shift;
      functions.push_back(std::move(function));
    }
    std::ranges::move(expansion.formulas, std::back_inserter(module.formulas));
    std::ranges::move(expansion.globals, std::back_inserter(module.globals));
  }
  module.functions = std::move(functions);
}

} // namespace cpc::frontend
