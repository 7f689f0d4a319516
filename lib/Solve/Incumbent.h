// The best solution so far, and the best bound. It is for the thread that runs the race.
#pragma once

#include "cpc/Solve/Race.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::solve {

class Engine;

class Incumbent {
public:
  Incumbent(const ir::Module &module, const RaceOptions &options, const Timer &clock)
      : module(module), clock(clock), options(options) {}

  /// Costs `assignment` from the source, and keeps it if it is a solution and the best so far.
  bool offer(solution::Assignment assignment, Finder finder);
  /// For a bound that follows from the source alone.
  void raiseBound(Bound other) { raise(known, other); }
  /// For one that rests on what an engine has made of the model, or on its word.
  void claimBound(const Engine &engine, Bound other) { raise(claims[&engine], other); }
  void note(Event::Kind kind, Finder finder, ir::Cost value = 0) {
    events.push_back({clock.seconds(), kind, finder, value});
  }

  /// A solution costs less than it has claimed. From then on, none of its claims counts.
  bool hasRefuted(const Engine &engine) const {
    return cost && *cost < claims.lookup(&engine).cost;
  }
  /// The best that counts.
  Bound bound() const;
  bool isProved() const { return cost == bound().cost; }

  const ir::Module &module;
  const Timer &clock;
  std::optional<ir::Cost> cost;
  solution::Assignment best;
  double foundAt = 0;
  Finder foundBy = {};
  /// How long the last offer took to cost.
  double costingSeconds = 0;
  std::vector<Event> events;

private:
  void raise(Bound &own, Bound other);

  const RaceOptions &options;
  Bound known;
  llvm::MapVector<const Engine *, Bound> claims;
};

} // namespace cpc::solve
