// The solutions of a log in terms of a model, each checked against the model's source.
#pragma once

#include "cpc/Solution/Assignment.h"
#include "cpc/Solution/SolverLog.h"

namespace cpc::solution {

enum class Verdict : uint8_t {
  Optimal,
  /// A solution, with no proof that it is the best.
  Feasible,
  /// Proved to have no solution.
  Infeasible,
  /// The solver stopped before it found one.
  Unknown,
  /// The log cannot be used; the diagnostics say why.
  Unreadable,
  /// The log does not fit the model; the diagnostics say where.
  Mismatch,
};

struct Solution {
  Assignment assignment;
  /// Nothing if neither the log nor cpc can tell.
  std::optional<ir::Cost> cost;
};

struct Answer {
  Verdict verdict;
  /// In the log's order. The verdict is on the last.
  std::vector<Solution> solutions = {};
  /// They are all that the problem has.
  bool isComplete = false;
};

/// `isVariableCount` says whether cpc can write that many variables for the model; it is asked only
/// about more than the model's own. Without `all`, only the last solution is read.
Answer interpret(const Source &source, const ir::Module &module, bool all,
                 function_ref<bool(size_t)> isVariableCount, Diagnostics &diagnostics);

} // namespace cpc::solution
