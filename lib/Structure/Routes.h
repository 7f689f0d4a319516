// Finds the routes that a model states by a load or a time that grows along them.
//
//   hard(alldiff_except(next, 0))
//   for a, b in Stop: hard(implies(next[a] == b, carried[b] >= carried[a] + demand[b]))
//
// With every demand above 0, no stops can form a ring, so each route ends at 0.
#pragma once

#include "Clauses.h"
#include "cpc/Structure/Structure.h"

namespace cpc::structure {

class RouteFinder {
public:
  /// For a clause that is a Step or an Avoids.
  void add(const Clause &clause);
  /// Notes each `alldiff_except(x, 0)` on plain variables among the conditions of `shape`.
  void addCandidates(const Shape &shape, ArrayRef<ir::VariableId> scope, Origin source);

  void find(const ir::Module &module, std::vector<Longhand> &found) const;

private:
  bool excludesRings(const ir::Module &module, const ir::VariableArray &array) const;

  /// By a successor and its value, the pairs of variables of which the second is then the greater.
  llvm::DenseMap<std::pair<ir::VariableId, int64_t>,
                 SmallVector<std::pair<ir::VariableId, ir::VariableId>, 1>>
      steps;
  llvm::DenseSet<std::pair<ir::VariableId, int64_t>> avoided;
  std::vector<std::pair<ir::Scope, Origin>> candidates;
};

} // namespace cpc::structure
