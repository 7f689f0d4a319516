#include "Incumbent.h"

namespace cpc::solve {

bool Incumbent::offer(solution::Assignment assignment, Finder finder) {
  const Timer timer;
  Diagnostics ignored;
  const auto evaluation = solution::evaluate(module, assignment, ignored);
  costingSeconds = timer.seconds();
  if (!evaluation || evaluation->unknown || module.forbids(evaluation->total) ||
      (cost && *cost <= evaluation->total))
    return false;
  cost = evaluation->total;
  best = std::move(assignment);
  foundAt = clock.seconds();
  foundBy = finder;
  if (options.keep)
    options.keep(best, *cost);
  events.push_back({foundAt, Event::Kind::Solution, finder, *cost});
  return true;
}

void Incumbent::raise(Bound &own, Bound other) {
  if (other.cost <= own.cost)
    return;
  const ir::Cost before = bound().cost;
  own = other;
  // The greatest cost stands for a proof that there is no solution.
  if (const ir::Cost now = bound().cost; now > before && now != INT64_MAX)
    note(Event::Kind::Bound, other.finder, now);
}

Bound Incumbent::bound() const {
  Bound greatest = known;
  for (const auto &[engine, claim] : claims)
    if (claim.cost > greatest.cost && !hasRefuted(*engine))
      greatest = claim;
  greatest.cost = std::min(greatest.cost, cost.value_or(INT64_MAX));
  return greatest;
}

} // namespace cpc::solve
