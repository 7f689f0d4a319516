// An objective as cost functions: one for each term of its outermost sum.
#pragma once

#include "Model/Expander.h"

namespace cpc::frontend {

/// For each term, starts a formula, and calls `add` with the root of its cost. That is to be
/// minimised, and may be negative.
void forEachTerm(const Form &objective, ir::Sense sense, Expander &expander,
                 function_ref<void(ir::NodeId cost)> add);

/// Raises each formula that can be negative until it cannot, and notes that in its `offset`.
void shiftTerms(MutableArrayRef<ir::Formula> terms, Span statement);

} // namespace cpc::frontend
