// A lower bound on the total cost that needs no compiling.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::analysis {

/// No solution costs less. It is the sum, in exact integers, of what each function costs at least.
/// One whose range is beyond the exact integers counts as 0.
ir::Cost leastTotal(const ir::Module &module);

} // namespace cpc::analysis
