#include "cpc/Support/Parallel.h"

#include "cpc/Support/CpuQuota.h"
#include "cpc/Support/HugePages.h"

#include <llvm/Support/Threading.h>
#include <llvm/Support/TimeProfiler.h>

#include <atomic>
#include <exception>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

#include <pthread.h>
#include <sched.h>

namespace cpc {

unsigned availableThreads() {
  const unsigned cores = llvm::hardware_concurrency().compute_thread_count();
  return std::min(cores, cpuQuota().value_or(cores));
}

/// Linux often queues a new thread behind its busy creator, above all in a virtual machine, and
/// takes milliseconds to notice the idle cores. Barring the thread from this core for a moment
/// moves it at once.
static void moveToAnotherCore([[maybe_unused]] std::jthread &thread) {
#ifdef __linux__
  cpu_set_t allowed;
  const int own = ::sched_getcpu();
  if (own < 0 || ::sched_getaffinity(0, sizeof allowed, &allowed) != 0)
    return;
  cpu_set_t others = allowed;
  CPU_CLR(own, &others);
  if (::pthread_setaffinity_np(thread.native_handle(), sizeof others, &others) == 0)
    ::pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
#endif
}

void runWorkers(unsigned threads, function_ref<void(unsigned)> work) {
  if (threads <= 1) {
    work(0);
    return;
  }
  std::vector<std::exception_ptr> failures(threads);
  const auto run = [&](unsigned worker) {
    try {
      work(worker);
    } catch (...) {
      failures[worker] = std::current_exception();
    }
  };
  const bool traced = llvm::timeTraceProfilerEnabled();
  const auto runOnNewThread = [&](unsigned worker) {
    const HugeHeap heap;
    if (traced)
      llvm::timeTraceProfilerInitialize(0, "cpc");
    run(worker);
    if (traced)
      llvm::timeTraceProfilerFinishThread();
  };

  std::vector<std::jthread> others;
  others.reserve(threads);
  for (unsigned worker = 1; worker < threads; ++worker) {
    try {
      moveToAnotherCore(others.emplace_back(runOnNewThread, worker));
    } catch (const std::system_error &) {
      break;
    }
  }
  run(0);
  others.clear();
  for (const std::exception_ptr &failure : failures)
    if (failure)
      std::rethrow_exception(failure);
}

void onFreshStack(function_ref<void()> work) {
  try {
    std::async(std::launch::async, work).get();
  } catch (const std::system_error &) {
    throw std::bad_alloc();
  }
}

void parallelFor(unsigned threads, size_t count, function_ref<void(size_t, unsigned)> work) {
  std::atomic<size_t> next = 0;
  const size_t grain = 1 + count / (size_t{256} * threads);
  runWorkers(static_cast<unsigned>(std::min<size_t>(threads, count)), [&](unsigned worker) {
    for (size_t begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain))
      for (size_t index = begin; index < std::min(begin + grain, count); ++index)
        work(index, worker);
  });
}

} // namespace cpc
