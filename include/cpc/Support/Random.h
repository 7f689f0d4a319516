// A small generator (SplitMix64) whose sequence is the same everywhere, unlike the distributions
// of <random>.
#pragma once

#include <cstdint>

namespace cpc {

class Random {
public:
  explicit Random(uint64_t seed = 0) : state(seed) {}

  /// A number from 0 to `bound` - 1. The bias is negligible for bounds far below 2^64.
  uint64_t below(uint64_t bound) {
    uint64_t bits = state += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return (bits ^ (bits >> 31)) % bound;
  }

  /// From 0 up to 1.
  double fraction() { return static_cast<double>(below(uint64_t{1} << 53)) * 0x1p-53; }

private:
  uint64_t state;
};

} // namespace cpc
