// An alldiff or a circuit stays one node until something wants it in plain operators.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::analysis {

/// Rewrites the nodes of `formula` that have one of `ops`, and folds it. If that would take more
/// than `maxNodes`, it changes nothing and returns false.
bool expandVariadic(ir::Formula &formula, uint64_t maxNodes,
                    ArrayRef<ir::Op> ops = {ir::Op::AllDiff, ir::Op::Circuit});

} // namespace cpc::analysis
