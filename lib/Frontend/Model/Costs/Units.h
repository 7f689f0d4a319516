// Settles the unit of the solver's costs, once all statements are expanded.
//
// With `decimals=2`, each term of `sum(x) / 300` is a third of a hundredth, and would round to 0.
// So such terms come here as quotients, and every cost of the model is made three times finer.
#pragma once

#include "Model/Costs/Statement.h"

namespace cpc::frontend {

/// Sets the objective's divisor, scales all bodies by it, and shifts the terms of objectives so
/// that none is negative. The UB is left to the caller.
void settleUnits(MutableArrayRef<Parts> passages, ir::Module &module, unsigned threads,
                 Diagnostics &diagnostics);

} // namespace cpc::frontend
