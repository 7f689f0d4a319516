#include "OrderedOutput.h"

#include "cpc/Support/Parallel.h"

#include <llvm/ADT/ScopeExit.h>

#include <condition_variable>
#include <mutex>

namespace cpc::backend {

void writeInOrder(size_t pieces, unsigned threads, Sink &sink,
                  function_ref<void(size_t, TextBuffer &)> make) {
  constexpr double piecesPerThread = 2;
  threads = threadsFor(static_cast<double>(pieces), piecesPerThread, threads);
  struct alignas(128) Slot {
    TextBuffer text;
    bool isReady = false;
  };
  std::vector<Slot> ring(threads == 1 ? 1 : size_t{3} * threads);
  std::mutex mutex;
  std::condition_variable slotFreed;
  size_t taken = 0;
  size_t written = 0;
  bool isWriting = false;
  bool failed = false;

  runWorkers(threads, [&](unsigned) {
    std::unique_lock lock(mutex);
    // An exception must not leave the others waiting for this worker's piece.
    auto abandon = llvm::make_scope_exit([&] {
      if (!lock)
        lock.lock();
      failed = true;
      slotFreed.notify_all();
    });
    while (taken < pieces) {
      const size_t piece = taken++;
      slotFreed.wait(lock, [&] { return failed || piece < written + ring.size(); });
      if (failed)
        return;
      Slot &slot = ring[piece % ring.size()];
      lock.unlock();
      slot.text.clear();
      make(piece, slot.text);
      lock.lock();
      slot.isReady = true;

      // Whoever finds the next piece ready writes it, so no thread waits for its turn.
      while (!isWriting && ring[written % ring.size()].isReady) {
        Slot &next = ring[written % ring.size()];
        isWriting = true;
        lock.unlock();
        if (!sink.write(next.text.text()))
          return;
        lock.lock();
        isWriting = next.isReady = false;
        ++written;
        slotFreed.notify_all();
      }
    }
    abandon.release();
  });
}

} // namespace cpc::backend
