// Puts the functions of loops and objectives in their places, and settles the objective.
#pragma once

#include "Model/Statement.h"

namespace cpc::frontend {

/// By the number of the function that stands in for each.
using Expansions = std::map<size_t, Expansion>;

/// `ub` is the header's, in the solver's units. Throws SyntaxError.
void spliceExpansions(Expansions &expansions, std::optional<int64_t> ub, ir::Module &module);

} // namespace cpc::frontend
