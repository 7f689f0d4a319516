// Integer expressions as weighted sums, and conditions as lists of conjuncts. Exact integers and
// truth values associate and commute, so these forms may be regrouped freely.
#pragma once

#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

struct Term {
  ir::NodeId node;
  double weight;
};

/// constant + the sum of weight * node. Every partial sum, in any order, is exact.
struct LinearForm {
  SmallVector<Term, 4> terms;
  double constant = 0;
};

/// Which nodes a search may look inside.
using NodeFilter = function_ref<bool(ir::NodeId)>;

/// True for an integer sum, difference or negation, or a product with a constant.
bool isLinear(const Simplifier &dag, ir::NodeId id);

/// The sum of `parts` with each term once, in node order, or nothing if it may not be exact.
std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts,
                                     NodeFilter mayExpand);
std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts);

/// Adds the terms from the left, and the constant last.
ir::NodeId buildSum(Simplifier &dag, ArrayRef<Term> terms, double constant);

/// The distinct operands, from the left, of the tree of `op` nodes at `root`.
SmallVector<ir::NodeId> flatten(ArrayRef<ir::Node> nodes, ir::NodeId root, ir::Op op,
                                NodeFilter mayExpand);

/// The distinct operands of the tree of `op` at `root`. For And and Or, it sees through Not.
SmallVector<ir::NodeId> operandsOfChain(Simplifier &dag, ir::NodeId root, ir::Op op);

} // namespace cpc::analysis
