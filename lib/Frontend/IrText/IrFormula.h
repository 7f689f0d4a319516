// A formula of IR text: its parameters, and its operations with their types.
#pragma once

#include "IrScanner.h"
#include "cpc/IR/Module.h"

namespace cpc::frontend {

/// What the text before a formula has settled.
struct IrContext {
  int64_t version;
  const llvm::StringMap<const ir::Domain *> &domains;
  const llvm::StringMap<const ir::Array *> &arrays;
  ir::ArrayPool &pool;
};

/// Reads from after the formula's name to its closing brace.
ir::Formula readIrFormula(IrScanner &scanner, const IrContext &context);

} // namespace cpc::frontend
