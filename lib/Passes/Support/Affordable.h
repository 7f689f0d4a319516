// Lowering can make a short model vast, so its size is estimated before any of it is done.
#pragma once

#include "cpc/Passes/Passes.h"

namespace cpc::passes {

/// Refuses the model, at its largest statement, unless the operations that each function would
/// add are within the limits together. `what` completes "with ... written out".
bool isAffordable(const ir::Module &module, ArrayRef<double> operations, StringRef what,
                  Context &context);

} // namespace cpc::passes
