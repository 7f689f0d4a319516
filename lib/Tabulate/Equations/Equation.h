// Sees that every row of a formula solves an equation whose sides share no variable. Then one side
// can be indexed and the other looked up in it, which takes the sum of their spaces, not the
// product.
//
//   hard(a < c && c <= d && a^3 + b^3 == c^3 + d^3)
//     probed:   a^3 + b^3
//     indexed:  c^3 + d^3, where c <= d
//     the rest: a < c, which is tried on each match
#pragma once

#include "Loops/LoopFormula.h"
#include "cpc/Support/Random.h"

namespace cpc::tabulate {

struct Side {
  /// Its cost is the key, from 0. It forbids where a condition on this side alone fails.
  ir::Formula key;
  /// The parameter of the whole formula for each of its own, in increasing order.
  SmallVector<uint32_t> params;
  /// If a sample met hardly any tuple with a key: how many it then supposes, which may be far too
  /// many.
  std::optional<double> supposedKeys = std::nullopt;

  double space() const { return ir::spaceOf(ir::sizesOf(key.params)); }
  /// The keys of `count` random tuples; negative for one that has none.
  std::vector<double> sampleKeys(size_t count, Random &random) const;
};

struct Equation {
  Side probed;
  Side indexed;
  /// A tuple matches if the indexed key is from the probed one up to this much more.
  int64_t slack = 0;
  /// On all parameters: the other conditions of a row, if there are any.
  std::optional<ir::Formula> rest;
  /// The cost of every row, if they all have one.
  std::optional<ir::Cost> rowCost;
  /// An estimate.
  double matches = 0;
};

/// The indexed side has at most this many tuples, of up to 20 bytes each.
constexpr double maxIndexedTuples = 1 << 24;

/// The equation that promises the least work for the tuples whose cost is not `background`.
std::optional<Equation> findEquation(const ir::Formula &formula, std::optional<ir::Cost> ub,
                                     ir::Cost background);

} // namespace cpc::tabulate
