#pragma once

#include "cpc/Support/LLVM.h"

namespace cpc::fuzz {

/// Gives `input` to the parser called `target`, and on to whatever follows it. Aborts if a promise
/// is broken: an error has no place, or an output does not read back.
void run(StringRef target, StringRef input);

} // namespace cpc::fuzz
