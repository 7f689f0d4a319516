// Values given from outside the model, by solution files and by -D.
#pragma once

#include "Model/Model.h"

namespace cpc::frontend {

/// Must come before the cost functions are read, which see a constant's new value.
void applyPins(Model &model, Diagnostics &diagnostics);

/// For CpInput::separatePins, after the cost functions are read.
void addPinFunctions(Model &model);

} // namespace cpc::frontend
