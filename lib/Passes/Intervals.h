// What the passes that make interval variables share.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::passes {

/// Consecutive indices with one cost, which is not 0.
struct Run {
  uint32_t first;
  uint32_t last;
  ir::Cost cost;
};

/// Each run becomes a function, so a cost with more of them is better off as a table.
constexpr size_t maxRuns = 10'000;

/// Adds the indices from `first` to `last`, which follow all of `runs`.
void appendRun(std::vector<Run> &runs, Run run);

/// Adds a variable whose one value is the least of `id`, and which is stored as `id` is. Keywords
/// take two variables, and this is how they speak of one.
ir::VariableId addOrigin(ir::Module &module, ir::VariableId id);

/// Appends the `disj` keywords that give `id` the costs of `runs`.
void penaliseRuns(ir::Module &module, ir::VariableId id, ArrayRef<Run> runs, Span source,
                  std::vector<ir::Function> &out);

} // namespace cpc::passes
