// The drawing board of -O3: a formula as a DAG that can grow, the variables that have been added to
// it, and the parts that have been settled so far.
#pragma once

#include "Reformulate/Sketch/Reformulation.h"
#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

/// The parameters that a node reads, in increasing order, if they are few.
struct Support {
  static constexpr unsigned capacity = 4;

  std::array<uint32_t, capacity> params{};
  /// More than `capacity` stands for any greater count.
  unsigned count = 0;

  bool isMany() const { return count > capacity; }
  ArrayRef<uint32_t> list() const { return {params.data(), isMany() ? 0 : count}; }
  Support operator|(const Support &other) const;
  auto operator<=>(const Support &) const = default;
};

/// Thrown where a subexpression cannot be made small.
struct Resistance {
  ir::NodeId node;
  /// Completes "because NODE ...", and suggests a rewrite.
  StringRef reason;
};

class Sketch {
public:
  Sketch(const ir::Formula &formula, ir::Module &module, target::Solver solver);

  Support supportOf(ir::NodeId id);
  /// The tuples of those parameters; infinite for many.
  double cellsOf(const Support &support) const;
  /// Whether a table on these is as good for the solver as any other form.
  bool isSmall(const Support &support) const;
  bool isSmall(ir::NodeId id) { return isSmall(supportOf(id)); }

  const ir::Domain &domainOf(uint32_t param) const { return *params[param]; }
  /// The formula of a node, over just the parameters that it reads.
  Part cut(ir::NodeId id);
  /// For each tuple of its support; nothing if that would take long.
  std::optional<std::vector<double>> valuesOf(ir::NodeId id);

  /// A new parameter, or a constant if `domain` has one value. `meaning` is for remarks.
  ir::NodeId addVariable(ir::Domain domain, StringRef stem, ir::NodeId meaning = ir::noNode);

  /// A parameter that only stands for a value in `range`, and is in no part.
  ir::NodeId addStandIn(const analysis::Range &range);

  /// The lowest node that every path from `top` to a parameter goes through.
  ir::NodeId dominatorOf(ir::NodeId top) const;
  /// `top` with `replacement` for its `dominator`.
  ir::NodeId substitute(ir::NodeId top, ir::NodeId dominator, ir::NodeId replacement);
  /// Whether node `id` is a sum modulo a constant, which has few states however long it is.
  bool wrapsAround(ir::NodeId id) const;

  /// The cost that forbids where `condition` fails.
  ir::NodeId hard(ir::NodeId condition) { return ir::makeHard(dag, condition); }
  void addCost(ir::NodeId value);
  void addHard(ir::NodeId condition);
  void add(Part part);

  /// How far the sketch has come.
  struct Mark {
    size_t parts;
    size_t params;
  };
  Mark mark() const { return {parts.size(), params.size()}; }
  /// Takes back the parts since `mark`. Variables that no part reads are left out in the end.
  void rewind(Mark mark);
  /// Records that the parts since `mark` do nothing but tie `variable` to `node`.
  void define(ir::NodeId variable, ir::NodeId node, analysis::Slope side, Mark mark);
  MutableArrayRef<Part> partsSince(Mark mark) {
    return MutableArrayRef(parts).drop_front(mark.parts);
  }
  /// What the solver would store for the parts since `mark`.
  double cellsSince(Mark mark) const;

  /// As Reformulation::remark has it.
  std::string describe(ir::NodeId id, size_t width = 60) const;

  Reformulation finish();

  /// The cost of a constant node, which may be invalidCost.
  std::optional<ir::Cost> constantCost(ir::NodeId id) const;

  analysis::Simplifier dag;
  ir::NodeId root = 0;
  /// As toCost takes it; infinite unless the formula is clamped.
  double ub;
  target::Solver solver;
  ir::ArrayPool &arrays;
  /// The nodes of all cuts so far, which bounds the work on a formula with many shared nodes.
  size_t nodesCut = 0;

private:
  /// In Part::defines, it keeps an enclosing definition from claiming the part.
  static constexpr uint32_t alwaysNeeded = UINT32_MAX;

  /// Nothing if it reads an added variable, or would take too long.
  std::optional<Meaning> meaningOf(ir::NodeId node, analysis::Slope side);

  /// In ExactCopy.cpp.
  ir::NodeId copyWithIntegers(const ir::Formula &formula);
  bool narrowToIntegers(ir::NodeId id);

  ir::DomainPool &domains;
  size_t ownParams;
  SmallVector<const ir::Domain *, 4> params;
  std::vector<AddedVariable> added;
  /// For each added variable, the node by which remarks describe it, if any.
  std::vector<ir::NodeId> described;
  llvm::DenseSet<uint32_t> defined;
  /// Nested meanings repeat each other, so their nodes are rationed.
  size_t meaningNodesLeft;
  std::vector<Part> parts;
  std::vector<Support> supports;
  ir::Extractor extractor;
};

} // namespace cpc::passes
