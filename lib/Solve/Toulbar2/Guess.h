// The cost of any solution is a UB, and a UB narrows horizons and loads before their tables are
// made. So a model that would gain from that gets a brief local search first. Its work is counted,
// not timed, so the answer stays the same from run to run.
#pragma once

#include "Incumbent.h"

namespace cpc::solve {

/// Whether the model may compile to much less under a low UB, which could hide none of its errors.
bool gainsFromUb(const driver::Compilation &compilation);

/// Offers what it finds to `incumbent`. It does nothing if the model is too large to be brief.
void guessSolution(const ir::Module &module, const RaceOptions &options, Incumbent &incumbent);

} // namespace cpc::solve
