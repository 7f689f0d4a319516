// `hard(no_overlap(start, length))` as the functions that one would write by hand: one for each
// pair of tasks. So it compiles at every level, and the passes and the search see what they know.
#pragma once

#include "Model/Terms.h"

namespace cpc::frontend {

/// Whether `line` requires what functions in cp give.
bool hasConjuncts(const Form &line);

/// For a conjunct that constants make true, `build` returns noNode.
void forEachConjunct(const Form &line, Expander &expander, AddTerm add);

} // namespace cpc::frontend
