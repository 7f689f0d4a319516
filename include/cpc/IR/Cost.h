// Costs, and the rule that turns a formula's result into one.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

namespace cpc::ir {

/// Zero or more, or `forbidden`.
using Cost = int64_t;

/// Stays symbolic until a backend knows UB.
constexpr Cost forbidden = -1;
/// What a result that is no cost becomes while a formula is tabulated. No Table holds it.
constexpr Cost invalidCost = -2;

/// toulbar2 reads anything above this as forbidden.
constexpr Cost solverMaxCost = 512409557603043100;

/// Doubles hold every integer up to this.
constexpr int64_t maxExactInteger = int64_t{1} << 53;
constexpr double maxExact = maxExactInteger;
/// A double holds the sum of several integers up to this exactly.
constexpr double maxExactTerm = 0x1p50;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Nothing, unless `number` is an integer within maxExact of zero.
inline std::optional<int64_t> asExactInteger(double number) {
  if (!(std::abs(number) <= maxExact))
    return std::nullopt;
  const auto whole = static_cast<int64_t>(number);
  return static_cast<double>(whole) == number ? std::optional(whole) : std::nullopt;
}

/// How far from an integer rounding noise may leave a result.
constexpr double costTolerance = 1e-6;

/// The cost of a formula's `result`. `ub` is infinite when the header has none. Without `clamp`,
/// an exact integer at or above it keeps its value.
[[gnu::always_inline]] inline double toCost(double result, double ub, bool clamp) {
  const double nearest = std::nearbyint(result);
  const bool isExact = result <= maxExact && std::abs(result - nearest) <= costTolerance;
  if (result < -costTolerance || (result >= ub && !isExact) || (clamp && isExact && nearest >= ub))
    return forbidden;
  return isExact ? nearest : invalidCost;
}

/// The least double that is not below `ub`, so that comparing doubles compares with `ub` exactly.
inline double boundAsReal(Cost ub) {
  const auto nearest = static_cast<double>(ub);
  return nearest < 0x1p63 && static_cast<Cost>(nearest) < ub ? std::nextafter(nearest, infinity)
                                                             : nearest;
}

/// Sums and products that stop at the greatest Cost, which no UB exceeds.
inline Cost addCosts(Cost a, Cost b) {
  if (a == forbidden || b == forbidden)
    return forbidden;
  Cost sum = 0;
  return __builtin_add_overflow(a, b, &sum) ? INT64_MAX : sum;
}

inline Cost multiplyCost(Cost cost, int64_t times) {
  if (times == 0 || cost == forbidden)
    return times == 0 ? 0 : forbidden;
  Cost product = 0;
  return __builtin_mul_overflow(cost, times, &product) ? INT64_MAX : product;
}

} // namespace cpc::ir
