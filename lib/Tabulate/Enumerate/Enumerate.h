// Runs a Plan on any number of threads. The result is the same for all.
#pragma once

#include "Enumerate/Harvest.h"
#include "Plan/Plan.h"
#include "cpc/JIT/Jit.h"

namespace cpc::tabulate {

struct Enumeration {
  const Plan &plan;
  /// None to interpret.
  ArrayRef<jit::Kernel> kernels;
  unsigned threads;
  /// Takes the fraction done.
  function_ref<void(double)> progress;

  const Stages &stages() const {
    CPC_ASSERT(plan.stages(), "only stages are walked");
    return *plan.stages();
  }
};

/// The cost of every tuple, invalidCost included.
IntArray enumerateCosts(const Enumeration &run);

/// The key of every tuple of one side of an equation.
IntArray enumerateKeys(const Side &side, unsigned threads);

/// The rows in the order of the axes. Those after the first with invalidCost may be missing.
Rows enumerateRows(const Enumeration &run, ArrayRef<uint32_t> sizes, uint64_t maxRows);

/// The rows of a plan that has an equation, by the probed side and then by the indexed one.
Rows enumerateMatches(const Enumeration &run, const Task &task, uint64_t maxRows);

/// Puts rows in tuple order, given that they are in it where their first `columns` agree.
void sortRows(Rows &rows, ArrayRef<uint32_t> sizes, size_t columns, unsigned threads);

} // namespace cpc::tabulate
