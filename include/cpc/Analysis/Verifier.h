// The invariants of the IR, which every pass may assume and must keep.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::analysis {

/// Reports each broken invariant at the line of the function or variable that breaks it.
bool verify(const ir::Module &module, Diagnostics &diagnostics);

/// Reports the functions that cannot be used with the interval variables in their scopes.
void checkIntervals(const ir::Module &module, Diagnostics &diagnostics);

/// Reports the keywords whose costs could not be told from those of a priority.
void checkPriorities(const ir::Module &module, Diagnostics &diagnostics);

} // namespace cpc::analysis
