// A global's parameters in terms of value indices, as toulbar2 wants them.
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::ir {

std::optional<Global> shiftToIndices(const Global &global, const Domain &x, const Domain &y) {
  if (!x.isRange() || !y.isRange())
    return std::nullopt;
  const int64_t offset = y.min() - x.min();
  const int64_t size = std::max(x.size(), y.size());
  // toulbar2 adds an index to each constant, in an int.
  bool fits = true;
  const auto shift = [&](int64_t &constant, int64_t by, int64_t headroom) {
    constant += by;
    fits &= constant >= headroom - INT32_MAX && constant <= INT32_MAX - headroom;
  };
  const auto shiftLengths = [&](std::array<int64_t, 2> &lengths) {
    shift(lengths[0], -offset, size);
    shift(lengths[1], offset, size);
  };
  Global shifted;
  if (global.keyword->isComparison()) {
    Comparison comparison = Comparison::of(global);
    shift(comparison.constant, offset, size);
    // No gap is wider than this, so a greater delta means the same.
    if (comparison.delta > INT32_MAX)
      comparison.delta = std::abs(comparison.constant) + size;
    shift(comparison.delta, 0, 0);
    shifted = comparison.global();
  } else if (global.kind() == GlobalKind::Disjunction) {
    Disjunction tasks = Disjunction::of(global);
    shiftLengths(tasks.lengths);
    shifted = tasks.global();
  } else {
    SpecialDisjunction tasks = SpecialDisjunction::of(global);
    shiftLengths(tasks.lengths);
    shift(tasks.limits[0], -x.min(), 0);
    shift(tasks.limits[1], -y.min(), 0);
    shifted = tasks.global();
  }
  return fits ? std::optional(shifted) : std::nullopt;
}

Global lookUpIndices(const Global &global, const Domain &common) {
  Global indexed = global;
  llvm::DenseMap<int64_t, int64_t> strangers;
  for (GlobalParam &param : indexed.params) {
    if (param.kind != ParamKind::Value)
      continue;
    const auto index = common.indexOf(param.value);
    param.value =
        index ? *index
              : strangers.try_emplace(param.value, common.size() + strangers.size()).first->second;
  }
  return indexed;
}

} // namespace cpc::ir
