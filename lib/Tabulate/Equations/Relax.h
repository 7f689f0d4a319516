// Arithmetic on reals rounds, so it may not be regrouped. But a bound on a sum of reals implies a
// slightly looser one on a sum of integers, which may:
//
//   a / 2 + b / 3 == c      implies   3 * a + 2 * b - 6 * c == 0
//   1 / a + 1 / b == 1 / c  implies   abs(int(S / a) + int(S / b) - int(S / c)) <= 3, for a huge S
//
// An index finds the tuples that meet the looser bound, and the original is then tried on each.
#pragma once

#include "cpc/Analysis/Linear.h"

namespace cpc::tabulate {

/// least <= the sum of the terms <= greatest.
struct Band {
  SmallVector<analysis::Term, 4> terms;
  double least = -ir::infinity;
  double greatest = ir::infinity;
};

/// A band on integers that holds wherever `band` does.
std::optional<Band> relax(analysis::Simplifier &dag, const Band &band);

} // namespace cpc::tabulate
