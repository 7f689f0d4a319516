#include "cpc/Support/Assert.h"

#include <string>

namespace cpc {

void failAssertion(const char *invariant, const char *function) {
  throw InternalError(std::string("in ") + function + ", this does not hold: " + invariant);
}

} // namespace cpc
