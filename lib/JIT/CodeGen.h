// A Program as LLVM IR. The IR is already vectorised and hoisted, so no IR pass needs to run.
#pragma once

#include "cpc/Staged/Program.h"

#include <llvm/IR/Module.h>

namespace cpc::jit {

/// The one function that kernels call: void (i32 op, double *a, const double *b, i32 count) sets
/// a[i] to op(a[i], b[i]).
constexpr StringRef scalarHelperName = "cpc.apply";

std::string kernelName(StringRef name, size_t stage);

void generateKernel(const staged::Program &program, size_t stage, StringRef name,
                    llvm::Module &module);

} // namespace cpc::jit
