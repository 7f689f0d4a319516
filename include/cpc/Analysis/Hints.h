// Finds formulas that are legal, and almost surely not what was meant.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::analysis {

/// Hints where a cost goes negative by accident, and so forbids, and where a sum hides the -1 of
/// `hard`. Each hint names an assignment that shows it, so none is a false alarm. The module is a
/// cp model as it was read.
void hintAtSigns(const ir::Module &module, Diagnostics &diagnostics);

} // namespace cpc::analysis
