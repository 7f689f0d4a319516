// Pruning. With the outer axes fixed and the inner ones free, the bounds of an expression are
// themselves expressions of the outer axes. So "this block may hold a row" is an ordinary
// condition, which either engine evaluates for a whole vector of blocks at once.
#pragma once

#include "Loops/LoopFormula.h"

namespace cpc::tabulate {

/// For each of `depths`, which increase: a condition on the first `depth` axes that holds whenever
/// some values of the others make `condition` true.
std::vector<ir::NodeId> guardsFor(LoopFormula &loops, ir::NodeId condition,
                                  ArrayRef<uint32_t> depths);

} // namespace cpc::tabulate
