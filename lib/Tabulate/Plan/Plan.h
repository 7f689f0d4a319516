// Decides how one formula is enumerated: by a scan, a join or a truth table, and in which order.
#pragma once

#include "Equations/Sieve.h"
#include "Plan/CostModel.h"
#include "Plan/TruthTable.h"
#include "cpc/Tabulate/Tabulate.h"

#include <variant>

namespace cpc::tabulate {

/// Nested loops over the axes, on either engine.
struct Stages {
  staged::Program program;
  Estimate estimate = {};
  /// The stages for the JIT. The others are interpreted.
  std::vector<size_t> compiled = {};
  /// Only for Options::showPlan: each stage's guard, in the notation of cp.
  std::vector<std::string> guardTexts = {};
};

/// Looks the keys of an equation's probed side up in an index of its other side.
// NOLINTNEXTLINE(bugprone-exception-escape): the check misjudges the move of a std::variant.
struct Join {
  Equation equation;
  /// What finds the probed tuples that are worth a look. The costs of the stages are their keys.
  std::variant<Stages, Sieve> probes;
};

// NOLINTNEXTLINE(bugprone-exception-escape): the check misjudges the move of a std::variant.
struct Plan {
  std::variant<Stages, Join, TruthTable> method;
  /// Of a join, those of its probed side. A truth table has none.
  std::vector<Axis> axes = {};
  /// The plan finds the tuples with another cost than this. Without it, it gives every cost.
  std::optional<ir::Cost> background = std::nullopt;
  /// About how many tuples it gives.
  double rows = 0;
  /// On one thread: running, and compiling first.
  double seconds = 0;
  double compileSeconds = 0;

  /// Its own, or those of its join. Null if it runs none.
  const Stages *stages() const;
  /// The operations of those, for the limit on work.
  double stagedWork() const;
  /// Whether the rows come in tuple order.
  bool isOrdered() const;
  /// By how many of their first columns the rows must be sorted.
  size_t unorderedColumns(size_t arity) const;
};

struct Task {
  const ir::Formula &formula;
  std::optional<ir::Cost> ub;
  const Options &options;
  /// Only for Options::showPlan: the name of each parameter.
  std::vector<std::string> names = {};

  /// Its costs are the keys of an equation, which are best taken many at a time.
  bool givesKeys = false;

  bool alwaysSearches() const { return options.strategy != Strategy::Fastest; }
};

/// A plan that computes the cost of every tuple.
Plan planEveryCost(const Task &task);

/// The same for a space that is too small to search.
Plan planSmallSpace(const Task &task);

/// A plan that finds the tuples whose cost is not `background`.
Plan planSearch(const Task &task, ir::Cost background);

/// A plan that finds the tuples whose result is not a cost.
Plan planSearchForInvalid(const Task &task);

/// "x", or for a digit of it, "x.64".
std::string nameOf(const Axis &axis, const Task &task);

/// The text of --print-plan.
std::string describe(const Plan &plan, const Task &task);

/// The bytes that planEveryCost needs for each tuple.
unsigned costWidth(const Task &task);

} // namespace cpc::tabulate
