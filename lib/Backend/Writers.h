#pragma once

#include "cpc/Backend/Backend.h"

namespace cpc::backend {

void writeWcsp(const Layout &layout, Sink &sink, const WriteOptions &options);

/// Reports each global that cfn cannot express.
bool checkCfn(const ir::Module &module, Diagnostics &diagnostics);
void writeCfn(const Layout &layout, Sink &sink, const WriteOptions &options);

} // namespace cpc::backend
