// From a LoopFormula to a Program: types, conversions, hoisting and the layout of the frame.
#pragma once

#include "Loops/Lookups.h"
#include "cpc/Staged/Program.h"

namespace cpc::tabulate {

/// A stage to make: it ends before axis `end`, and lets through the lanes where `guard` holds.
struct Cut {
  uint32_t end;
  ir::NodeId guard = ir::noNode;
};

/// The last of `cuts` ends after the last axis. No stage gets more than `maxLanes` lanes.
staged::Program lower(LoopFormula &loops, const Lookups &lookups, ArrayRef<Axis> axes,
                      ArrayRef<Cut> cuts, uint32_t maxLanes);

} // namespace cpc::tabulate
