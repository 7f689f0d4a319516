// The loops of an enumeration.
#pragma once

#include "cpc/Analysis/Range.h"

namespace cpc::tabulate {

/// One loop: a parameter of the formula, or one digit of its index, and the values that it tries.
struct Axis {
  uint32_t param = 0;
  const ir::Domain *domain = nullptr;
  /// The indices to try, in increasing order; empty for all.
  std::vector<uint32_t> subset;
  /// For a digit, its place value, and `domain` has the digits; else 0.
  uint32_t place = 0;

  uint32_t size() const {
    return subset.empty() ? domain->size() : static_cast<uint32_t>(subset.size());
  }
  uint32_t indexAt(uint32_t position) const { return subset.empty() ? position : subset[position]; }
  int64_t valueAt(uint32_t position) const { return (*domain)[indexAt(position)]; }
  analysis::Range range() const;
  /// Sorts in tuple order.
  std::pair<uint32_t, uint32_t> rank() const { return {param, ~place}; }
};

/// All values of all parameters, in tuple order.
std::vector<Axis> naturalAxes(const ir::Formula &formula);

/// The same with each wide range cut into digits, so that parts of it can be pruned. The digits may
/// make an index beyond the domain, which LoopFormula::isInDomain rules out.
std::vector<Axis> digitAxes(const ir::Formula &formula);

} // namespace cpc::tabulate
