// The loops of an enumeration.
#pragma once

#include "cpc/Analysis/Range.h"

namespace cpc::tabulate {

/// One loop: a parameter of the formula, or one digit of its value's rank, and the values that it
/// tries.
struct Axis {
  uint32_t param = 0;
  const ir::Domain *domain = nullptr;
  /// The indices to try, in increasing order; empty for all.
  std::vector<uint32_t> subset;
  /// For a digit, its place value, and `domain` has the digits; else 0.
  uint32_t place = 0;
  /// For a digit, the parameter's values, unless they increase and so have their ranks as indices.
  const ir::Domain *shuffled = nullptr;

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

/// The same with each wide domain cut into digits, so that parts of it can be pruned. The digits
/// may make a rank beyond the domain, which LoopFormula::isInDomain rules out. With `keepsOrder`, a
/// domain whose values do not increase stays whole.
std::vector<Axis> digitAxes(const ir::Formula &formula, bool keepsOrder);

/// The tuple for an index on each axis.
inline void readTuple(ArrayRef<Axis> axes, ArrayRef<uint32_t> byAxis,
                      MutableArrayRef<uint32_t> tuple) {
  for (uint32_t &index : tuple)
    index = 0;
  bool isShuffled = false;
  for (size_t number = 0; number < axes.size(); ++number) {
    tuple[axes[number].param] += byAxis[number] * std::max(axes[number].place, 1U);
    isShuffled |= axes[number].shuffled != nullptr;
  }
  for (const Axis &axis : isShuffled ? axes : std::nullopt)
    if (axis.shuffled && axis.place == 1)
      tuple[axis.param] = axis.shuffled->indexOfRank(tuple[axis.param]);
}

} // namespace cpc::tabulate
