// The linear constraints of toulbar2's own files, as formulas.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::analysis {

/// Replaces each `knapsack` and `knapsackv` by the condition that it states. The search and the
/// checker can then cost it, and -O3 writes it in a form that each version of the solver reads.
void openKnapsacks(ir::Module &module);

} // namespace cpc::analysis
