// What a condition implies about its parts. Range analysis is run with one node's range assumed;
// if the condition then cannot hold, no row has the node in that range. So all of these show the
// same band, however they wrap it:
//
//   abs(f - g) == 2      (f - g) ^ 2 <= 4      max(0, 3 - abs(f - g)) != 0
#pragma once

#include "cpc/Analysis/Simplifier.h"

namespace cpc::tabulate {

/// Comparisons that hold wherever `condition` does, besides its own conjuncts.
SmallVector<ir::NodeId> impliedComparisons(analysis::Simplifier &dag, ir::NodeId condition);

/// The same condition, in which a quotient is finite if the condition rules out its zero divisor.
ir::NodeId withFiniteQuotients(analysis::Simplifier &dag, ir::NodeId condition);

} // namespace cpc::tabulate
