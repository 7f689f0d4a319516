// What a race has found, kept where another thread can print it if the race cannot stop in time.
#pragma once

#include "cpc/Solve/Race.h"

#include <mutex>

namespace cpc::tools {

class BestSoFar {
public:
  /// Before the race.
  explicit BestSoFar(const ir::Module &module);

  void keep(const solution::Assignment &assignment, ir::Cost cost);
  void keepBound(solve::Bound other);
  solution::Answer answer();

  const ir::Module &model() const { return copy ? *copy : module; }

  std::atomic<int> interruption = 0;
  std::atomic<solve::Trouble> trouble = solve::Trouble::None;

private:
  const ir::Module &module;
  /// The races for priorities replace the module, and their costs are not the model's.
  std::optional<ir::Module> copy;
  std::mutex mutex;
  std::optional<solution::Solution> best;
  solve::Bound bound;
};

} // namespace cpc::tools
