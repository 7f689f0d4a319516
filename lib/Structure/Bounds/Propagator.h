// Bounds on the variables, from one function at a time.
//
// No operator has a backward rule. To learn whether x can be from 0 to 7, range analysis runs
// forwards with just those values; if the function then always forbids, or costs more than the UB
// leaves it, they go. Halving finds the longest such run at each end of the domain.
#pragma once

#include "cpc/Analysis/Range.h"
#include "cpc/IR/Module.h"
#include "cpc/Structure/Bounds.h"
#include "cpc/Support/Budget.h"

#include <deque>

namespace cpc::structure {

/// What is known of every solution.
struct Box {
  std::vector<Extent> extents;
  /// For each function, and in all.
  std::vector<double> leastCosts;
  double leastTotal = 0;
  double greatestTotal = ir::infinity;
};

class Propagator {
public:
  Propagator(const ir::Module &module, Budget &budget);

  /// It passes over tables, keywords, and formulas that are reused on other domains or may give a
  /// result that is not a cost.
  bool reads(size_t function) const { return isRead[function]; }

  Box wholeBox() const;
  /// Narrows `box`, and returns a function that it cannot satisfy, or null.
  const ir::Function *settle(Box &box);
  /// The same for a box that was settled before one extent changed, or else its greatest total.
  const ir::Function *resettle(Box &box, std::optional<ir::VariableId> changed);

private:
  class Revision;

  void wake(uint32_t function);

  const ir::Module &module;
  Budget &budget;
  std::vector<bool> isRead;
  std::vector<uint32_t> softFunctions;
  std::vector<SmallVector<uint32_t, 2>> functionsOf;
  /// The long formulas wait until the short ones have nothing more to say.
  std::array<std::deque<uint32_t>, 2> queues;
  std::vector<bool> isQueued;
  std::vector<analysis::Range> params;
  std::vector<analysis::Range> ranges;
};

} // namespace cpc::structure
