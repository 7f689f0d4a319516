// Says, before the long work, that the result will be too large to be of much use.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::driver {

/// Hints at an output over 100 MB, and at tables that take the solver over 4 GB. Each hint is at
/// the line with the greatest share. `rowsByFormula` are estimates.
/// With `maxBytes`, it refuses what passes that, and gives no hint.
void checkSizes(const ir::Module &module, ArrayRef<double> rowsByFormula,
                std::optional<double> maxBytes, Diagnostics &diagnostics);

} // namespace cpc::driver
