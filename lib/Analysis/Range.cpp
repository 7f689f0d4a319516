// IEEE rounding is monotonic, so + - * / and sqrt on the bounds give bounds with no more care.
// libm promises less, so its results are widened.
#include "cpc/Analysis/Range.h"

#include <algorithm>

namespace cpc::analysis {
namespace {

using ir::infinity;
using ir::Op;

constexpr Range anything;

Range truth(bool mayBeFalse, bool mayBeTrue) {
  return Range::integers(mayBeFalse ? 0 : 1, mayBeTrue ? 1 : 0);
}

Range hull(const Range &a, const Range &b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi), a.integral && b.integral,
          a.mayBeNaN || b.mayBeNaN, a.mayBeNegativeZero || b.mayBeNegativeZero};
}

bool mayHaveSignBit(const Range &a) { return a.lo < 0 || a.mayBeNegativeZero; }
bool mayBeInfinite(const Range &a) { return a.magnitude() == infinity; }

/// A point whose bits are known.
bool isOneValue(const Range &a) { return a.isPoint() && !a.mayBeNegativeZero; }

Range negate(const Range &a) { return {-a.hi, -a.lo, a.integral, a.mayBeNaN, true}; }

Range absolute(const Range &a) {
  return {std::max({a.lo, -a.hi, 0.0}), a.magnitude(), a.integral, a.mayBeNaN, a.mayBeNegativeZero};
}

Range add(const Range &a, const Range &b) {
  const bool cancels =
      (a.hi == infinity && b.lo == -infinity) || (a.lo == -infinity && b.hi == infinity);
  if (cancels)
    return anything;
  return {a.lo + b.lo, a.hi + b.hi, a.integral && b.integral, a.mayBeNaN || b.mayBeNaN,
          a.mayBeNegativeZero && b.mayBeNegativeZero};
}

/// For an operation that is monotonic in each operand while the other stays fixed.
Range corners(Op op, const Range &a, const Range &b) {
  const auto at = [&](double x, double y) { return ir::compute(op, x, y, 0.0); };
  const auto [lo, hi] =
      std::minmax({at(a.lo, b.lo), at(a.lo, b.hi), at(a.hi, b.lo), at(a.hi, b.hi)});
  return {lo, hi, false, a.mayBeNaN || b.mayBeNaN, mayHaveSignBit(a) || mayHaveSignBit(b)};
}

Range multiply(const Range &a, const Range &b) {
  if ((a.contains(0) && mayBeInfinite(b)) || (b.contains(0) && mayBeInfinite(a)))
    return anything;
  Range result = corners(Op::Mul, a, b);
  result.integral = a.integral && b.integral;
  return result;
}

Range square(const Range &a) {
  const Range size = absolute(a);
  return {size.lo * size.lo, size.hi * size.hi, a.integral, a.mayBeNaN, false};
}

Range divide(const Range &a, const Range &b) {
  if (b.contains(0) || (mayBeInfinite(a) && mayBeInfinite(b)))
    return anything;
  return corners(Op::Div, a, b);
}

Range remainder(const Range &a, const Range &b) {
  const bool integral = a.integral && b.integral;
  // Within one period, a remainder rises with its dividend.
  if (a.isExactInteger() && b.isExactInteger() && b.isPoint() && a.lo >= 0 && b.lo != 0 &&
      a.hi - a.lo < std::abs(b.lo) && std::fmod(a.lo, b.lo) <= std::fmod(a.hi, b.lo))
    return {std::fmod(a.lo, b.lo), std::fmod(a.hi, b.lo), true, false, a.mayBeNegativeZero};
  const double limit = std::max(0.0, b.magnitude() - (integral ? 1 : 0));
  return {std::clamp(a.lo, -limit, 0.0), std::clamp(a.hi, 0.0, limit), integral,
          a.mayBeNaN || b.mayBeNaN || b.contains(0) || mayBeInfinite(a), mayHaveSignBit(a)};
}

/// Allows for libm's error, which is below one unit in the last place.
Range widened(Range a) {
  for (int step = 0; step < 2; ++step) {
    a.lo = std::nextafter(a.lo, -infinity);
    a.hi = std::nextafter(a.hi, infinity);
  }
  return a;
}

Range nonNegative(Range a) {
  a.lo = std::max(a.lo, 0.0);
  a.mayBeNegativeZero = false;
  return a;
}

