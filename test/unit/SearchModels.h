// Small random models, with all that the local search treats in a way of its own.
#pragma once

#include "Harness.h"

namespace cpc::test {

/// Brute force can solve it. It may have a formula that gives no cost.
std::string randomSearchModel(Random &random);

} // namespace cpc::test
