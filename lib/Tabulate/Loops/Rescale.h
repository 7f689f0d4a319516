// A quotient is a real to range analysis, even where it is always whole, as `minute / 15` is on
// 0 15 30 45. If a parameter is only ever read through such a quotient, the quotient can be the
// parameter, and the formula is one of integers again. Tuples are indices, so they do not change.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::tabulate {

struct Rescaled {
  ir::Formula formula;
  ir::DomainPool domains;
  /// For each parameter, the node of the original formula that it stands for.
  std::vector<ir::NodeId> originals;
};

/// Null if every parameter is also read in some other way than through a whole quotient.
std::unique_ptr<Rescaled> rescale(const ir::Formula &formula);

} // namespace cpc::tabulate
