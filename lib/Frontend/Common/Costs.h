// Costs as tables, keywords and the header have them.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/IR/Objective.h"

namespace cpc::frontend {

/// The cost that `word` stands for, in the solver's units. A negative one stays negative. Without
/// `decimals`, it must be an integer.
int64_t expectCost(Span word, const Twine &what, std::optional<unsigned> decimals);

/// The same for the number that `word` stands for.
int64_t costInUnits(double cost, Span word, const Twine &what, unsigned decimals);

} // namespace cpc::frontend
