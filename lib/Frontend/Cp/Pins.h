// Values given from outside the model, by solution files and by -D.
#pragma once

#include "Common/Symbols.h"
#include "cpc/Frontend/Frontend.h"

namespace cpc::frontend {

/// Must come before the cost functions are read, which see a constant's new value.
void applyPins(const CpInput &input, ir::Module &module, const Symbols &symbols,
               Diagnostics &diagnostics);

} // namespace cpc::frontend
