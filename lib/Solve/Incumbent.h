// The best solution so far, and the best bound. It is for the thread that runs the race.
#pragma once

#include "cpc/Solve/Race.h"

namespace cpc::solve {

class Incumbent {
public:
  Incumbent(const ir::Module &module, const Timer &clock) : module(module), clock(clock) {}

  /// Costs `assignment` from the source, and keeps it if it is a solution and the best so far.
  bool offer(solution::Assignment assignment, Finder finder);
  void raiseBound(ir::Cost other) { bound = std::max(bound, other); }
  void note(Event::Kind kind, ir::Cost value = 0) {
    events.push_back({clock.seconds(), kind, Finder::Solver, value});
  }

  bool isProved() const { return cost && *cost <= bound; }

  const ir::Module &module;
  const Timer &clock;
  std::optional<ir::Cost> cost;
  solution::Assignment best;
  double foundAt = 0;
  /// No solution costs less.
  ir::Cost bound = 0;
  /// How long the last offer took to cost.
  double costingSeconds = 0;
  std::vector<Event> events;
};

} // namespace cpc::solve
