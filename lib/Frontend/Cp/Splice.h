// Puts the functions of all passages into the module, and settles the objective.
#pragma once

#include "Model/Costs/Statement.h"

namespace cpc::frontend {

/// `ub` is the header's. Throws SyntaxError.
void splicePassages(MutableArrayRef<Parts> passages, std::optional<int64_t> ub, Model &model,
                    Diagnostics &diagnostics);

} // namespace cpc::frontend
