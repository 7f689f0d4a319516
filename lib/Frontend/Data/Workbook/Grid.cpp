#include "Data/Workbook/Grid.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend::workbook {

Place placeOf(StringRef reference) {
  constexpr uint32_t maxRows = 1 << 20;
  const StringRef letters = reference.take_while(llvm::isUpper);
  Place place{0, 0};
  for (const char letter : letters)
    place.second = (26 * place.second) + (letter - 'A' + 1);
  if (letters.empty() || letters.size() > 3 ||
      reference.drop_front(letters.size()).getAsInteger(10, place.first) || place.first == 0 ||
      place.first > maxRows)
    throw Unreadable{"it is damaged: " + quote(reference) + " is not a cell"};
  return place;
}

Area Area::of(StringRef reference) {
  const auto [from, to] = reference.split(':');
  return {placeOf(from), placeOf(to.empty() ? from : to)};
}

void Grid::putField(Place place, std::string field) {
  // What a cell takes besides its text.
  constexpr size_t overhead = 8;
  if (field.empty())
    return;
  package->spend(field.size() + overhead);
  cells.insert_or_assign(cells.end(), place, std::move(field));
}

/// On one line, and in quotes where a reader of tab-separated text needs them.
void Grid::put(Place place, StringRef value, bool isText) {
  std::string field;
  for (const char c : value) {
    if (static_cast<unsigned char>(c) >= ' ')
      field.append(c == '"' ? 2 : 1, c);
    else if (!field.ends_with(' '))
      field += ' ';
  }
  const StringRef digits = value.ltrim(" +-");
  const bool hasMarks = isText && !digits.empty() && isDigit(digits.front()) &&
                        digits.find_first_of(".,") != StringRef::npos;
  putField(place,
           hasMarks || value.contains('"') ? '"' + field + '"' : StringRef(field).trim().str());
}

void Grid::fill(Area area, StringRef value) {
  const uint32_t last = std::min(area.last.first, std::max(lastRow(), area.first.first));
  for (uint32_t row = area.first.first; row <= last; ++row)
    for (uint32_t column = area.first.second; column <= area.last.second; ++column)
      putField({row, column}, value.str());
}

/// A cell that is merged downwards speaks for each of its rows, as pandas writes outer labels. A
/// row with no cell of its own only makes the one above it taller.
void Grid::spreadMerged(ArrayRef<Area> merged) {
  for (const auto &[first, last] : merged) {
    const auto top = cells.find(first);
    if (top == cells.end() || first.second != last.second)
      continue;
    for (auto next = cells.lower_bound({first.first + 1, 0});
         next != cells.end() && next->first.first <= last.first;
         next = cells.lower_bound({next->first.first + 1, 0}))
      putField({next->first.first, first.second}, top->second);
  }
  dropGroupHeaders(merged);
}

/// In a header of two rows, some cells are merged down, and others name groups of the columns
/// below. The lower row then has every column's name.
void Grid::dropGroupHeaders(ArrayRef<Area> merged) {
  const auto isAlone = [&](uint32_t row) {
    return std::next(cellsIn(row).begin()) == cellsIn(row).end();
  };
  const auto header =
      llvm::find_if(cells, [&](const auto &cell) { return !isAlone(cell.first.first); });
  if (header == cells.end())
    return;
  const uint32_t row = header->first.first;
  uint32_t lower = row;
  bool hasGroup = false;
  for (const auto &[first, last] : merged) {
    lower = first.first == row && first.second == last.second ? std::max(lower, last.first) : lower;
    hasGroup |= first.first == row && first.second < last.second;
  }
  // A group may be a year, but any other number is data.
  const auto isData = [&](const auto &cell) {
    return parseReal(cell.second) && llvm::none_of(merged, [&](const Area &area) {
             return area.first == cell.first && area.first.second < area.last.second;
           });
  };
  if (!hasGroup || lower == row || llvm::any_of(cellsIn(row), isData) || cellsIn(lower).empty())
    return;
  // A name that is not merged down is still the only one that its column has.
  for (uint32_t above = lower; above-- > row;)
    for (const auto &[place, field] : cellsIn(above))
      cells.try_emplace({lower, place.second}, field);
  cells.erase(cells.lower_bound({row, 0}), cells.lower_bound({lower, 0}));
}

std::string Grid::asText() {
  std::string text;
  Place at{1, 1};
  for (const auto &[place, field] : cells) {
    const uint32_t lines = place.first - at.first;
    const uint32_t tabs = place.second - (lines == 0 ? at.second : 1);
    package->spend(uint64_t{lines} + tabs);
    text.append(lines, '\n').append(tabs, '\t').append(field);
    at = place;
  }
  return text + "\n";
}

} // namespace cpc::frontend::workbook
