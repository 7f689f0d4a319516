// Reads the cost functions of an outline, on all threads.
#pragma once

#include "Cp/Outline.h"
#include "Model/Costs/Statement.h"

namespace cpc::frontend {

/// The parts of each passage, in order.
std::vector<Parts> expandPassages(const Model &model, const Outline &outline,
                                  Diagnostics &diagnostics);

} // namespace cpc::frontend
