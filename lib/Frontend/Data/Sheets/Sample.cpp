#include "Data/Sheets/Sample.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

using Kind = Cell::Kind;

bool marksMissingValue(StringRef text) {
  static constexpr std::array<StringRef, 12> marks{"na", "n/a",  "nan", "<na>", "null", "none",
                                                   "-",  "n.a.", "?",   "inf",  "-inf", "infinity"};
  return llvm::is_contained(marks, text.lower()) ||
         (text.starts_with("#") && (text.ends_with("!") || text.ends_with("?") || text == "#N/A"));
}

/// What is left of a series of labels without the part that varies: `w` of w1, `?` of a letter.
std::string stemOf(StringRef text) {
  std::string stem;
  llvm::copy_if(text, std::back_inserter(stem), [](char c) { return !isDigit(c); });
  return stem.size() == 1 && text.size() == 1 ? "?" : stem;
}

/// Whether it starts with a capital, and whether it has several words.
std::string styleOf(StringRef text) {
  return {!text.empty() && llvm::isUpper(text.front()) ? 'A' : 'a', text.contains(' ') ? ' ' : '_'};
}

} // namespace

size_t Line::count(Kind kind) const { return std::ranges::count(cells, kind, &Cell::kind); }

bool Line::has(StringRef text) const { return std::ranges::count(cells, text, &Cell::text) != 0; }

bool Line::hasRepeats() const {
  llvm::SmallDenseSet<StringRef, 16> seen;
  return llvm::any_of(cells, [&](const Cell &cell) { return !seen.insert(cell.text).second; });
}

bool Line::sharesTextWith(const Line &other) const {
  llvm::SmallDenseSet<StringRef, 16> texts;
  for (const Cell &cell : cells)
    if (cell.kind == Kind::Text)
      texts.insert(cell.text);
  return llvm::any_of(other.cells, [&](const Cell &cell) { return texts.contains(cell.text); });
}

bool Line::allHaveDigits() const {
  return llvm::all_of(cells, [](const Cell &cell) { return llvm::any_of(cell.text, isDigit); });
}

bool Line::holdsDates() const {
  return size() > 0 && llvm::all_of(cells, [](const Cell &cell) { return spellsDate(cell.text); });
}

bool Line::areIntegers() const {
  return isAll(Kind::Number) &&
         llvm::all_of(cells, [](const Cell &cell) { return llvm::all_of(cell.text, isDigit); });
}

bool Line::increases() const {
  return areIntegers() &&
         std::ranges::adjacent_find(cells, std::greater_equal(), &Cell::number) == cells.end();
}

bool Line::stepsByOne() const {
  return increases() &&
         cells.back().number - cells.front().number + 1 == static_cast<double>(size());
}

bool Line::countsUp() const { return stepsByOne() && cells.front().number <= 1; }

bool Line::isPermutation() const {
  Line sorted = *this;
  std::ranges::sort(sorted.cells, {}, &Cell::number);
  return sorted.countsUp();
}

bool Line::holdsYears() const {
  return areIntegers() && llvm::all_of(cells, [](const Cell &cell) {
           return cell.number >= 1900 && cell.number <= 2100;
         });
}

int Line::likeness(StringRef text) const {
  const auto allHave = [&](auto property) {
    return size() > 0 && llvm::all_of(cells, [&](const Cell &cell) {
             return property(cell.text) == property(cells.front().text);
           });
  };
  if (size() > 0 && allHave(stemOf) && stemOf(text) == stemOf(cells.front().text))
    return 1;
  if (size() > 1 && allHave(stemOf))
    return -1;
  return size() > 1 && allHave(styleOf) && styleOf(text) != styleOf(cells.front().text) ? -1 : 0;
}

Sample::Sample(Sheet &sheet) {
  constexpr size_t cellBudget = 4000;
  constexpr size_t leastRows = 10;
  rows.resize(std::min(sheet.height(), sheet.top() + leastRows + (cellBudget / sheet.width())));
  // Percentages may be labels. The last column holds none, so there they show that they are values.
  const bool hasPercentages =
      llvm::any_of(llvm::seq(sheet.top() + 1, rows.size()),
                   [&](size_t row) { return sheet.row(row).back().text.ends_with("%"); });
  for (auto [number, cells] : llvm::enumerate(rows)) {
    for (const DataText &cell : sheet.row(number)) {
      const bool isPercentage = hasPercentages && cell.text.ends_with("%");
      const auto value = sheet.numberIn(
          {isPercentage ? cell.text.drop_back().rtrim() : cell.text, cell.source}, true);
      const Kind kind = value                          ? Kind::Number
                        : cell.text.empty()            ? Kind::Empty
                        : marksMissingValue(cell.text) ? Kind::Missing
                                                       : Kind::Text;
      cells.push_back({kind, cell.text, value.value_or(0)});
    }
  }
}

Line Sample::across(size_t row, ArrayRef<size_t> columns) const {
  constexpr size_t maxCells = 400;
  Line line;
  for (const size_t column : row < height() ? columns.take_front(maxCells) : std::nullopt)
    line.cells.push_back(at(row, column));
  return line;
}

Line Sample::down(size_t column, size_t firstRow, std::optional<size_t> skippedRow) const {
  Line line;
  for (size_t row = firstRow; row < height(); ++row)
    if (row != skippedRow)
      line.cells.push_back(at(row, column));
  return line;
}

Line Sample::block(size_t firstRow, ArrayRef<size_t> columns) const {
  constexpr size_t maxCells = 200;
  constexpr size_t maxColumns = 20;
  Line line;
  for (size_t row = firstRow; row < height() && line.size() < maxCells; ++row)
    llvm::append_range(line.cells, across(row, columns.take_front(maxColumns)).cells);
  return line;
}

bool spells(StringRef header, StringRef name) {
  const auto letters = [](StringRef text) {
    std::string kept = text.lower();
    std::erase_if(kept, [](char c) { return llvm::isASCII(c) && !llvm::isAlnum(c); });
    return kept;
  };
  const std::string own = letters(header);
  const std::string wanted = letters(name);
  if (wanted.size() < 2)
    return own == wanted && header.size() == 1;
  return wanted == own + "s" ||
         llvm::any_of(std::array{"", "s", "id", "name"},
                      [&](const char *ending) { return own == wanted + ending; });
}

bool isIdHeader(StringRef header) {
  const std::string text = header.lower();
  return text == "id" || text.ends_with("_id") || text.ends_with(" id");
}

bool isRowIdHeader(StringRef header) {
  return llvm::is_contained({"id", "no", "no.", "nr", "nr.", "#", "index", "unnamed: 0"},
                            header.lower());
}

bool spellsDate(StringRef text) {
  const StringRef rest = text.drop_while(isDigit);
  if (rest.size() < 3 || rest.size() == text.size())
    return false;
  const char mark = rest.front();
  return mark == ':' ? isDigit(rest[1]) && isDigit(rest[2])
                     : StringRef("-/.").contains(mark) && rest.count(mark) >= 2;
}

bool marksError(StringRef text) {
  static constexpr std::array<StringRef, 11> marks{"#REF!",  "#N/A",    "#DIV/0!",       "#VALUE!",
                                                   "#NAME?", "#NUM!",   "#NULL!",        "#SPILL!",
                                                   "#CALC!", "#ERROR!", uncalculatedCell};
  return llvm::is_contained(marks, text);
}

} // namespace cpc::frontend