Range power(const Range &base, const Range &exponent) {
  if (!base.isFinite() || !exponent.isFinite())
    return anything;
  const bool isNatural = exponent.integral && exponent.lo >= 0;
  const bool isOnePower = isNatural && exponent.isPoint();
  const bool isEven = isOnePower && std::fmod(exponent.lo, 2) == 0;
  Range result;
  if (isEven)
    result = corners(Op::Pow, absolute(base), exponent);
  else if (isOnePower || base.lo > 0 || (base.lo == 0 && exponent.lo >= 0))
    result = corners(Op::Pow, base, exponent);
  else if (isNatural)
    result =
        hull(corners(Op::Pow, Range::integers(0, std::ceil(base.magnitude())), exponent),
             negate(corners(Op::Pow, Range::integers(1, std::ceil(base.magnitude())), exponent)));
  else
    return anything;
  // A power that is an exact integer is computed exactly.
  result.integral = base.integral && isNatural;
  if (!result.isExactInteger())
    result = widened(result);
  return isEven || !mayHaveSignBit(base) ? nonNegative(result) : result;
}

/// For a function that increases, and is NaN below `least`.
Range increasing(Op op, const Range &a, double least) {
  const auto at = [&](double x) { return ir::compute(op, std::max(x, least), 0.0, 0.0); };
  return {at(a.lo), at(a.hi), false, a.mayBeNaN || a.lo < least, a.mayBeNegativeZero};
}

Range extreme(Op op, const Range &a, const Range &b) {
  Range result = hull(a, b);
  if (!result.mayBeNaN) {
    result.lo = ir::compute(op, a.lo, b.lo, 0.0);
    result.hi = ir::compute(op, a.hi, b.hi, 0.0);
  }
  return result;
}

Range costRange(const Range &result, double ub, bool clamp) {
  const bool alwaysValid =
      !result.mayBeNaN && result.integral && std::min(result.hi, ub) <= ir::maxExact;
  const double greatest = std::min({std::ceil(result.hi), ir::maxExact, clamp ? ub - 1 : infinity});
  return Range::integers(alwaysValid ? ir::forbidden : ir::invalidCost,
                         std::max<double>(greatest, ir::forbidden));
}

Range elementRange(const Range &index, const ir::Array &array) {
  if (index.isPoint())
    return Range::of(array.at(index.lo));
  const auto [least, greatest, isIntegral, hasNaN, hasNegativeZero] =
      array.summarise(index.mayBeNaN ? 0 : array.positionAt(index.lo), array.positionAt(index.hi));
  return {least, greatest, isIntegral, hasNaN, hasNegativeZero && least <= 0 && greatest >= 0};
}

Range rangeByRule(Op op, const Range &a, const Range &b, const Range &c, bool sameOperands) {
  const bool unordered = a.mayBeNaN || b.mayBeNaN;
  const bool mayBeEqual = a.lo <= b.hi && b.lo <= a.hi;
  const bool mayDiffer = unordered || a.lo != b.hi || a.hi != b.lo;
  switch (op) {
  case Op::Constant:
  case Op::Param: return a;
  case Op::Not: return truth(a.mayBeTrue(), a.mayBeFalse());
  case Op::And: return truth(a.mayBeFalse() || b.mayBeFalse(), a.mayBeTrue() && b.mayBeTrue());
  case Op::Or: return truth(a.mayBeFalse() && b.mayBeFalse(), a.mayBeTrue() || b.mayBeTrue());
  case Op::Lt: return truth(unordered || a.hi >= b.lo, a.lo < b.hi);
  case Op::Le: return truth(unordered || a.hi > b.lo, a.lo <= b.hi);
  case Op::Eq: return truth(mayDiffer, mayBeEqual);
  case Op::Ne: return truth(mayBeEqual, mayDiffer);
  case Op::Select:
    if (a.mayBeTrue() && a.mayBeFalse())
      return hull(b, c);
    return a.mayBeTrue() ? b : c;
  case Op::Neg: return negate(a);
  case Op::Abs: return absolute(a);
  case Op::Add: return add(a, b);
  case Op::Sub: return add(a, negate(b));
  case Op::Mul: return sameOperands ? square(a) : multiply(a, b);
  case Op::Mod: return remainder(a, b);
  case Op::Min:
  case Op::Max: return extreme(op, a, b);
  case Op::Div: return divide(a, b);
  case Op::Pow: return power(a, b);
  case Op::Int: return {std::trunc(a.lo), std::trunc(a.hi), true, a.mayBeNaN, mayHaveSignBit(a)};
  case Op::Sqrt: return increasing(op, a, 0);
  case Op::Exp: return nonNegative(widened(increasing(op, a, -infinity)));
  case Op::Log: return widened(increasing(op, a, 0));
  case Op::Sin:
  case Op::Cos: return {-1, 1, false, !a.isFinite(), a.mayBeNegativeZero};
  case Op::Atan2: return {-4, 4, false, unordered, mayHaveSignBit(a)};
  case Op::Low:
  case Op::High: return Range::integers(0, std::clamp(std::floor(b.hi), 0.0, ir::maxExact));
  case Op::Element: return anything;
  case Op::Call: return truth(true, true);
  case Op::ToCost: return costRange(a, b.lo, c.mayBeTrue());
  }
  llvm_unreachable("every operator has a rule");
}

