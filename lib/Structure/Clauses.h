// The short conditions that longhand is made of, however they are spelled. `x < y`, `!(y <= x)` and
// `y - x >= 1` are one clause, and so are `implies(a, b)` and `!a || b`.
#pragma once

#include "cpc/Structure/Shape.h"

namespace cpc::structure {

/// Its variables are the numbers of parameters, or else those of a module.
struct Clause {
  enum class Kind : uint8_t {
    /// `numbers[0] <= a <= numbers[1]`.
    Within,
    /// `a != numbers[0]`.
    Avoids,
    /// `a + numbers[0] <= b`.
    Before,
    /// `a != b`.
    Differ,
    /// `a != b`, or both are `numbers[0]`.
    DifferBut,
    /// `a + numbers[0] <= b || b + numbers[1] <= a`, with both numbers above 0.
    Apart,
    /// That, or the same of c and d with the next two numbers.
    ApartInPlane,
    /// If `c == numbers[1]`, then `a + numbers[0] <= b`, with that number above 0.
    Step,
  };

  Kind kind;
  /// a, b, c and d.
  SmallVector<uint32_t, 4> variables;
  std::array<double, 4> numbers = {};
  /// Its place among the conditions of its shape.
  uint32_t condition = 0;
};

/// A clause of the kinds from Differ to ApartInPlane says all that its condition does.
std::vector<Clause> clausesOf(const Shape &shape);

} // namespace cpc::structure
