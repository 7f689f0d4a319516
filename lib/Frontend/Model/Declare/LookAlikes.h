// Labels that are spelled almost alike.
#pragma once

#include "Data/Datum.h"
#include "cpc/IR/Sets.h"

#include <map>

namespace cpc::frontend {

/// Finds a label as it is written, or else the only one that differs just in case.
class LabelFinder {
public:
  explicit LabelFinder(const ir::Labels *labels) : labels(labels) {}

  std::optional<int64_t> find(StringRef text);

private:
  const ir::Labels *labels;
  std::multimap<std::u32string, int64_t> byFolded;
};

/// Where every new key becomes a label, a slip of the pen makes two of one.
void hintAtLookAlikes(ArrayRef<DataText> labels, Diagnostics &diagnostics);

} // namespace cpc::frontend
