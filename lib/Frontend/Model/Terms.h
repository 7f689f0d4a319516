// An objective as cost functions: one for each term of its outermost sum.
#pragma once

#include "Model/Portion.h"

namespace cpc::frontend {

/// Gets a term: all that its formula depends on, and how to build that. Its cost is to be
/// minimised, and may be negative.
using AddTerm = function_ref<void(ArrayRef<Form> operands, ArrayRef<double> numbers,
                                  function_ref<ir::NodeId()> build)>;

void forEachTerm(const Form &objective, ir::Sense sense, Expander &expander, Portion &portion,
                 AddTerm add);

/// Raises a term that can be negative until it cannot, and notes that in its `offset`.
void shiftTerm(ir::Formula &term, Span statement);

} // namespace cpc::frontend
