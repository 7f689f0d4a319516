// Random cp text. Brackets appear only where precedence needs them, so parsing is tested too.
#pragma once

#include "Harness.h"

namespace cpc::test {

enum class Flavour : uint8_t {
  /// Integer operators and conditions, where pruning has the most to decide.
  Integers,
  /// Everything that gawk computes exactly as cpc must.
  Awk,
  /// Everything, with literals that lead to infinities, NaN, -0 and 2^53.
  Extreme,
};

/// Declares `count` variables a, b, ... with at most `maxSpace` tuples.
std::string randomVariables(Random &random, unsigned count, unsigned maxSpace);

std::string randomFormula(Random &random, Flavour flavour, unsigned variables, unsigned depth);

/// A range, up or down; or strided values; or a range with a gap, whose halves may be swapped.
std::string wideDomain(Random &random, int64_t first, int64_t size);

/// Two sums on variables of their own, in any order, with conditions on either and on both.
std::string randomEquation(Random &random, unsigned count);

/// Logic over tests that each read one variable.
std::string randomLogic(Random &random, unsigned count, unsigned depth);

} // namespace cpc::test
