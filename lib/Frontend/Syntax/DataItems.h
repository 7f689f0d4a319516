// The items of a `data` statement.
#pragma once

#include "Common/SyntaxError.h"

namespace cpc::frontend {

/// item = head ("default" expression)? ("from" label)?
struct DataItem {
  Span head;
  Span fallback = {};
  /// The column or key that a file has it under.
  std::string key = {};
};

/// `text` is the statement without its first word. Throws SyntaxError.
std::vector<DataItem> splitDataItems(Span text);

} // namespace cpc::frontend