/// Whether `op` can make more of the sign of a zero operand than the sign of a zero result.
bool seesZeroSign(Op op, const Range &a, const Range &b) {
  switch (op) {
  case Op::Div: return b.mayBeNegativeZero;
  case Op::Pow: return a.mayBeNegativeZero && b.lo < 0;
  case Op::Atan2: return a.mayBeNegativeZero || b.mayBeNegativeZero;
  case Op::Constant:
  case Op::Param:
  case Op::Not:
  case Op::And:
  case Op::Or:
  case Op::Lt:
  case Op::Le:
  case Op::Eq:
  case Op::Ne:
  case Op::Select:
  case Op::Neg:
  case Op::Abs:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Mod:
  case Op::Min:
  case Op::Max:
  case Op::Int:
  case Op::Sqrt:
  case Op::Exp:
  case Op::Log:
  case Op::Sin:
  case Op::Cos:
  case Op::Low:
  case Op::High:
  case Op::Element:
  case Op::Call:
  case Op::ToCost: break;
  }
  return false;
}

} // namespace

Range Range::of(double value) {
  if (std::isnan(value))
    return anything;
  return {value, value, value == std::trunc(value), false, value == 0 && std::signbit(value)};
}

Range Range::of(const ir::Domain &domain) {
  return integers(static_cast<double>(domain.min()), static_cast<double>(domain.max()));
}

Range rangeOf(Op op, const Range &a, const Range &b, const Range &c, bool sameOperands) {
  const unsigned arity = ir::infoOf(op).arity;
  // A bound of zero may carry either sign, and adding 0 makes it positive.
  if (ir::isScalar(op) && isOneValue(a) && (arity < 2 || isOneValue(b)) &&
      (arity < 3 || isOneValue(c)))
    return Range::of(ir::compute(op, a.lo + 0.0, b.lo + 0.0, c.lo + 0.0));
  Range result = rangeByRule(op, a, b, c, sameOperands);
  result.mayBeNegativeZero &= result.contains(0);
  return result;
}

Range rangeOf(const ir::Node &node, ArrayRef<Range> ranges, ArrayRef<Range> params) {
  if (node.isConstant())
    return Range::of(node.value);
  if (node.op == Op::Param)
    return params[node.param()];
  const auto [a, b, c] = node.operands;
  return node.array ? elementRange(ranges[a], *node.array)
                    : rangeOf(node.op, ranges[a], ranges[b], ranges[c], a == b);
}

std::vector<Range> paramRanges(const ir::Formula &formula) {
  std::vector<Range> params;
  params.reserve(formula.params.size());
  for (const ir::Domain *domain : formula.params)
    params.push_back(Range::of(*domain));
  return params;
}

void computeRanges(ArrayRef<ir::Node> nodes, ArrayRef<Range> params, std::vector<Range> &ranges) {
  ranges.clear();
  ranges.reserve(nodes.size());
  for (const ir::Node &node : nodes)
    ranges.push_back(rangeOf(node, ranges, params));
}

bool zeroSignMatters(ArrayRef<ir::Node> nodes, ArrayRef<Range> ranges) {
  return llvm::any_of(nodes, [&](const ir::Node &node) {
    return seesZeroSign(node.op, ranges[node.operands[0]], ranges[node.operands[1]]);
  });
}

bool zeroSignMatters(const ir::Formula &formula) {
  const auto maySeeSign = [](const ir::Node &node) {
    return seesZeroSign(node.op, anything, anything);
  };
  if (llvm::none_of(formula.nodes, maySeeSign))
    return false;
  std::vector<Range> ranges;
  computeRanges(formula.nodes, paramRanges(formula), ranges);
  return zeroSignMatters(formula.nodes, ranges);
}

ir::Type typeOf(const Range &range, bool zeroSignMatters) {
  using enum ir::Type;
  if (!range.isExactInteger() || (zeroSignMatters && range.mayBeNegativeZero))
    return Real;
  if (range.lo >= 0 && range.hi <= 1)
    return Bool;
  const double magnitude = range.magnitude();
  if (magnitude <= INT16_MAX)
    return magnitude <= INT8_MAX ? I8 : I16;
  return magnitude <= INT32_MAX ? I32 : I64;
}

FormulaRanges::FormulaRanges(const ir::Formula &formula) {
  computeRanges(formula.nodes, paramRanges(formula), ranges);
  signMatters = analysis::zeroSignMatters(formula.nodes, ranges);
}

} // namespace cpc::analysis
