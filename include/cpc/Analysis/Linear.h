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

/// The node as a sum of its operands, if it is linear. So is `!b` for a truth value, which is
/// 1 - b, and `b ? 5 : 2`, which is 2 + 3 * b.
std::optional<LinearForm> asSumOfOperands(const Simplifier &dag, ir::NodeId id);

/// What a term is to be replaced by, or nothing if it stays. It is asked once for each node.
using Opener = function_ref<std::optional<LinearForm>(Term)>;

std::optional<LinearForm> openedSum(const Simplifier &dag, ArrayRef<Term> parts, Opener open);

/// The sum of `parts` with each term once, in node order, or nothing if it may not be exact.
std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts,
                                     NodeFilter mayExpand);
std::optional<LinearForm> linearForm(const Simplifier &dag, ArrayRef<Term> parts);

/// Adds the terms from the left, and the constant last.
ir::NodeId buildSum(Simplifier &dag, ArrayRef<Term> terms, double constant);

/// `i == 1 ? a : i == 2 ? b : c`, which is how a variable picks an entry of an array of variables.
struct Entry {
  ir::NodeId index;
  /// The keys, from the first that is tried, each with its value. One may be repeated.
  SmallVector<std::pair<double, ir::NodeId>> options;
  ir::NodeId otherwise;
};

/// Nothing unless the index is an integer, and there are at least three options.
std::optional<Entry> entryAt(const Simplifier &dag, ir::NodeId root, NodeFilter mayExpand);

/// The distinct operands, from the left, of the tree of `op` nodes at `root`.
SmallVector<ir::NodeId> flatten(ArrayRef<ir::Node> nodes, ir::NodeId root, ir::Op op,
                                NodeFilter mayExpand);

/// The distinct operands of the tree of `op` at `root`. For And and Or, it sees through Not.
SmallVector<ir::NodeId> operandsOfChain(Simplifier &dag, ir::NodeId root, ir::Op op);

} // namespace cpc::analysis
