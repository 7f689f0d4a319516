// Values for the variables of a model as written, and what they cost. Nothing here tabulates or
// runs a pass, so it is an independent check of both the compiler and the solver.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::solution {

/// A value index for every variable of a module, constants included.
using Assignment = std::vector<uint32_t>;

/// Reads a .sol file. Constants may be left out; any other missing variable is an error.
std::optional<Assignment> readAssignment(const Source &source, const ir::Module &module,
                                         Diagnostics &diagnostics);

/// For a variable that has no value yet.
constexpr uint32_t unset = UINT32_MAX;

/// Reads a solution of an earlier model. What no longer fits is passed over with a hint, and what
/// it lacks stays `unset`.
Assignment readPlan(const Source &source, const ir::Module &module, Diagnostics &diagnostics);

struct Charge {
  const ir::Function *function;
  /// Nothing for a violation. For a term of the objective, it is without the shift, and may be
  /// negative.
  std::optional<ir::Cost> cost;
  /// That `cost`, less the solver's.
  ir::Cost offset;
  /// Whose units it is in.
  const ir::Objective *objective;
  /// From 1.
  size_t priority = 1;
};

struct Evaluation {
  /// `forbidden` if a function is violated; it may reach UB without that.
  ir::Cost total = 0;
  /// The functions that cost something, by priority, and then in source order.
  std::vector<Charge> charges;
  /// The total of each of the module's priorities, unless `total` is forbidden.
  std::vector<ir::Cost> later = {};
  /// The first function that the total leaves out, because only toulbar2 knows its keyword.
  const ir::Function *unknown = nullptr;
};

/// Nothing, after an error, if a formula's result is not a cost. It first fills in the defined
/// variables, which an engine leaves missing or stale.
std::optional<Evaluation> evaluate(const ir::Module &module, Assignment &assignment,
                                   Diagnostics &diagnostics);

/// Replaces each hard named condition that `assignment` breaks by its broken parts, such as two
/// tasks that overlap, so that a report can name those.
void splitBrokenConditions(ir::Module &module, const Assignment &assignment, const Limits &limits);

} // namespace cpc::solution
