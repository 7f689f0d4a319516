// Named conditions in plain operators, for an engine that lacks them. There are three stages,
// because -O3 has better ways with a round or an alldiff than their last forms.
//
//   hard(circuit(next))
//     Parts   next[1] != 1, next[2] != 2, ..., alldiff(next), and the circuit itself
//     Walks   the circuit becomes a walk from the first stop
//     Pairs   the alldiff becomes next[1] != next[2], ...
#pragma once

#include "cpc/Analysis/Simplifier.h"

namespace cpc::analysis {

enum class Stage : uint8_t { Parts, Walks, Pairs };

bool isExpandedBy(Stage stage, const ir::Node &node);

/// About how many operations the first stage makes of the call `id`. This takes linear time.
double sizeOfParts(const Simplifier &dag, ArrayRef<const ir::Domain *> params, ir::NodeId id);

/// What `stage` makes of the call `id`, as one node.
ir::NodeId expandCall(Stage stage, Simplifier &dag, ArrayRef<const ir::Domain *> params,
                      ir::NodeId id);

/// Rewrites the calls of `formula` that are for `stage`, and folds it. If that would take more than
/// `maxNodes`, it changes nothing and returns false.
bool expandCalls(Stage stage, ir::Formula &formula, uint64_t maxNodes);

/// The calls that are for the first stage, and that `formula`, being hard, requires as they stand.
SmallVector<ir::NodeId, 1> requiredCallsOf(const ir::Formula &formula);

/// Gets a formula, and for each of its parameters, the number of one of the whole.
using TakeFormula = function_ref<void(ir::Formula part, ArrayRef<uint32_t> params)>;

/// The first stage, as formulas that add up to `formula`: one for each part of a required call, and
/// one for all the rest. False, before it gives any, if the rest would take more than `maxNodes`.
bool splitAtCalls(const ir::Formula &formula, uint64_t maxNodes, TakeFormula take);

/// About how many operations all of those have.
double sizeOfSplit(const ir::Formula &formula);

} // namespace cpc::analysis
