// The sizes past which cpc refuses a model. docs/limits.md explains each to users.
#pragma once

#include <cstdint>

namespace cpc {

struct Limits {
  /// Open parentheses, signs, blocks and calls. Fixed, because the parsers recurse on them.
  static constexpr unsigned nesting = 2000;
  /// Definitions, or functions of a model, that use each other.
  static constexpr unsigned definitions = 200;
  /// Operations of one statement that come from the bodies of such functions.
  static constexpr uint64_t expandedCalls = 1'000'000;
  /// toulbar2 counts tuples, and holds values, in an int.
  static constexpr uint64_t solverInt = INT32_MAX;

  /// Values of a domain that must be held one by one.
  uint64_t domainSize = 10'000'000;
  /// Operations of one formula, with alldiff expanded and library calls inlined.
  uint64_t formulaSize = 4'000'000;
  /// Bytes of one input after decompression.
  uint64_t decompressedBytes = uint64_t{1} << 30;
  /// Tuples listed by the tables of all formulas.
  uint64_t tuples = 500'000'000;
  /// Operations that one formula still needs after pruning.
  double work = 1e13;
  /// Bindings that the loops of one statement try, and entries of one array.
  uint64_t bindings = 100'000'000;
};

} // namespace cpc
