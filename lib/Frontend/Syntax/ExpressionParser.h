// The one parser of expressions, by precedence climbing.
#pragma once

#include "Syntax/Nesting.h"
#include "Syntax/Tree.h"

namespace cpc::frontend {

/// Adds all of `text` to `tree`, or throws SyntaxError.
ExprId parseExpression(Span text, Tree &tree, Diagnostics &warnings);

/// Expressions with commas between, as the children of an ArrayList.
ExprId parseList(Span text, Tree &tree, Diagnostics &warnings);

/// Takes `for CLAUSES :` from `text`. The clauses are the children of an ArrayList.
ExprId takeLoopHead(Span &text, Tree &tree, Diagnostics &warnings);

} // namespace cpc::frontend
