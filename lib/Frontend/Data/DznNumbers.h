// MiniZinc's arithmetic. Its integers have 64 bits, and stay integers: pow(2, -1) is 0.
#pragma once

#include "Data/Datum.h"

namespace cpc::frontend {

/// Takes a number without a sign from `text`, if it starts with one.
std::optional<Datum> takeDznNumber(Span &text);

Datum dznInteger(int64_t value, Span source);

/// `operation` is the symbol or the name of an operator on two numbers. Throws SyntaxError.
Datum applyDzn(StringRef operation, const Datum &a, const Datum &b, Span source);

} // namespace cpc::frontend
