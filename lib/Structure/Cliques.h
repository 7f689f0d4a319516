// Finds the sets of items of which each two exclude each other: variables that must differ, tasks
// on a machine, or rectangles on a sheet.
#pragma once

#include "Clauses.h"
#include "cpc/Structure/Structure.h"
#include "cpc/Support/Budget.h"

namespace cpc::structure {

/// Where a clause stands: the numbers of a function, and of one of its conditions.
using Place = std::pair<uint32_t, uint32_t>;

/// A clause, and the number of the longhand that stands for it.
using Replacement = std::pair<Place, uint32_t>;

/// For the clauses of one kind, from Differ to ApartInPlane, and one spared value.
class Cliques {
public:
  Cliques(Clause::Kind kind, double spared) : kind(kind), spared(spared) {}

  void add(const Clause &clause, uint32_t function);

  /// Appends a condition for each set of a greedy cover, and the clauses that those stand for.
  void cover(const ir::Module &module, function_ref<void()> poll, std::vector<Longhand> &found,
             std::vector<Replacement> &replaced);

private:
  /// A variable for each axis. On one axis, the two are the same.
  using Item = std::pair<ir::VariableId, ir::VariableId>;
  using Lengths = std::array<double, 2>;

  struct Pair {
    /// The lower number first.
    std::array<uint32_t, 2> items;
    std::array<Lengths, 2> lengths;
    Place place;
    /// Some set has both items.
    bool isCovered = false;
    /// The number of one that says just what this pair does.
    std::optional<uint32_t> replacement = std::nullopt;
  };

  uint32_t numberOf(Item item);
  Pair *pairOf(uint32_t a, uint32_t b);
  std::vector<uint32_t> grow(const Pair &seed, Budget &budget);
  bool isSignificant(ArrayRef<uint32_t> members) const;
  Longhand name(ArrayRef<uint32_t> members, const ir::Module &module, Origin source);

  Clause::Kind kind;
  double spared;
  std::vector<Item> items;
  llvm::DenseMap<Item, uint32_t> numbers;
  std::vector<std::vector<uint32_t>> neighbours;
  std::vector<Pair> pairs;
  /// Of several pairs on two items, the first counts.
  llvm::DenseMap<std::pair<uint32_t, uint32_t>, uint32_t> firstPairs;
};

/// A hard call whose first arguments are `lists` of variables, which may repeat. `finish` adds the
/// other arguments.
Longhand makeLonghand(const ir::Module &module, ir::Condition condition, ArrayRef<ir::Scope> lists,
                      function_ref<void(ir::Call &, ir::Builder &)> finish);

} // namespace cpc::structure
