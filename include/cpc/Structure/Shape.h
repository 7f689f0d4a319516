// A formula, taken apart once for all the functions that apply it: into the conditions that it
// requires, and what it costs where they hold. An engine then reads each node as a sum, an extreme,
// an entry of an array or a named condition, and only what is none of those as an operator.
//
//   a + b <= 9 && alldiff(a, b, c) ? 2 * max(a, b, c) : -1
//     conditions   a + b - 9 <= 0, alldiff(a, b, c)
//     cost         2 * max(a, b, c)
#pragma once

#include "cpc/Analysis/Linear.h"

namespace cpc::structure {

/// Whether an engine is to get the call `id` expanded.
using Lacks = bool (*)(const analysis::Simplifier &dag, ir::NodeId id);

/// Sums are multiplied out only until they have grown by this much. `k * (t - t0)` may be small,
/// where `k * t` and `k * t0` are so large that a sum of many would round.
constexpr double maxGrowthOfSum = 0x1p51;

/// Whether the node is an integer that may be added to others in any order.
inline bool isTerm(const analysis::Simplifier &dag, ir::NodeId id) {
  return dag.isInteger(id) && dag.range(id).magnitude() <= ir::maxExactTerm;
}

class Shape {
public:
  /// One of the conditions says that a parameter equals a node that does not read it.
  struct Equation {
    uint32_t param;
    ir::NodeId value;
  };

  /// Of a function's formula. A call that is too large to expand stays, whatever `lacks` says.
  static Shape ofCost(const ir::Formula &formula, std::optional<ir::Cost> ub,
                      Lacks lacks = nullptr);
  /// Of a definition, which has no conditions.
  static Shape ofValue(const ir::Formula &formula, Lacks lacks = nullptr);

  const ir::Node &operator[](ir::NodeId id) const { return dag[id]; }
  bool isTerm(ir::NodeId id) const { return structure::isTerm(dag, id); }
  bool hasOnlyTerms(const ir::Node &node) const {
    return llvm::all_of(node.inputs(), [&](ir::NodeId input) { return isTerm(input); });
  }
  bool isSum(ir::NodeId id) const { return asSum(id).has_value(); }

  // None of these looks into a node that has several users, unless it is `root`.

  /// The sum of `sides`, which are terms that `root` reads or is, opened as far as it goes.
  analysis::LinearForm sumOf(ArrayRef<analysis::Term> sides, ir::NodeId root) const;
  /// The left side of a comparison of terms, less the right.
  analysis::LinearForm differenceAt(ir::NodeId comparison) const;
  /// The operands of the tree of one operator at `root`.
  SmallVector<ir::NodeId> chainAt(ir::NodeId root) const;
  std::optional<analysis::Entry> entryAt(ir::NodeId root) const;

  /// Each look-up in it has a term for an index.
  analysis::Simplifier dag;
  /// The formula's result.
  ir::NodeId result;
  /// Truth values, none of which is an `&&`.
  std::vector<ir::NodeId> conditions;
  /// Where the conditions hold: an integer from 0, or for a definition, its result.
  ir::NodeId value;
  std::vector<Equation> equations;

private:
  Shape(const ir::Formula &formula, Lacks lacks);

  std::optional<analysis::LinearForm> asSum(ir::NodeId id) const;
  bool isShared(ir::NodeId id) const { return id < users.size() && users[id] > 1; }
  void countUsers();

  /// Up to 2.
  std::vector<uint8_t> users;
};

} // namespace cpc::structure
