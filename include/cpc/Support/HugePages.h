// Page faults were a third of the time of a model with many formulas, and most of the time of a
// large table. Huge pages take 500 times fewer. All of this is advice, which a system may ignore.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace cpc {

struct Free {
  void operator()(void *memory) const { std::free(memory); }
};

void preferHugePages(void *memory, size_t size);

/// The system clears each page at its first use. This has several threads share that wait, for
/// fresh memory that holds nothing yet.
void touchPages(void *memory, size_t size, unsigned threads);

template <class Vector> void reserveOnHugePages(Vector &vector, size_t size) {
  vector.reserve(size);
  preferHugePages(vector.data(), size * sizeof *vector.data());
}

/// While it lives, the calling thread's small allocations come from huge pages, provided that the
/// program has called keepLargeBlocksOnHeap.
class HugeHeap {
public:
  HugeHeap();

private:
  /// Takes up the start of the heap, which already has small pages.
  std::unique_ptr<void, Free> filler;
};

/// Tunes the process's allocator, so it is for a tool to call, not a library.
void keepLargeBlocksOnHeap();

} // namespace cpc
