// The one parser of expressions, by precedence climbing.
#pragma once

#include "Syntax/Tree.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::frontend {

/// Counts one level of nesting while it lives, and fails at the limit.
class NestingLevel {
public:
  NestingLevel(unsigned &depth, Span where, unsigned limit = Limits::nesting) : depth(depth) {
    if (depth >= limit)
      failTooDeep(where);
    ++depth;
  }
  NestingLevel(const NestingLevel &) = delete;
  NestingLevel &operator=(const NestingLevel &) = delete;
  ~NestingLevel() { --depth; }

private:
  [[noreturn]] static void failTooDeep(Span where);

  unsigned &depth;
};

/// Adds all of `text` to `tree`, or throws SyntaxError.
ExprId parseExpression(Span text, Tree &tree, Diagnostics &warnings);

/// Expressions with commas between, as the children of an ArrayList.
ExprId parseList(Span text, Tree &tree, Diagnostics &warnings);

/// Takes `for CLAUSES :` from `text`. The clauses are the children of an ArrayList.
ExprId takeLoopHead(Span &text, Tree &tree, Diagnostics &warnings);

} // namespace cpc::frontend
