// The assignment problem, by shortest augmenting paths (Kuhn's Hungarian method).
#pragma once

#include "cpc/IR/Cost.h"

#include <vector>

namespace cpc::passes {

/// Square. An entry may be `forbidden`.
using CostMatrix = std::vector<std::vector<ir::Cost>>;

struct Matching {
  /// `forbidden` if there is no way, and then there are no columns.
  ir::Cost cost;
  std::vector<size_t> columnOfRow;
};

/// The cheapest way to give each row a column of its own. If there is one, `costs` is changed so
/// that each way costs that much less, and no entry is negative. The entries of a way must add up
/// to less than 2^53.
Matching extractCheapestMatching(CostMatrix &costs);

} // namespace cpc::passes
