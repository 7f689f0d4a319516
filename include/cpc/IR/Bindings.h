// The values that the indices of loops had when each function was made. An Origin has the number of
// one binding, which leads outwards to the others.
#pragma once

#include "cpc/IR/Sets.h"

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

  /// Returns what to add to the numbers of `other`, except to `none`.
  uint32_t append(const Bindings &other);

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

  std::vector<Index> indices;
  std::vector<Entry> entries;
};

} // namespace cpc::ir
