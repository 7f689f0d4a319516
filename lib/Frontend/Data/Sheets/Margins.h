// A row or a column that only adds up the others.
#pragma once

#include "Data/Sheets/Sample.h"

namespace cpc::frontend {

struct Total {
  size_t position;
  /// It adds up, and it is called a total or has no name. Otherwise just one of the two is true.
  bool isLikely;
};

/// "Total", "Grand total", "All", "Mean"; but not "Total fat".
bool isTotalLabel(StringRef label);

std::optional<Total> findTotalRow(Sheet &sheet, const Sample &sample);
std::optional<Total> findTotalColumn(Sheet &sheet, const Sample &sample);

} // namespace cpc::frontend
