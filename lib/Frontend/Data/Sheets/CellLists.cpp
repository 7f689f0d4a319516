#include "Data/Sheets/CellLists.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

static SmallVector<StringRef> partsOf(StringRef text) {
  SmallVector<StringRef> parts;
  llvm::SplitString(text, parts, ",;");
  for (StringRef &part : parts)
    part = part.trim();
  llvm::erase(parts, "");
  return parts;
}

bool isSurelyList(const DataText &cell, Sheet &sheet, function_ref<bool(StringRef)> isLabel) {
  if (cell.text.find_first_of(",;") == StringRef::npos || !sheet.isText(cell) || isLabel(cell.text))
    return false;
  const SmallVector<StringRef> parts = partsOf(cell.text);
  // 1,23,456 is a number as India groups it, and 1,050 has a part that no one writes alone.
  const auto isInteger = [](StringRef part) {
    const auto value = parseInteger(part);
    return value && std::to_string(*value) == part;
  };
  const bool mayBeGrouped = cell.text.find_first_of(" ;") == StringRef::npos && parts.size() > 2 &&
                            parts.back().size() == 3 && parts.front().size() < 3 &&
                            parts[parts.size() - 2].size() == 2;
  return parts.size() > 1 &&
         ((llvm::all_of(parts, isInteger) && !mayBeGrouped) || llvm::all_of(parts, isLabel));
}

Datum listIn(const DataText &cell, function_ref<bool(StringRef)> isLabel) {
  Datum list{Datum::Kind::List, cell.source};
  if (isLabel(cell.text) && !parseInteger(cell.text)) {
    list.add(Datum::ofText(cell));
    return list;
  }
  for (const StringRef part : partsOf(cell.text)) {
    if (const auto number = parseReal(part))
      list.addWritten(*number, part, cell.source);
    else
      list.add(Datum::ofText({part, cell.source}));
  }
  return list;
}

} // namespace cpc::frontend
