#include "cpc/Passes/Passes.h"
namespace cpc::passes {
void chainSums(ir::Module &, Context &) {}
} // namespace cpc::passes
