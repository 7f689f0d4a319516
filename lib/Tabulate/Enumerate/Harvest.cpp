#include "Enumerate/Harvest.h"

#include "cpc/IR/Table.h"

namespace cpc::tabulate {

Harvest::Harvest(ArrayRef<uint32_t> sizes, unsigned costWidth, double expectedRows,
                 uint64_t maxRows)
    : indexWidth(ir::Table::indexWidth(sizes)), costWidth(costWidth), maxRows(maxRows),
      joined(noRows()) {
  // What is not used is never touched. A block that is larger than this grows without a copy.
  constexpr double maxReservedBytes = 48e6;
  const auto rowBytes = static_cast<double>((sizes.size() * indexWidth) + costWidth);
  const auto rows =
      static_cast<size_t>(std::fmin(1.25 * expectedRows, maxReservedBytes / rowBytes));
  joined.indices.reserve(rows * sizes.size());
  joined.costs.reserve(rows);
}

bool Harvest::Basket::hasRoom() {
  // The shared count moves in batches, to keep its cache line quiet.
  constexpr size_t batch = 4096;
  if (const size_t found = rows.costs.size(); found - reported >= batch)
    harvest.counted += found - std::exchange(reported, found);
  return harvest.counted.load(std::memory_order_relaxed) <= harvest.maxRows;
}

void Harvest::Basket::handIn(uint64_t ticket) {
  harvest.counted += rows.costs.size() - std::exchange(reported, 0);
  harvest.add(ticket, std::exchange(rows, harvest.noRows()));
}

void Harvest::append(const Rows &rows) {
  joined.indices.append(rows.indices, 0, rows.indices.size());
  joined.costs.append(rows.costs, 0, rows.costs.size());
}

void Harvest::add(uint64_t ticket, Rows rows) {
  std::unique_lock lock(mutex);
  waiting.emplace(ticket, std::move(rows));
  // No thread waits for its turn: whoever finds the next ticket there appends it.
  while (auto next = waiting.extract(nextTicket)) {
    lock.unlock();
    if (counted <= maxRows)
      append(next.mapped());
    lock.lock();
    ++nextTicket;
  }
}

Rows Harvest::take() {
  if (counted > maxRows)
    return {IntArray(), IntArray(), true};
  CPC_ASSERT(waiting.empty(), "every ticket that was drawn has been handed in");
  return std::move(joined);
}

} // namespace cpc::tabulate
