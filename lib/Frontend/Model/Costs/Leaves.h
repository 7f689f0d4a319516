// Most bindings of a loop give a formula that an earlier one gave: `abs(x[i] - x[j]) > (i + j) % 3`
// has three. The *leaves* of a body are its variables and its largest constant parts, here `x[i]`,
// `x[j]` and `(i + j) % 3`. Their values make a key for the FormulaCache.
#pragma once

#include "Model/Entities.h"

namespace cpc::frontend {

/// The leaves of a chain of `operands`. None, if the formula depends on more than their values, or
/// if it could be an error to compute them, as `x[i - 1]` is in `i > 1 ? x[i - 1] : 0`.
std::vector<const Form *> leavesOf(ArrayRef<Form> operands);

} // namespace cpc::frontend
