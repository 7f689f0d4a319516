#include "cpc/Support/HugePages.h"

#include "cpc/Support/Parallel.h"

#include <malloc.h>
#include <sys/mman.h>

namespace cpc {

static constexpr size_t hugePage = size_t{1} << 21;
/// glibc maps every larger block by itself, whatever it is told.
static constexpr size_t largestHeapBlock = 15 * hugePage;

void preferHugePages([[maybe_unused]] void *memory, [[maybe_unused]] size_t size) {
#ifdef MADV_HUGEPAGE
  if (memory && std::align(hugePage, hugePage, memory, size))
    ::madvise(memory, size / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

void touchPages(void *memory, size_t size, unsigned threads) {
  constexpr double pagesPerThread = 2;
  const size_t pages = size / hugePage;
  parallelFor(
      threadsFor(static_cast<double>(pages), pagesPerThread, threads), pages,
      [&](size_t page, unsigned) { static_cast<volatile char *>(memory)[page * hugePage] = 0; });
}

HugeHeap::HugeHeap() {
  {
    // The advice stays with the addresses, which the next allocations get.
    const std::unique_ptr<void, Free> first(std::malloc(largestHeapBlock));
    const std::unique_ptr<void, Free> second(std::malloc(largestHeapBlock));
    preferHugePages(first.get(), largestHeapBlock);
    preferHugePages(second.get(), largestHeapBlock);
  }
  filler.reset(std::malloc(hugePage));
}

void keepLargeBlocksOnHeap() {
#ifdef __GLIBC__
  ::mallopt(M_MMAP_THRESHOLD, largestHeapBlock + hugePage);
  ::mallopt(M_TOP_PAD, 2 * largestHeapBlock);
  ::mallopt(M_TRIM_THRESHOLD, 8 * largestHeapBlock);
  // Each arena reserves 64 MB of address space, which counts under `ulimit -v`.
  ::mallopt(M_ARENA_MAX, 8);
#endif
}

} // namespace cpc
