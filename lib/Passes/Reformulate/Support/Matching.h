// The assignment problem, by shortest augmenting paths (Kuhn's Hungarian method).
#pragma once

#include "cpc/IR/Cost.h"

#include <vector>

namespace cpc::passes {

/// Square. An entry may be `forbidden`.
using CostMatrix = std::vector<std::vector<ir::Cost>>;

/// Returns the least cost of giving each row a column of its own, or `forbidden` if there is no
/// way. If there is, it changes `costs` so that each way costs that much less, and no entry is
/// negative. The entries of a way must add up to less than 2^53.
ir::Cost extractCheapestMatching(CostMatrix &costs);

} // namespace cpc::passes
