// Gathers the rows that threads find. The work is dealt out as numbered tickets, and the rows of
// each are appended once those of all before it are in, which gives what one thread would find.
#pragma once

#include "cpc/Support/IntArray.h"

#include <atomic>
#include <map>
#include <mutex>

namespace cpc::tabulate {

struct Rows {
  IntArray indices;
  IntArray costs;
  /// The search met its limit, and the rows are not all there.
  bool overflowed = false;
};

class Harvest {
public:
  /// `expectedRows` only saves time.
  Harvest(ArrayRef<uint32_t> sizes, unsigned costWidth, double expectedRows, uint64_t maxRows);

  /// The rows of one thread's current ticket.
  class Basket {
  public:
    explicit Basket(Harvest &harvest) : rows(harvest.noRows()), harvest(harvest) {}

    /// False once all threads together have found too many rows.
    bool hasRoom();
    /// Every ticket is handed in, even one with no rows.
    void handIn(uint64_t ticket);

    Rows rows;

  private:
    Harvest &harvest;
    size_t reported = 0;
  };

  /// After all threads have ended.
  Rows take();

private:
  Rows noRows() const { return {IntArray(indexWidth), IntArray(costWidth)}; }
  void add(uint64_t ticket, Rows rows);
  void append(const Rows &rows);

  unsigned indexWidth;
  unsigned costWidth;
  uint64_t maxRows;
  std::atomic<uint64_t> counted = 0;

  alignas(128) std::mutex mutex;
  std::map<uint64_t, Rows> waiting;
  uint64_t nextTicket = 0;
  /// It belongs to the thread that has taken `nextTicket` from `waiting`.
  Rows joined;
};

} // namespace cpc::tabulate
