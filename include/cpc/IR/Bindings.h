// The values that the indices of loops had when each function was made. An Origin has the number of
// one binding, which leads outwards to the others.
#pragma once

#include "cpc/IR/Sets.h"

#include <deque>

namespace cpc::ir {

class Bindings {
public:
  /// Stands for no binding.
  static constexpr uint32_t none = 0;

  struct Index {
    StringRef name;
    const Labels *labels;
  };

  /// Returns the number of a new binding, inside the binding `outer`.
  uint32_t add(uint32_t outer, Index index, int64_t value);

  /// `other` has had only `add`. Returns what to add to its numbers, except to `none`.
  uint32_t append(Bindings other);

  /// From the outermost.
  SmallVector<std::pair<Index, int64_t>> list(uint32_t binding) const;

  /// "s = Lyon, w = 3"; empty for `none`.
  std::string describe(uint32_t binding) const;

private:
  struct Entry {
    uint32_t outer;
    uint32_t index;
    int64_t value;
  };

  /// What one statement has added. Its entries are numbered among themselves, so none is copied.
  struct Block {
    uint32_t before = 0;
    std::vector<Index> indices;
    std::deque<Entry> entries;
  };

  std::deque<Block> blocks;
};

} // namespace cpc::ir
