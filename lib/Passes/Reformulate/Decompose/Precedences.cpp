#include "Reformulate/Decompose/Precedences.h"

#include "cpc/IR/GlobalViews.h"
#include "cpc/Structure/Structure.h"

namespace cpc::passes {

void Precedences::findEdges() {
  edges.resize(module.variables.size());
  const structure::Structure view(module, {});
  for (const auto [early, late, gap] : view.precedences)
    edges[early].emplace_back(late, gap);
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
