#include "Reformulate/Decompose/Precedences.h"

#include "Reformulate/Intervals/Profile.h"
#include "cpc/IR/GlobalViews.h"

namespace cpc::passes {

void Precedences::findEdges() {
  edges.resize(module.variables.size());
  llvm::DenseMap<uint32_t, Keywords> byFormula;
  for (const ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Formula || function.scope.size() != 2 ||
        !module.hasOwnDomains(function))
      continue;
    const auto [entry, isNew] = byFormula.try_emplace(function.body);
    if (isNew)
      entry->second = asKeywords(module.formulas[function.body], module.ub).value_or(Keywords());
    for (const ir::Global &global : entry->second.globals) {
      const ir::GlobalKind kind = global.keyword->kind;
      if (kind != ir::GlobalKind::GreaterEqual && kind != ir::GlobalKind::LessEqual)
        continue;
      const auto [unused, constant, delta] = ir::Comparison::of(global);
      const bool rises = kind == ir::GlobalKind::GreaterEqual;
      edges[function.scope[rises ? 1 : 0]].emplace_back(function.scope[rises ? 0 : 1],
                                                        (rises ? constant : -constant) - delta);
    }
  }
}

Precedences::Gaps Precedences::gapsFrom(ir::VariableId start) const {
  // Every step is a sound inference, so stopping early only weakens the bounds. A model without a
  // solution would otherwise go round for ever.
  constexpr size_t maxSteps = 2000;
  Gaps gaps{{start, 0}};
  std::vector<ir::VariableId> queue{start};
  for (size_t next = 0; next < queue.size() && next < maxSteps; ++next) {
    const double reached = gaps.lookup(queue[next]);
    for (const auto &[later, gap] : edges[queue[next]]) {
      if (double &best = gaps.try_emplace(later, -ir::infinity).first->second;
          reached + gap > best) {
        best = reached + gap;
        queue.push_back(later);
      }
    }
  }
  return gaps;
}

double Precedences::leastGap(ir::VariableId earlier, ir::VariableId later) {
  if (edges.empty())
    findEdges();
  const auto [entry, isNew] = known.try_emplace(earlier);
  if (isNew)
    entry->second = gapsFrom(earlier);
  return entry->second.contains(later) ? entry->second.at(later) : -ir::infinity;
}

} // namespace cpc::passes
