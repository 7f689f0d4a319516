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
  if (options.keep)
    options.keep(best, *cost);
  events.push_back({foundAt, Event::Kind::Solution, finder, *cost});
  return true;
}

} // namespace cpc::solve
