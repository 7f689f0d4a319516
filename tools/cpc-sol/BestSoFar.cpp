#include "BestSoFar.h"

namespace cpc::tools {

BestSoFar::BestSoFar(const ir::Module &module) : module(module) {
  if (!module.priorities.empty())
    copy = module.clone();
}

void BestSoFar::keep(const solution::Assignment &assignment, ir::Cost cost) {
  const std::scoped_lock lock(mutex);
  best = {assignment, cost};
}

void BestSoFar::keepBound(solve::Bound other) {
  const std::scoped_lock lock(mutex);
  bound = other;
}

solution::Answer BestSoFar::answer() {
  using solution::Verdict;
  const std::scoped_lock lock(mutex);
  if (!best)
    return {Verdict::Unknown,
            {},
            false,
            "the search found none in the time that it had",
            bound.cost,
            false,
            bound.finder.name};
  Diagnostics ignored;
  if (const auto own = copy ? solution::evaluate(*copy, best->assignment, ignored) : std::nullopt) {
    best->cost = own->total;
    best->later = own->later;
  }
  best->isOptimal = !copy && best->cost == bound.cost;
  return {best->isOptimal ? Verdict::Optimal : Verdict::Feasible,
          {*best},
          false,
          {},
          std::min(bound.cost, best->cost.value_or(0)),
          false,
          bound.finder.name};
}

} // namespace cpc::tools
