// Choosing the loops of a search: which values are worth trying, and in which order.
#pragma once

#include "Loops/LoopFormula.h"

namespace cpc::tabulate {

/// Drops from the ends of each axis the values with which `condition` cannot hold, until no more
/// can go. This carries bounds backwards, which guards cannot: in a long chain of `<`, it leaves
/// only values that lead to a row. Returns false if the condition can never hold.
bool shave(const LoopFormula &loops, ir::NodeId condition, MutableArrayRef<Axis> axes);

/// The same for just the sums that `condition` bounds, in time that is linear in their length.
bool shaveBySums(LoopFormula &loops, ir::NodeId condition, MutableArrayRef<Axis> axes);

/// The axes in an order that should let guards decide early: each next axis is the one that does
/// most to settle the comparisons in `condition`.
std::vector<Axis> decisiveOrder(const LoopFormula &loops, ir::NodeId condition,
                                ArrayRef<Axis> axes);

} // namespace cpc::tabulate
