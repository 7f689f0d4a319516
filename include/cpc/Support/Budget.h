#pragma once

#include <cstddef>

namespace cpc {

/// Limits the work on bounds. Every step is a sound inference, so when it runs out, the bounds are
/// just weaker.
struct Budget {
  double steps;

  bool spend(size_t count) {
    steps -= static_cast<double>(count);
    return !isSpent();
  }
  bool isSpent() const { return steps < 0; }
};

} // namespace cpc
