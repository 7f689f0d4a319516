// Work on several threads. An exception in a worker is thrown again in the caller.
#pragma once

#include "cpc/Support/LLVM.h"

namespace cpc {

/// The cores that this process may use.
unsigned availableThreads();

/// Runs `work(worker)` on up to `threads` threads, the caller's among them, and waits for all.
/// Fewer run where the system refuses a thread, so workers must take their tasks from a shared
/// pool.
void runWorkers(unsigned threads, function_ref<void(unsigned worker)> work);

/// Runs `work` for each index below `count`. One worker sees its indices in increasing order.
void parallelFor(unsigned threads, size_t count,
                 function_ref<void(size_t index, unsigned worker)> work);

/// Runs `work` on a stack of its own, and waits for it. That lets a recursion go deeper.
void onFreshStack(function_ref<void()> work);

/// As many of `threads` as `work` can keep busy, when a thread is repaid by `workPerThread`.
inline unsigned threadsFor(double work, double workPerThread, unsigned threads) {
  return static_cast<unsigned>(std::clamp(work / workPerThread, 1.0, static_cast<double>(threads)));
}

} // namespace cpc
