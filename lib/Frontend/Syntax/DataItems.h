// The items of a `data` statement.
#pragma once

#include "Common/SyntaxError.h"

namespace cpc::frontend {

/// `by (Name, "Start date")`, or with no columns, `by row`.
struct KeyClause {
  struct Column {
    std::string header;
    Span source;
  };

  Span source;
  std::vector<Column> columns = {};

  bool isByRow() const { return columns.empty(); }
};

/// A head, and in any order: "default" expression, "from" label, and a KeyClause.
struct DataItem {
  Span head;
  Span fallback = {};
  /// The column or key that a file has it under, perhaps after a sheet's name and a `!`.
  std::string key = {};
  std::optional<KeyClause> by = std::nullopt;

  /// Its index sets, as they are written.
  SmallVector<Span, 2> sets() const;
};

/// `text` is the statement without its first word. Throws SyntaxError.
std::vector<DataItem> splitDataItems(Span text);

} // namespace cpc::frontend
