// Range analysis: what is true of every value that an expression can take. It is sound for
// doubles, with their infinities, NaN and signed zeros.
#pragma once

#include "cpc/IR/Formula.h"

#include <vector>

namespace cpc::analysis {

struct Range {
  /// Bounds on the values that are not NaN.
  double lo = -ir::infinity;
  double hi = ir::infinity;
  /// No finite value has a fraction.
  bool integral = false;
  bool mayBeNaN = true;
  bool mayBeNegativeZero = true;

  static Range of(double value);
  static Range of(const ir::Domain &domain);
  static Range integers(double lo, double hi) { return {lo, hi, true, false, false}; }

  bool contains(double value) const { return lo <= value && value <= hi; }
  double magnitude() const { return std::max(-lo, hi); }
  bool isPoint() const { return lo == hi && !mayBeNaN; }
  bool isFinite() const { return !mayBeNaN && magnitude() < ir::infinity; }
  bool mayBeTrue() const { return mayBeNaN || lo != 0 || hi != 0; }
  bool mayBeFalse() const { return contains(0); }
  /// Integers small enough that no rounding can have made them.
  bool isExactInteger() const { return integral && !mayBeNaN && magnitude() < ir::maxExact; }
};

/// The range of `op` on operands with these ranges. `sameOperands` tells x * x from x * y.
Range rangeOf(ir::Op op, const Range &a, const Range &b, const Range &c, bool sameOperands);

/// The range of a node whose operands have their ranges in `ranges`.
Range rangeOf(const ir::Node &node, ArrayRef<Range> ranges, ArrayRef<Range> params);

std::vector<Range> paramRanges(const ir::Formula &formula);

/// One range per node, when the parameters stay within `params`.
void computeRanges(ArrayRef<ir::Node> nodes, ArrayRef<Range> params, std::vector<Range> &ranges);

/// Whether the result can depend on the sign of a zero, as 1 / -0 and atan2(-0, -1) do. Where it
/// cannot, -0 may be held as the integer 0.
bool zeroSignMatters(ArrayRef<ir::Node> nodes, ArrayRef<Range> ranges);

bool zeroSignMatters(const ir::Formula &formula);

/// The narrowest type that holds every value of `range`.
ir::Type typeOf(const Range &range, bool zeroSignMatters);

/// The ranges and types of all nodes of a formula.
class FormulaRanges {
public:
  explicit FormulaRanges(const ir::Formula &formula);

  const Range &operator[](ir::NodeId id) const { return ranges[id]; }
  ir::Type typeOf(ir::NodeId id) const { return analysis::typeOf(ranges[id], signMatters); }

private:
  std::vector<Range> ranges;
  bool signMatters;
};

} // namespace cpc::analysis
