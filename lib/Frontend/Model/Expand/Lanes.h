// Runs a filter of integer arithmetic on many bindings at once.
#pragma once

#include "Formulas/Form.h"
#include "Model/Expand/OpenLoops.h"

namespace cpc::frontend {

constexpr size_t lanes = 256;

/// The value of `form` in each lane, where the last open index has the values `lastIndex`.
void runLanes(const Form &form, const OpenLoops &open, ArrayRef<double> lastIndex, double *results);

} // namespace cpc::frontend
