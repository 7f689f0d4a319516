// Holds the graph of the local search to a full evaluation, and to the source.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Random.h"

namespace cpc::test {

/// Makes random moves, and keeps or undoes each.
void checkGraph(const ir::Module &module, Random &random);

} // namespace cpc::test
