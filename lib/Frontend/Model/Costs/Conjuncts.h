// `hard(rule(a))`, where `rule` is an `all` over many items, as the functions that one would write
// by hand: one for each item. So it compiles at every level.
#pragma once

#include "Model/Costs/Terms.h"

namespace cpc::frontend {

/// Whether `line` requires what functions in cp give.
bool hasConjuncts(const Form &line);

/// For a conjunct that constants make true, `build` returns noNode.
void forEachConjunct(const Form &line, Expander &expander, AddTerm add);

} // namespace cpc::frontend
