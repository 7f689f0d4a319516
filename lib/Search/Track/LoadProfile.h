// The load of a resource over time, as steps. Its size depends on the tasks, and not on the
// horizon.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/Support/LLVM.h"

#include <vector>

namespace cpc::search {

/// All its numbers are exact integers.
class LoadProfile {
public:
  /// The load holds until the next step.
  struct Step {
    double time;
    double load;
  };

  /// Takes all load away. The capacity is at least 0.
  void reset(double capacity);
  void setCapacity(double capacity);
  /// A negative need takes load away.
  void add(double start, double end, double need);

  /// The first time from `start` on at which this much more fits for so long. Where it never does,
  /// that is `start`.
  double firstFit(double start, double length, double need);

  /// The area above the capacity.
  double overload() const { return area; }
  /// The first starts at minus infinity. No two in a row have one load, and the last has 0.
  ArrayRef<Step> steps() const { return all; }

  /// As in Values.
  uint64_t work = 0;

private:
  size_t stepAt(double time) const;
  /// Makes a step start at `time`, which is within step `step`, and returns it.
  size_t split(size_t step, double time);
  double excessOf(double load) const { return std::max(0.0, load - limit); }

  std::vector<Step> all{{-ir::infinity, 0}};
  double limit = 0;
  double area = 0;
};

} // namespace cpc::search
