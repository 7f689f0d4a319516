// The values of a variable, in their written order. A value's position is its index in wcsp.
#pragma once

#include "cpc/Support/LLVM.h"

#include <llvm/ADT/Hashing.h>

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

namespace cpc::ir {

class Domain {
public:
  /// `size` consecutive increasing values. They are never held one by one.
  Domain(int64_t first, uint32_t size);
  /// At least one value, none repeated.
  explicit Domain(std::vector<int64_t> written);

  uint32_t size() const { return count; }
  int64_t min() const { return least; }
  int64_t max() const { return greatest; }
  /// True for consecutive increasing values.
  bool isRange() const { return values.empty(); }

  int64_t operator[](uint32_t index) const { return isRange() ? least + index : values[index]; }

  std::optional<uint32_t> indexOf(int64_t value) const {
    if (value < least || value > greatest)
      return std::nullopt;
    return isRange() ? static_cast<uint32_t>(value - least) : search(value);
  }

  /// The index of the value that is `rank` places above the least.
  uint32_t indexOfRank(uint32_t rank) const { return isRange() ? rank : byValue[rank]; }

  bool operator==(const Domain &other) const = default;
  friend llvm::hash_code hash_value(const Domain &domain);

private:
  std::optional<uint32_t> search(int64_t value) const;

  int64_t least;
  int64_t greatest;
  uint32_t count;
  std::vector<int64_t> values;
  std::vector<uint32_t> byValue;
};

/// Keeps each distinct domain once, so that equal domains are equal pointers. The copies of a pool
/// share its domains.
class DomainPool {
public:
  const Domain *intern(Domain domain);

private:
  std::unordered_multimap<size_t, std::shared_ptr<const Domain>> byHash;
};

/// The number of tuples over `sizes`: exact up to 2^53, and possibly infinite.
double spaceOf(ArrayRef<uint32_t> sizes);

/// Steps `tuple` to the next in lexicographic order; false, and all zeros, after the last.
inline bool nextTuple(MutableArrayRef<uint32_t> tuple, ArrayRef<uint32_t> sizes) {
  for (size_t i = tuple.size(); i-- > 0;) {
    if (++tuple[i] < sizes[i])
      return true;
    tuple[i] = 0;
  }
  return false;
}

/// Sets `tuple` to the one at `position` in lexicographic order.
inline void tupleAt(uint64_t position, ArrayRef<uint32_t> sizes, MutableArrayRef<uint32_t> tuple) {
  for (size_t i = tuple.size(); i-- > 0; position /= sizes[i])
    tuple[i] = static_cast<uint32_t>(position % sizes[i]);
}

inline uint64_t positionOf(ArrayRef<uint32_t> tuple, ArrayRef<uint32_t> sizes) {
  uint64_t position = 0;
  for (size_t i = 0; i < tuple.size(); ++i)
    position = position * sizes[i] + tuple[i];
  return position;
}

using Sizes = SmallVector<uint32_t, 4>;
using Tuple = SmallVector<uint32_t, 12>;

Sizes sizesOf(ArrayRef<const Domain *> domains);

} // namespace cpc::ir
