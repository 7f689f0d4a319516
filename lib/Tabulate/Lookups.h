// Finds the calls to libm that are better read from a table: those that depend on one integer with
// few values, as exp(-abs(a - b) / 10) does.
#pragma once

#include "LoopFormula.h"

namespace cpc::tabulate {

struct Lookup {
  /// A node with values from 0 up.
  ir::NodeId index;
  std::vector<double> values;
};

using Lookups = llvm::DenseMap<ir::NodeId, Lookup>;

/// The nodes under the expression's cost to look up. Each is evaluated much more often than its
/// table has entries.
Lookups findLookups(LoopFormula &loops, ArrayRef<Axis> axes);

} // namespace cpc::tabulate
