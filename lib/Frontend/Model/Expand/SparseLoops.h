// Lets a loop take time by the entries of a sparse array.
//
//   data km[Town, Town] default inf
//   for a in Town, b in Town if km[a, b] < inf: ...
//
// This filter reads `b` only as an index of `km`, so it has one value for all `b` that have no
// entry in the row of `a`. One of those is tried, and if it fails, the loop runs over just the
// entries.
#pragma once

#include "Model/Entities.h"
#include "Model/Expand/OpenLoops.h"

#include <map>

namespace cpc::frontend {

class Expander;

class SparseLoops {
public:
  explicit SparseLoops(Expander &expander);

  /// The set of the first clause, less members that the filter after it is sure to pass over.
  ir::Set candidatesOf(ArrayRef<Form> clauses);

private:
  /// An entry that the data gives, seen along one axis: the offset at which its line starts, and
  /// its position in that line.
  using GivenEntry = std::pair<uint64_t, uint64_t>;

  std::optional<ir::Set> passingMembers(ArrayRef<Form> condition, const ir::Set &members);
  ArrayRef<GivenEntry> entriesAlong(const Entity &entity, size_t axis, uint64_t start);

  Expander &expander;
  OpenLoops &open;
  /// By an array with a default, and an axis. Each list is sorted.
  std::map<std::pair<const Entity *, size_t>, std::vector<GivenEntry>> givenEntries;
};

} // namespace cpc::frontend
