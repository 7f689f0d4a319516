// Checks an index that has variables.
//
// It must be in its set wherever it counts, so `i == 0 ? 5 : v[i]` may have an `i` of 0. Range
// analysis mostly shows that, and else every value is tried. Where an index on one or two variables
// can be outside, that is a mistake. One on more, as in `waste[load[s]]`, is mostly kept inside by
// other lines, which cannot be checked; the assignments that take it outside are forbidden.
#pragma once

#include "Model/Expand/Advisor.h"
#include "Model/Expand/Indexed.h"

namespace cpc::frontend {

class IndexChecker {
public:
  IndexChecker(const ir::Module &module, Arithmetic &arithmetic, const std::vector<Guard> &guards,
               Advisor &advisor)
      : module(module), builder(arithmetic.builder), arithmetic(arithmetic), guards(guards),
        advisor(advisor) {}

  /// The members of the axis that `index` may be where it counts.
  ir::Set reachOf(const Indexed &indexed, size_t axis, ir::NodeId index);

  /// That the present formula's unchecked indices are in their sets, if it has any such.
  ir::NodeId indicesFit = ir::noNode;
  /// No index that has variables is an error.
  bool leavesIndicesUnchecked = false;
  /// How many guards stood before the entry that is being expanded.
  size_t guardsOutsideEntry = 0;
  /// How many checks have needed guards from outside their entries.
  uint64_t guardedChecks = 0;

private:
  ir::NodeId guardsWithin(std::optional<ArrayRef<uint32_t>> params, size_t first = 0);
  std::optional<ir::Set> tryEachValue(const Indexed &indexed, size_t axis, ir::NodeId index,
                                      ir::NodeId counts, bool mayFail);

  const ir::Module &module;
  FormulaBuilder &builder;
  Arithmetic &arithmetic;
  const std::vector<Guard> &guards;
  Advisor &advisor;
};

} // namespace cpc::frontend
