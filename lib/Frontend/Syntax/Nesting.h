// Keeps the recursion over a deep expression within its limit, and within the stack.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/Support/Parallel.h"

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

/// Returns `work()`, which goes one level down a tree. Each bracket may open a level for every
/// precedence, and definitions put trees on each other, which is more than one stack can hold.
template <class Work> auto descend(unsigned &depth, Span where, Work work) {
  constexpr unsigned levelsPerStack = 500;
  constexpr unsigned maxStacks = 200;
  const NestingLevel level(depth, where, maxStacks * levelsPerStack);
  if (depth % levelsPerStack != 0) [[likely]]
    return work();
  decltype(work()) result;
  onFreshStack([&] { result = work(); });
  return result;
}

} // namespace cpc::frontend
