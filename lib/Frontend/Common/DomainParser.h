// The values of a variable: integers, and ranges such as 1..9 or 9..1.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/IR/Domain.h"

namespace cpc::frontend {

/// A wider range may become an interval variable.
constexpr uint32_t largestEnumeratedRange = 10'000;

/// An integer that a double holds exactly.
int64_t expectValue(Span word);

/// Throws SyntaxError. A repeated value is dropped, with a warning.
ir::Domain parseDomain(Span text, const Limits &limits, Diagnostics &diagnostics);

} // namespace cpc::frontend
