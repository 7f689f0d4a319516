// A cost that depends on one number alone: a variable, or the difference of two. That is all that
// toulbar2's arithmetic keywords can say, and all that its interval variables can take.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::passes {

/// The cost `weight * max(0, sign * (x - y - point))`.
struct Ramp {
  int64_t sign;
  int64_t point;
  int64_t weight;
  /// The most that the `max` can be.
  int64_t length;
  /// Its point is at an end of what the formula allows, so it has no flat part.
  bool isStraight;
};

/// Keywords on (x, y), ramps and a constant, which add up to a formula of x - y.
struct Keywords {
  std::vector<ir::Global> globals;
  /// A keyword is a ramp of weight 1, so these are the ones that would take too many.
  std::vector<Ramp> steepRamps;
  ir::Cost constant = 0;
};

/// For a formula of x - y, or of x alone, in which case y is to be a variable whose one value is 0.
/// Nothing, unless the cost has few steps, or is convex.
std::optional<Keywords> asKeywords(const ir::Formula &formula, std::optional<ir::Cost> ub);

} // namespace cpc::passes
