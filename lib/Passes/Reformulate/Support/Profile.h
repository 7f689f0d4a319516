// A cost that depends on one number alone: a variable, or the difference of two. That is all that
// toulbar2's arithmetic keywords can say, and all that its interval variables can take.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::passes {

/// Keywords on (x, y) and a constant, which add up to a formula of x - y.
struct Keywords {
  std::vector<ir::Global> globals;
  ir::Cost constant = 0;
};

/// For a formula of x - y, or of x alone, in which case y is to be a variable whose one value is 0.
/// Nothing, unless the cost has few steps, or is convex with gentle slopes.
std::optional<Keywords> asKeywords(const ir::Formula &formula, std::optional<ir::Cost> ub);

} // namespace cpc::passes
