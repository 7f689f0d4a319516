// An alldiff stays one node until something wants its pairs.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::analysis {

/// Rewrites each alldiff of `formula` as pairs, and folds it. If that would take more than
/// `maxNodes`, it changes nothing and returns false.
bool expandAllDiffs(ir::Formula &formula, uint64_t maxNodes);

} // namespace cpc::analysis
