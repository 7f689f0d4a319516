#include "Loops/Axis.h"

namespace cpc::tabulate {

using analysis::Range;

Range Axis::range() const {
  if (subset.empty())
    return Range::of(*domain);
  const auto [least, greatest] =
      std::ranges::minmax(subset, {}, [&](uint32_t index) { return (*domain)[index]; });
  return Range::integers(static_cast<double>((*domain)[least]),
                         static_cast<double>((*domain)[greatest]));
}

std::vector<Axis> naturalAxes(const ir::Formula &formula) {
  std::vector<Axis> axes;
  for (const ir::Domain *domain : formula.params)
    axes.push_back({static_cast<uint32_t>(axes.size()), domain, {}});
  return axes;
}

static bool increases(const ir::Domain &domain) {
  return domain.isRange() || llvm::all_of(llvm::seq(domain.size()), [&](uint32_t rank) {
           return domain.indexOfRank(rank) == rank;
         });
}

std::vector<Axis> digitAxes(const ir::Formula &formula, bool keepsOrder) {
  constexpr uint32_t base = 64;
  constexpr uint32_t widestWhole = 256;
  static const ir::Domain digits(0, base);
  std::vector<Axis> axes;
  for (const Axis &whole : naturalAxes(formula)) {
    const ir::Domain *shuffled = increases(*whole.domain) ? nullptr : whole.domain;
    if (whole.size() <= widestWhole || (shuffled && keepsOrder) ||
        whole.range().magnitude() > ir::maxExact / 2) {
      axes.push_back(whole);
      continue;
    }
    uint32_t place = 1;
    while ((whole.size() - 1) / place >= base)
      place *= base;
    const auto leading = llvm::seq(((whole.size() - 1) / place) + 1);
    axes.push_back({whole.param, &digits, {leading.begin(), leading.end()}, place, shuffled});
    while (place > 1)
      axes.push_back({whole.param, &digits, {}, place /= base, shuffled});
  }
  return axes;
}

} // namespace cpc::tabulate
