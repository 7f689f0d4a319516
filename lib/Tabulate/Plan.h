// Decides how one formula is enumerated: the loops, the stages, the guards and the engine.
#pragma once

#include "Estimate.h"
#include "cpc/Tabulate/Tabulate.h"

namespace cpc::tabulate {

struct Plan {
  std::vector<Axis> axes;
  jit::Program program;
  Estimate estimate;
  /// The plan finds the tuples with another cost than this. Without it, it gives every cost.
  std::optional<ir::Cost> background;
  /// The stages for the JIT. The others are interpreted.
  std::vector<size_t> compiledStages = {};
  /// On one thread: running, and compiling first.
  double seconds = 0;
  double compileSeconds = 0;

  /// Whether the rows come in tuple order.
  bool isOrdered() const;
};

struct Task {
  const ir::Formula &formula;
  std::optional<ir::Cost> ub;
  const Options &options;
};

/// A plan that computes the cost of every tuple.
Plan planEveryCost(const Task &task);

/// A plan that finds the tuples whose cost is not `background`.
Plan planSearch(const Task &task, ir::Cost background);

/// A plan that finds the tuples whose result is not a cost.
Plan planSearchForInvalid(const Task &task);

/// The bytes that planEveryCost needs for each tuple.
unsigned costWidth(const Task &task);

} // namespace cpc::tabulate
