#include "cpc/Passes/Passes.h"
namespace cpc::passes {
void mergeScopes(ir::Module &, Context &) {}
} // namespace cpc::passes
