// An objective as cost functions: one for each term of its outermost sum.
#pragma once

#include "Model/Costs/Portion.h"

namespace cpc::frontend {

/// Gets a term: all that its formula depends on, and how to build that. Its cost is to be
/// minimised, and may be negative.
using AddTerm = function_ref<void(ArrayRef<Form> operands, ArrayRef<double> numbers,
                                  function_ref<ir::NodeId()> build)>;

void forEachTerm(const Form &objective, ir::Sense sense, Expander &expander, Portion &portion,
                 AddTerm add);

/// The sum of the offsets that the terms of an entry would have in an objective.
double offsetOfEntry(const Entity &entity, uint64_t offset, ir::Sense sense, Expander &expander);

/// Raises a term that can be negative until it cannot, and notes that in its `offset`, unless it
/// has that already.
void shiftTerm(ir::Formula &term, bool hasOffset, Span statement);

} // namespace cpc::frontend
