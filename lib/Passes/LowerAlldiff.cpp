#include "cpc/Passes/Passes.h"
namespace cpc::passes {
void lowerAlldiff(ir::Module &, Context &) {}
} // namespace cpc::passes
