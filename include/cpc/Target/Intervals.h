// toulbar2's interval variables hold only their bounds, so they may be huge. They take only the
// arithmetic keywords, and have faults in both versions.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::target {

/// From this many values, keywords on intervals solve faster than binary tables.
constexpr uint32_t wideDomain = 128;

/// Consecutive indices with one cost, which is not 0.
struct Run {
  uint32_t first;
  uint32_t last;
  ir::Cost cost;
};

/// Each run becomes a function, so a cost with more of them is better off as a table.
constexpr size_t maxRuns = 10'000;

/// Adds `run`, which follows all of `runs`, unless it costs 0.
void appendRun(std::vector<Run> &runs, Run run);

/// Nothing, unless the unary `table` has one cost besides 0, in few runs.
std::optional<std::vector<Run>> penaltyRuns(const ir::Table &table);

/// Appends the `disj` keywords that give `id` the costs of `runs`.
void penaliseRuns(ir::Module &module, ir::VariableId id, ArrayRef<Run> runs, Origin source,
                  std::vector<ir::Function> &out);

/// Restates the functions on the variables that have just become intervals, so that the solver
/// gets them right. Their unary tables must have penaltyRuns.
void avoidIntervalFaults(ir::Module &module, const std::vector<bool> &isNewInterval);

} // namespace cpc::target
