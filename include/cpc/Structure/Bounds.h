// What is true of every solution: a quick bound on the total cost, and a slow one that also narrows
// the domains.
//
// For the slow one, the Propagator runs first. Then each variable that has a cost of its own, such
// as a makespan, is *probed*: with only its cheapest values, can the propagation, the Totals or the
// resources show that there is no solution? If so, those values go. The solver could not have found
// that for itself.
#pragma once

#include "cpc/Structure/Structure.h"

namespace cpc::structure {

/// No solution costs less. It is the sum, in exact integers, of what each function costs at least.
/// One whose range is beyond the exact integers counts as 0.
ir::Cost leastTotal(const Structure &structure);

/// The ranks of the least and the greatest value that a variable has left.
struct Extent {
  uint32_t first;
  uint32_t last;

  uint32_t size() const { return last - first + 1; }
  bool operator==(const Extent &) const = default;
};

inline double valueOfRank(const ir::Domain &domain, uint32_t rank) {
  return static_cast<double>(domain[domain.indexOfRank(rank)]);
}

/// A condition whose sum is known to be within `room` of its limit.
struct TightRow {
  size_t function;
  /// Its place among the conditions of the function's shape.
  size_t conjunct;
  double room;
};

struct Bounds {
  std::vector<Extent> extents = {};
  /// The variables whose bounds are from probing.
  std::vector<ir::VariableId> probed = {};
  std::vector<TightRow> tightRows = {};
  /// For each variable, whether it is in a function that the Propagator passes over.
  std::vector<bool> isInOtherFunction = {};
  /// No solution costs less.
  double leastTotal = 0;
  /// If there is no solution: a line that shows it.
  std::optional<Origin> conflict = std::nullopt;
};

/// With `probesTotal`, the total cost is probed like a variable. The view must expand no call.
Bounds findBounds(Structure &structure, bool probesTotal);

/// The formula of the rows' function, which then says that as well.
ir::Formula withLeastSum(const ir::Formula &formula, std::optional<ir::Cost> ub,
                         ArrayRef<TightRow> rows);

} // namespace cpc::structure
