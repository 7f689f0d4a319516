// An .xlsx file, as the texts of its sheets. The readers of sheets then need to know nothing of it.
#pragma once

#include "cpc/Support/LLVM.h"

#include <llvm/Support/Error.h>

#include <string>
#include <vector>

namespace cpc::frontend {

struct Worksheet {
  std::string name;
  bool isHidden;
  /// As Source::sheetName describes it.
  std::string text;
};

/// Also true for its relatives, of which readWorkbook says what to do.
bool looksLikeWorkbook(StringRef bytes);

/// At least one sheet. Neither its parts, nor their texts, may have more than `maxBytes` together.
llvm::Expected<std::vector<Worksheet>> readWorkbook(StringRef bytes, uint64_t maxBytes);

} // namespace cpc::frontend
