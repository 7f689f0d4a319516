// Decides how one formula is enumerated: by a scan, a join or a truth table, and in which order.
#pragma once

#include "CostModel.h"
#include "Sieve.h"
#include "TruthTable.h"
#include "cpc/Tabulate/Tabulate.h"

namespace cpc::tabulate {

struct Plan {
  std::vector<Axis> axes;
  staged::Program program;
  Estimate estimate;
  /// The plan finds the tuples with another cost than this. Without it, it gives every cost.
  std::optional<ir::Cost> background;
  /// The stages for the JIT. The others are interpreted.
  std::vector<size_t> compiledStages = {};
  /// On one thread: running, and compiling first.
  double seconds = 0;
  double compileSeconds = 0;

  /// Only for Options::showPlan: each stage's guard, in the notation of cp.
  std::vector<std::string> guardTexts = {};

  /// If there is one, all of the above is about its probed side, whose costs are keys to look up.
  std::shared_ptr<const Equation> equation = nullptr;
  /// If there is one, it picks the tuples of that side, and there is no program.
  std::shared_ptr<const Sieve> sieve = nullptr;
  /// If there is one, it gives every cost, and there is no program.
  std::optional<TruthTable> truthTable = std::nullopt;

  /// Whether the rows come in tuple order.
  bool isOrdered() const;
  /// By how many of their first columns the rows must be sorted.
  size_t unorderedColumns(size_t arity) const;
  double rows() const { return equation ? equation->matches : estimate.rows; }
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
