// The assignment that a search starts from.
#pragma once

#include "cpc/Search/LocalSearch.h"
#include "cpc/Search/Schedule.h"
#include "cpc/Support/Random.h"

namespace cpc::search {

/// Sets `state` to `given`, which may be empty. Variables that it leaves open get random values,
/// which suit the named conditions where that is easy, and the bound is as loose as can be.
void startFrom(const Graph &graph, const Assignment &given, Random &random, State &state);

} // namespace cpc::search
