// Finds what is read from a table: the elements of arrays, and those calls to libm that depend on
// one integer with few values, as exp(-abs(a - b) / 10) does.
#pragma once

#include "Loops/LoopFormula.h"

namespace cpc::tabulate {

struct Lookup {
  /// A node with values from 0 up.
  ir::NodeId index;
  /// Of an array, or else in `computed`.
  ArrayRef<double> values;
  std::vector<double> computed = {};
};

using Lookups = llvm::DenseMap<ir::NodeId, Lookup>;

/// The nodes under the expression's cost to look up. Each call is evaluated much more often than
/// its table has entries.
Lookups findLookups(LoopFormula &loops, ArrayRef<Axis> axes);

/// Adds the elements of arrays that `lookups` lacks. Guards may have made new ones.
void addElements(analysis::Simplifier &dag, Lookups &lookups);

} // namespace cpc::tabulate
