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
  /// The solver stopped before it found one, or searched only a part.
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
  bool isOptimal = false;
  /// As in Evaluation.
  std::vector<ir::Cost> later = {};
};

struct Answer {
  Verdict verdict;
  /// In the log's order. The verdict is on the last.
  std::vector<Solution> solutions = {};
  /// They are all that the problem has, or for `isRanking`, surely the best.
  bool isComplete = false;
  /// Where there is no solution: why.
  StringRef reason = {};
  /// No solution costs less. Reports show it if it is there.
  std::optional<ir::Cost> bound = std::nullopt;
  /// They are the best few, the best first, and the verdict is on that one.
  bool isRanking = false;
  /// The name of what has proved `bound`.
  StringRef boundSource = {};
};

/// The model's variables come first at every level, so the log may have more. Without `all`, the
/// answer has one solution: a proved optimum, or else the last. `flags` are as for parseSolverLog.
Answer interpret(const Source &source, const ir::Module &module, bool all,
                 ArrayRef<StringRef> flags, Diagnostics &diagnostics, const ir::Legend &given = {});

} // namespace cpc::solution
