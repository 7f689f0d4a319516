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

/// Whether some tuple may give a result that is not a cost, which is an error of the model.
bool mayGiveNoCost(const ir::Formula &formula, std::optional<ir::Cost> ub);

/// A lower bound on the formula, or minus infinity. Where its range has negative values, it looks
/// closer: it tries each tuple, or else the signs of each divisor apart, and so sees what a guard
/// such as `s > 0 ? 12 / s : 0` rules out.
double lowerBoundOf(const ir::Formula &formula);

/// To improve a finite bound, lowerBoundOf tries no more operations than this.
constexpr double maxOperationsForBound = 1e4;

} // namespace cpc::analysis
