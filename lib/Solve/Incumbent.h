// The best solution so far, and the best bound. It is for the thread that runs the race.
#pragma once

#include "cpc/Solve/Race.h"

namespace cpc::solve {

class Incumbent {
public:
  Incumbent(const ir::Module &module, const RaceOptions &options, const Timer &clock)
      : module(module), clock(clock), options(options) {}

  /// Costs `assignment` from the source, and keeps it if it is a solution and the best so far.
  bool offer(solution::Assignment assignment, Finder finder);
  /// For a bound that follows from the source alone.
  void raiseBound(ir::Cost other) { known = std::max(known, other); }
  /// For one that rests on the compiled model, or on the solver's word.
  void claimBound(ir::Cost other) { claimed = std::max(claimed, other); }
  void note(Event::Kind kind, ir::Cost value = 0) {
    events.push_back({clock.seconds(), kind, Finder::Solver, value});
  }

  /// A solution costs less than was claimed. From then on, no claim counts.
  bool isClaimRefuted() const { return cost && *cost < claimed; }
  /// No solution costs less.
  ir::Cost bound() const {
    return std::min(std::max(known, isClaimRefuted() ? 0 : claimed), cost.value_or(INT64_MAX));
  }
  bool isProved() const { return cost == bound(); }

  const ir::Module &module;
  const Timer &clock;
  std::optional<ir::Cost> cost;
  solution::Assignment best;
  double foundAt = 0;
  /// How long the last offer took to cost.
  double costingSeconds = 0;
  std::vector<Event> events;

private:
  const RaceOptions &options;
  ir::Cost known = 0;
  ir::Cost claimed = 0;
};

} // namespace cpc::solve
