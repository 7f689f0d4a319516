// A hard alldiff keyword knows nothing of the tables on its variables, nor they of it. So the table
// of a tour's distances lets two stops be the same town, for nothing, and bounds the tour poorly.
// The solver adds up all tables on one pair, so to say there that the two differ costs it nothing.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::passes {

void repeatKeywordsInTables(ir::Module &module);

} // namespace cpc::passes
