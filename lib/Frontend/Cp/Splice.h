// Expands the loops and objectives of a model on all threads, puts their functions in their places,
// and settles the objective.
#pragma once

#include "Cp/Outline.h"

namespace cpc::frontend {

/// `model.module` has one function for each line of the outline. Those of these lines are replaced.
void spliceStatements(Model &model, const Outline &outline, ArrayRef<uint32_t> lines,
                      Diagnostics &diagnostics);

} // namespace cpc::frontend
