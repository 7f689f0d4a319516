// The functions that are written in cp: a model's own, and those of the prelude.
#pragma once

#include "Common/SyntaxError.h"
#include "Model/Entities.h"

namespace cpc::frontend {

/// Reads `name(a, b) = body`. The names in the body are not looked at.
Entity parseFunction(Span statement, Diagnostics &diagnostics);

/// It is read when it is first asked for.
const Entities &prelude();

/// Such a place is in no file, so no message may point at it.
bool isInPrelude(Span place);

/// For an error that has come out of a call. If it is in the function's body, it gets a note of the
/// call, or for the prelude, it moves there.
void traceToCall(SyntaxError &error, const Entity &function, Span call);

} // namespace cpc::frontend
