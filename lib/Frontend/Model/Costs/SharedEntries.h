// Lets a recursive array take size by its length.
//
//   stock[w in 1..n] = (w == 1 ? 0 : stock[w - 1]) + made[w] - need[w]
//
// Written out in each line that reads it, `stock[w]` would have w terms. So each entry becomes a
// defined variable of the module, whose formula reads the one before. That changes no cost and no
// message: a formula for which it could is built with the entries written out.
#pragma once

#include "Model/Expand/Expander.h"

namespace cpc::frontend {

/// After the outline. An entry is shared if it is an integer of a modest range, or a decimal
/// number, and draws no message.
void shareRecursiveEntries(Model &model);

struct BuiltCost {
  /// It may be noNode.
  ir::NodeId root;
  bool readsDefined;
};

/// Runs `build`, which starts a formula and returns its cost, with shared entries if it can.
BuiltCost buildCost(Expander &expander, function_ref<ir::NodeId()> build);

} // namespace cpc::frontend
