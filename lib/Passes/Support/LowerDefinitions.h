// toulbar2 has no definitions. Each becomes a variable with an equation, or is written out.
#pragma once

#include "cpc/Passes/Passes.h"

namespace cpc::passes {

/// `domains` has one for each definition: null to write it out, or else a range with all the values
/// that it has in solutions. One that gets a domain must read none that does not.
void lowerDefinitions(ir::Module &module, Context &context, ArrayRef<const ir::Domain *> domains);

} // namespace cpc::passes
