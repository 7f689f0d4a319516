#include "cpc/IR/Table.h"

#include "cpc/Support/Simd.h"

#include <llvm/Support/xxhash.h>

namespace cpc::ir {
namespace {

struct RowSummary {
  uint64_t count;
  Cost greatest;
};

/// A default too wide for T equals no entry, and neither does the least T.
template <class T> T narrowDefault(Cost defaultCost) {
  return defaultCost > std::numeric_limits<T>::max() ? std::numeric_limits<T>::min()
                                                     : static_cast<T>(defaultCost);
}

template <class T>
[[gnu::always_inline]] inline RowSummary summarise(const T *costs, size_t size, Cost defaultCost) {
  const T skipped = narrowDefault<T>(defaultCost);
  constexpr size_t block = 1 << 15;
  uint64_t count = 0;
  T greatest = forbidden;
  for (size_t begin = 0; begin < size; begin += block) {
    uint16_t inBlock = 0;
    for (size_t i = begin; i < std::min(begin + block, size); ++i) {
      const T isDefault = costs[i] == skipped ? -1 : 0;
      inBlock += 1 + isDefault;
      greatest = std::max<T>(greatest, costs[i] | isDefault);
    }
    count += inBlock;
  }
  return {count, greatest};
}

/// Lists the places of the costs that are not `defaultCost`, and returns how many they are.
template <class T>
[[gnu::always_inline]] inline size_t findOthers(ArrayRef<T> costs, Cost defaultCost,
                                                uint32_t *__restrict places) {
  const T skipped = narrowDefault<T>(defaultCost);
  std::array<int8_t, 64> truths{};
  size_t count = 0;
  uint32_t first = 0;
  for (; first + truths.size() <= costs.size(); first += truths.size()) {
    for (size_t i = 0; i < truths.size(); ++i)
      truths[i] = costs.data()[first + i] != skipped ? -1 : 0;
    for (uint64_t bits = packTruths(truths.data()); bits != 0; bits &= bits - 1)
      places[count++] = first + std::countr_zero(bits);
  }
  for (; first < costs.size(); ++first)
    if (costs[first] != skipped)
      places[count++] = first;
  return count;
}

/// Takes the last digit, in base `base`, off each of `positions`.
[[gnu::always_inline]] inline void takeDigits(MutableArrayRef<double> positions, double base,
                                              uint32_t *__restrict digits) {
  const double reciprocal = 1 / base;
  for (double &position : positions)
    *digits++ = takeDigit(position, base, reciprocal);
}

/// Appends the rows of a dense table to a list.
template <class T>
void listRows(ArrayRef<T> all, ArrayRef<uint32_t> sizes, Cost defaultCost, IntArray &indices,
              IntArray &costs) {
  constexpr uint32_t batch = 2048;
  // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): only what is written is read.
  std::array<uint32_t, batch> found;
  std::array<double, batch> positions;
  // NOLINTEND(cppcoreguidelines-pro-type-member-init)
  for (size_t begin = 0; begin < all.size(); begin += batch) {
    const ArrayRef<T> some = all.drop_front(begin).take_front(batch);
    const size_t count = Vectorised<findOthers<T>>::run(some, defaultCost, found.data());
    if (count == 0)
      continue;
    const size_t firstRow = costs.size();
    costs.resize(firstRow + count);
    indices.resize(costs.size() * sizes.size());
    costs.visit([&]<class Listed>(Listed *listed) {
      for (size_t row = 0; row < count; ++row) {
        listed[firstRow + row] = static_cast<Listed>(some[found[row]]);
        positions[row] = static_cast<double>(static_cast<int64_t>(begin + found[row]));
      }
    });
    for (size_t column = sizes.size(); column-- > 0;) {
      Vectorised<takeDigits>::run({positions.data(), count}, sizes[column], found.data());
      indices.visit([&]<class Index>(Index *listed) {
        const size_t arity = sizes.size();
        listed += (firstRow * arity) + column;
        for (const uint32_t digit : ArrayRef(found.data(), count))
          *std::exchange(listed, listed + arity) = static_cast<Index>(digit);
      });
    }
  }
}

ArrayRef<uint8_t> bytesOf(const IntArray &array) {
  return {reinterpret_cast<const uint8_t *>(array.bytes()), array.size() * array.width()};
}

} // namespace

Table::Table(Sizes sizes, Cost defaultCost, IntArray indices, IntArray costs, bool dense)
    : domainSizes(std::move(sizes)), fallback(defaultCost), rowIndices(std::move(indices)),
      entryCosts(std::move(costs)), dense(dense) {
  CPC_ASSERT(dense ? static_cast<double>(entryCosts.size()) == spaceOf(domainSizes)
                   : rowIndices.size() == entryCosts.size() * arity(),
             "a table has a cost for each tuple, or for each row");
  CPC_ASSERT(defaultCost >= forbidden, "a default is a cost");
  const RowSummary summary = entryCosts.visit([&]<class T>(const T *entries) {
    return Vectorised<summarise<T>>::run(entries, entryCosts.size(), fallback);
  });
  rows = summary.count;
  greatestRowCost = summary.greatest;
  normalise();
}

Table Table::fromCosts(Sizes sizes, IntArray costs, Cost defaultCost) {
  if (sizes.empty())
    return constant({}, costs[0]);
  return {std::move(sizes), defaultCost, IntArray(), std::move(costs), true};
}

Table Table::fromRows(Sizes sizes, Cost defaultCost, IntArray indices, IntArray costs) {
  if (sizes.empty() && costs.size() != 0)
    return constant({}, costs[0]);
  return {std::move(sizes), defaultCost, std::move(indices), std::move(costs), false};
}

Table Table::constant(Sizes sizes, Cost cost) {
  IntArray indices(indexWidth(sizes));
  return {std::move(sizes), cost, std::move(indices), IntArray(), false};
}

Table Table::clone() const {
  Table copy(domainSizes, fallback, rowIndices.withWidth(rowIndices.width()),
             entryCosts.withWidth(entryCosts.width()), dense);
  copy.shared = shared;
  copy.offset = offset;
  return copy;
}

unsigned Table::indexWidth(ArrayRef<uint32_t> sizes) {
  return sizes.empty() ? 1 : IntArray::widthFor(*llvm::max_element(sizes) - 1);
}

void Table::normalise() {
  const unsigned rowCostWidth = IntArray::widthFor(greatestRowCost);
  const unsigned denseWidth = IntArray::widthFor(std::max(greatestRowCost, fallback));
  const uint64_t listBytes = rows * (arity() * indexWidth(domainSizes) + rowCostWidth);
  // Dense storage is faster to search and to make, so it may be somewhat larger.
  const bool wantDense = spaceOf(domainSizes) * denseWidth <= 2 * static_cast<double>(listBytes);
  if (wantDense && !dense) {
    entryCosts = allCosts();
    rowIndices = IntArray();
  } else if (!wantDense && dense) {
    IntArray indices(indexWidth(domainSizes));
    IntArray costs(rowCostWidth);
    indices.reserve(rows * arity());
    costs.reserve(rows);
    entryCosts.visit([&](const auto *all) {
      listRows(ArrayRef(all, entryCosts.size()), domainSizes, fallback, indices, costs);
    });
    rowIndices = std::move(indices);
    entryCosts = std::move(costs);
  }
  dense = wantDense;
  if (const unsigned width = dense ? denseWidth : rowCostWidth; entryCosts.width() != width)
    entryCosts = entryCosts.withWidth(width);
}

Cost Table::costAt(ArrayRef<uint32_t> tuple) const {
  if (dense)
    return entryCosts[positionOf(tuple, domainSizes)];
  return rowIndices.visit([&](const auto *indices) {
    const auto compare = [&](uint64_t row) {
      for (size_t i = 0; i < arity(); ++i)
        if (const int64_t difference = int64_t{indices[row * arity() + i]} - tuple[i])
          return difference;
      return int64_t{0};
    };
    const uint64_t row =
        *llvm::partition_point(llvm::seq(rows), [&](uint64_t other) { return compare(other) < 0; });
    return row < rows && compare(row) == 0 ? entryCosts[row] : fallback;
  });
}

bool Table::allRows(function_ref<bool(ArrayRef<uint32_t>, Cost)> visit) const {
  Tuple tuple(arity());
  if (!dense) {
    for (uint64_t row = 0; row < rows; ++row) {
      rowIndices.visit([&](const auto *indices) {
        std::copy_n(indices + row * arity(), arity(), tuple.begin());
      });
      if (!visit(tuple, entryCosts[row]))
        return false;
    }
    return true;
  }
  const uint32_t last = domainSizes.back();
  return entryCosts.visit([&](const auto *costs) {
    do {
      for (uint32_t index = 0; index < last; ++index) {
        if (costs[index] == fallback)
          continue;
        tuple.back() = index;
        if (!visit(tuple, costs[index]))
          return false;
      }
      costs += last;
    } while (nextTuple(MutableArrayRef(tuple).drop_back(), domainSizes));
    return true;
  });
}

void Table::forEachRow(function_ref<void(ArrayRef<uint32_t>, Cost)> visit) const {
  allRows([&](ArrayRef<uint32_t> tuple, Cost cost) {
    visit(tuple, cost);
    return true;
  });
}

IntArray Table::allCosts() const {
  const unsigned width = IntArray::widthFor(std::max(greatestRowCost, fallback));
  if (dense)
    return entryCosts.withWidth(width);
  IntArray costs(width, static_cast<size_t>(spaceOf(domainSizes)));
  costs.visit([&]<class T>(T *entries) {
    std::fill_n(entries, costs.size(), static_cast<T>(fallback));
    forEachRow([&](ArrayRef<uint32_t> tuple, Cost cost) {
      entries[positionOf(tuple, domainSizes)] = static_cast<T>(cost);
    });
  });
  return costs;
}

bool Table::allCostsAre(function_ref<bool(Cost)> predicate) const {
  return (!usesDefault() || predicate(fallback)) &&
         allRows([&](auto, Cost cost) { return predicate(cost); });
}

uint64_t Table::hash() const {
  return llvm::hash_combine(sizes(), fallback, llvm::xxh3_64bits(bytesOf(rowIndices)),
                            llvm::xxh3_64bits(bytesOf(entryCosts)));
}

bool Table::hasSameRows(const Table &other) const {
  return domainSizes == other.domainSizes && fallback == other.fallback && rows == other.rows &&
         dense == other.dense && bytesOf(rowIndices) == bytesOf(other.rowIndices) &&
         bytesOf(entryCosts) == bytesOf(other.entryCosts);
}

} // namespace cpc::ir
