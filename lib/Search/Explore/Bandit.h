// Shares work among some ways of moving, by what each has lately gained for it.
#pragma once

#include "cpc/Support/LLVM.h"
#include "cpc/Support/Random.h"

#include <vector>

namespace cpc::search {

class Bandit {
public:
  explicit Bandit(size_t count) : arms(count) { rebalance(); }

  size_t draw(Random &random) const { return wheel[random.below(wheel.size())]; }

  void record(size_t arm, uint64_t work, double gain) {
    arms[arm].draws += 1;
    arms[arm].work += static_cast<double>(work);
    arms[arm].gain += gain;
  }

  /// Sets the odds anew, and lets the past fade.
  void rebalance();

private:
  struct Arm {
    double draws = 1;
    double work = 50;
    double gain = 0;
    /// The part of a place on the wheel that it is still owed.
    double credit = 0;
  };

  std::vector<Arm> arms;
  /// Each arm has places in proportion to its odds.
  std::vector<uint16_t> wheel;
};

} // namespace cpc::search
