// Runs a Plan on any number of threads. The result is the same for all.
#pragma once

#include "Plan.h"
#include "cpc/JIT/Jit.h"

namespace cpc::tabulate {

struct Run {
  const Plan &plan;
  /// None to interpret.
  ArrayRef<jit::Kernel> kernels;
  unsigned threads;
  /// Takes the fraction done.
  function_ref<void(double)> progress;
};

/// The cost of every tuple, invalidCost included.
IntArray enumerateCosts(const Run &run);

struct Rows {
  IntArray indices;
  IntArray costs;
  /// The search met its limit, and the rows are not all there.
  bool overflowed = false;
};

/// The rows in tuple order. Those after the first with invalidCost may be missing.
Rows enumerateRows(const Run &run, ArrayRef<uint32_t> sizes, uint64_t maxRows);

} // namespace cpc::tabulate
