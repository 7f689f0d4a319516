#pragma once

#include "cpc/Backend/Backend.h"

namespace cpc::backend {

void writeWcsp(const Layout &layout, Sink &sink, const WriteOptions &options);
void writeCfn(const Layout &layout, Sink &sink, const WriteOptions &options);

} // namespace cpc::backend
