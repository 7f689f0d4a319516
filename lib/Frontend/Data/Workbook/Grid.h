// The cells of one worksheet, by their places, and how they become lines of text.
#pragma once

#include "Data/Workbook/Package.h"

#include <map>

namespace cpc::frontend::workbook {

/// Its row and its column, from 1.
using Place = std::pair<uint32_t, uint32_t>;

/// For a reference such as C7.
Place placeOf(StringRef reference);

struct Area {
  /// For a reference such as C7:D9, or C7.
  static Area of(StringRef reference);

  Place first;
  Place last;
};

class Grid {
public:
  /// All that it holds counts against the limit of `package`.
  explicit Grid(Package &package) : package(&package) {}

  /// A text that could pass for a number is kept apart from the workbook's own numbers.
  void put(Place place, StringRef value, bool isText);
  /// As far down as there are cells.
  void fill(Area area, StringRef value);
  void spreadMerged(ArrayRef<Area> merged);

  /// As Source::sheetName describes it.
  std::string asText();

private:
  void putField(Place place, std::string field);
  uint32_t lastRow() const { return cells.empty() ? 0 : cells.rbegin()->first.first; }
  auto cellsIn(uint32_t row) {
    return llvm::make_range(cells.lower_bound({row, 0}), cells.lower_bound({row + 1, 0}));
  }
  void dropGroupHeaders(ArrayRef<Area> merged);

  Package *package;
  std::map<Place, std::string> cells;
};

} // namespace cpc::frontend::workbook
