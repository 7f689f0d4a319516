// `load[b] <= 150` says nothing of the number of boxes. But `any(box[i] == b for i in Item)` has
// become a bit that costs something, and without that bit, no item can be in box b. So the row can
// be strengthened to `load[b] <= 150 * bit`, and then the rows add up to a bound on the bits.
#pragma once

#include "Bounds/Rows.h"

namespace cpc::structure {

/// Gives each row a term for a priced bit whose 0 keeps it below its limit, if there is one.
void addSwitches(Rows &rows, const ir::Module &module, const Propagator &propagator, const Box &box,
                 Budget &budget);

} // namespace cpc::structure
