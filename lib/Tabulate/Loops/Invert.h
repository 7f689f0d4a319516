// Inverts the real, monotone side of an equality, where that leaves exact integers:
//
//   sqrt(u) == v   becomes   u == v * v && 0 <= v
//   u / w == v     becomes   u == v * w && w != 0
//
// Integers are quicker to compute, and an equation in them can be split, indexed and sieved.
#pragma once

#include "cpc/Analysis/Simplifier.h"

namespace cpc::tabulate {

/// A node with the value of `id`, which is `id` itself unless that is such an `==` or `!=`.
ir::NodeId invertEquality(analysis::Simplifier &dag, ir::NodeId id);

} // namespace cpc::tabulate
