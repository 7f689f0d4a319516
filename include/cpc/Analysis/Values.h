// Exact answers about small formulas, by trying every tuple.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::analysis {

/// The formula's result for each tuple, in lexicographic order; nothing where that would take
/// more than `maxOperations`, by default a few milliseconds' worth.
std::optional<std::vector<double>> allValues(const ir::Formula &formula,
                                             double maxOperations = 1e6);

/// Whether some tuple gives zero. Exact for a small formula, else by its range.
bool mayBeZero(const ir::Formula &formula);

} // namespace cpc::analysis
