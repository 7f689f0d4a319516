// Why a model has no solution: a few of its lines, pins and UB that cannot hold together.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::solution {

struct Cause {
  enum class Kind : uint8_t { Line, Pin, Ub };

  Kind kind;
  /// A line of a loop is one cause for each binding.
  Origin origin;
  /// A pin that the model may need to compile. It was never left out, so it may be no true cause.
  bool isFixed = false;
};

struct Conflict {
  /// In the order of the source.
  std::vector<Cause> causes;
  /// Without any one of them, the others have a solution.
  bool isMinimal = false;
};

enum class Feasibility : uint8_t { Feasible, Infeasible, Unknown };

/// Whether a part of the model has a solution. After an Unknown, it is not asked again.
using Oracle = function_ref<Feasibility(ir::Module part)>;

/// `compiled` has only tables and globals, and no UB. The functions of each origin must stand for
/// it by themselves. `pins` are the origins that are pins. The conflict is set if it is Infeasible.
Feasibility findConflict(const ir::Module &compiled, std::optional<ir::Cost> ub,
                         ArrayRef<Origin> pins, Oracle oracle, Conflict &conflict);

/// Adds the pins that stayed fixed and that a line of `conflict` reads. Each pair is such a pin
/// and a line that reads it.
void addFixedPins(Conflict &conflict, ArrayRef<std::pair<Origin, Origin>> fixedPins);

} // namespace cpc::solution
