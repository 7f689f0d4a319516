// Most bytes of a large model are tuples, and the sequential pass only has to get past them.
#pragma once

#include "cpc/Support/LLVM.h"

namespace cpc::frontend {

/// The length of the lines at the start of `text` that hold only plain integers. It may stop early.
size_t plainTupleLines(StringRef text);

} // namespace cpc::frontend
