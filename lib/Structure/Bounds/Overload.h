// The tasks on a resource need the sum of their areas. No pair of them shows that.
#pragma once

#include "Bounds/Propagator.h"

namespace cpc::structure {

/// The source of some tasks that do not fit between their first start and their last end.
std::optional<Origin> findOverload(const Structure &structure, const Box &box, Budget &budget);

} // namespace cpc::structure
