// In which direction a subexpression matters. In `5 * max(a, b) - c`, the result never falls when
// `max(a, b)` rises. So where the result is to be low, any upper bound can stand for the maximum.
#pragma once

#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

/// What a rise of one value can do to another. Rising and Falling allow that it stays.
enum class Slope : uint8_t { Flat = 0, Rising = 1, Falling = 2, Mixed = Rising | Falling };

/// Through one path and then another.
constexpr Slope operator*(Slope outer, Slope inner) {
  if (outer == Slope::Flat || inner == Slope::Flat)
    return Slope::Flat;
  if (outer == Slope::Mixed || inner == Slope::Mixed)
    return Slope::Mixed;
  return outer == inner ? Slope::Rising : Slope::Falling;
}

/// Of `op` in its operand number `place`, while all stay within their ranges and give no NaN.
Slope slopeOf(ir::Op op, size_t place, const std::array<Range, 3> &operands);

/// Of the value of `top`, in the node `inner` under it.
Slope slopeOfValue(const Simplifier &dag, ir::NodeId top, ir::NodeId inner);

/// The same for `top` as a cost, of which a negative one forbids, and so is the highest.
Slope slopeOfCost(const Simplifier &dag, ir::NodeId top, ir::NodeId inner);

} // namespace cpc::analysis
