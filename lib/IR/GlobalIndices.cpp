// A global's parameters in terms of value indices, as toulbar2 wants them.
#include "cpc/IR/Global.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::ir {

std::optional<Global> shiftToIndices(const Global &global, const Domain &x, const Domain &y) {
  if (!x.isRange() || !y.isRange())
    return std::nullopt;
  Global shifted = global;
  const auto param = [&](size_t index) -> int64_t & { return shifted.params[index].value; };
  const int64_t offset = y.min() - x.min();
  if (global.kind() <= GlobalKind::Equal) {
    param(0) += offset;
    // No gap is wider than this, so a greater delta means the same.
    if (param(1) > INT32_MAX)
      param(1) = std::abs(param(0)) + std::max(x.size(), y.size());
  } else {
    param(0) -= offset;
    param(1) += offset;
  }
  if (global.kind() == GlobalKind::SpecialDisjunction) {
    param(2) -= x.min();
    param(3) -= y.min();
  }
  const auto fitsInt = [](const GlobalParam &p) {
    return p.kind == ParamKind::Cost || (p.value >= -INT32_MAX && p.value <= INT32_MAX);
  };
  // toulbar2 adds an index to each constant, in an int.
  const int64_t reach =
      std::max(std::abs(param(0)), global.kind() <= GlobalKind::Equal ? 0 : std::abs(param(1))) +
      std::max(x.size(), y.size());
  return llvm::all_of(shifted.params, fitsInt) && reach <= INT32_MAX ? std::optional(shifted)
                                                                     : std::nullopt;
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
