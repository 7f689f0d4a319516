// The invariants of the IR, which every pass may assume and must keep.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::analysis {

/// Reports each broken invariant at the line of the function or variable that breaks it.
bool verify(const ir::Module &module, Diagnostics &diagnostics);

/// Why `function` cannot be used with the interval variables in its scope; empty if it can.
StringRef whyNotForIntervals(const ir::Module &module, const ir::Function &function);

} // namespace cpc::analysis
