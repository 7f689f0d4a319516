// Invariants are checked in every build: a wrong answer is worse than a crash, and no check is in
// an inner loop.
#pragma once

#include <stdexcept>

namespace cpc {

/// A bug in cpc, never a fault of the input. The tools and the API report it as such.
class InternalError : public std::logic_error {
public:
  using std::logic_error::logic_error;
};

[[noreturn, gnu::cold]] void failAssertion(const char *invariant, const char *function);

} // namespace cpc

/// `invariant` says in words what must hold.
#define CPC_ASSERT(condition, invariant)                                                           \
  ((condition) ? void() : ::cpc::failAssertion(invariant, __builtin_FUNCTION()))
