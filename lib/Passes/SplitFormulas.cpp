#include "cpc/Passes/Passes.h"
namespace cpc::passes {
void splitFormulas(ir::Module &, Context &) {}
} // namespace cpc::passes
