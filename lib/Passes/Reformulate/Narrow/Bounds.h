// What the functions and the UB leave of each domain.
//
// First the Propagator runs. Then each variable that has a cost of its own, such as a makespan, is
// *probed*: with only its cheapest values, can the propagation, the Totals or the Tasks show that
// there is no solution? If so, those values go. The solver could not have found that for itself.
#pragma once

#include "Reformulate/Narrow/Rows.h"

namespace cpc::passes {

struct Bounds {
  std::vector<Extent> extents = {};
  /// The variables whose bounds are from probing.
  std::vector<ir::VariableId> probed = {};
  std::vector<TightRow> tightRows = {};
  /// For each variable, whether it is in a function that the Propagator passes over.
  std::vector<bool> isInOtherFunction = {};
  /// No solution costs less.
  double leastTotal = 0;
  /// If there is no solution: a line that shows it.
  std::optional<Origin> conflict = std::nullopt;
};

/// With `probesTotal`, the total cost is probed like a variable.
Bounds findBounds(const ir::Module &module, bool probesTotal);

} // namespace cpc::passes
