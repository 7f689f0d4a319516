// What the printer and the reader of IR text agree on. docs/ir.md has the grammar.
#pragma once

#include "cpc/Support/LLVM.h"

namespace cpc::ir {

/// Starts the first line. Its three words cannot be a cp header, so the formats are told apart.
constexpr StringRef textSignature = "cpir version";

/// Every version up to this one is read. A module is written in the oldest that can hold it.
constexpr int64_t textVersion = 5;

} // namespace cpc::ir
