#include "Data/Sheets/Margins.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

/// How many words of the label speak of a total, and how many it has.
std::pair<size_t, size_t> countTotalWords(StringRef label) {
  static constexpr std::array<StringRef, 14> names{
      "total", "totals", "subtotal", "sum",  "mean",    "summe",   "gesamt",
      "somme", "totale", "totaal",   "suma", "overall", "average", "all"};
  const std::string text = label.lower();
  SmallVector<StringRef> words;
  llvm::SplitString(text, words, " _:()");
  llvm::erase(words, "grand");
  return {llvm::count_if(words, [](StringRef word) { return llvm::is_contained(names, word); }),
          words.size()};
}

bool namesTotal(StringRef label) { return countTotalWords(label).first > 0; }

/// The sums along one direction, each beside the cell that may be its total. The first line may
/// hold labels that are numbers, so a sum may leave it out.
class Sums {
public:
  explicit Sums(size_t count) : sums(count) {}

  void add(size_t across, double value, bool isFirst, bool isTotal) {
    Sum &sum = sums[across];
    (isTotal ? sum.total : (isFirst ? sum.first : sum.rest)) += value;
    sum.terms += isTotal || value == 0 ? 0 : 1;
    sum.hasTotal |= isTotal;
  }

  /// `label` is that of the line at `position`.
  std::optional<Total> judge(size_t position, StringRef label) const {
    // A few numbers often add up to another by chance.
    constexpr size_t leastTerms = 6;
    const bool isNamed = namesTotal(label);
    size_t terms = 0;
    size_t hits = 0;
    size_t misses = 0;
    for (const auto &[across, sum] : llvm::enumerate(sums)) {
      const double slack = std::abs(sum.total) * (isNamed ? 1e-3 : 1e-9);
      const bool addsUp = std::abs(sum.rest - sum.total) <= slack ||
                          std::abs(sum.first + sum.rest - sum.total) <= slack;
      terms += addsUp && sum.total != 0 ? sum.terms : 0;
      hits += addsUp && sum.total != 0 ? 1 : 0;
      misses += !addsUp && sum.hasTotal && across > 0 ? 1 : 0;
    }
    const bool isClear = misses == 0 && terms >= leastTerms;
    if (!isNamed && !isClear)
      return std::nullopt;
    return Total{position, isTotalLabel(label) ? hits > 0 && hits >= misses
                                               : isClear && (isNamed || label.empty())};
  }

private:
  struct Sum {
    double first = 0;
    double rest = 0;
    double total = 0;
    size_t terms = 0;
    bool hasTotal = false;
  };
  std::vector<Sum> sums;
};

} // namespace

bool isTotalLabel(StringRef label) {
  const auto [named, words] = countTotalWords(label);
  return words > 0 && named == words;
}

std::optional<Total> findTotalRow(Sheet &sheet, const Sample &sample) {
  constexpr size_t maxLabelColumns = 3;
  const auto labelOf = [&](size_t row) {
    const ArrayRef<DataText> cells = sheet.row(row).take_front(maxLabelColumns);
    const auto *named =
        llvm::find_if(cells, [](const DataText &cell) { return namesTotal(cell.text); });
    return (named == cells.end() ? cells.front() : *named).text;
  };
  if (sheet.height() < sheet.top() + 3)
    return std::nullopt;
  const size_t last = sheet.height() - 1;
  const size_t position =
      !namesTotal(labelOf(last)) && namesTotal(labelOf(sheet.top() + 1)) ? sheet.top() + 1 : last;
  const StringRef label = labelOf(position);
  if (!namesTotal(label) && !label.empty() && sample.height() < sheet.height())
    return std::nullopt;
  Sums sums(sheet.width());
  for (const size_t row : llvm::seq(sheet.top(), sheet.height()))
    for (const auto &[column, cell] : llvm::enumerate(sheet.row(row)))
      if (const auto value = sheet.numberIn(cell, true))
        sums.add(column, *value, row == sheet.top(), row == position);
  return sums.judge(position, label);
}

std::optional<Total> findTotalColumn(Sheet &sheet, const Sample &sample) {
  if (sheet.width() < 3)
    return std::nullopt;
  const auto headerOf = [&](size_t column) { return sample.at(sheet.top(), column).text; };
  const size_t last = sheet.width() - 1;
  const size_t position = !namesTotal(headerOf(last)) && namesTotal(headerOf(1)) ? 1 : last;
  Sums sums(sample.height() - sheet.top());
  for (const size_t row : llvm::seq(sheet.top(), sample.height()))
    for (const size_t column : llvm::seq(sheet.width()))
      if (const Cell &cell = sample.at(row, column); cell.kind == Cell::Kind::Number)
        sums.add(row - sheet.top(), cell.number, column == 0, column == position);
  return sums.judge(position, headerOf(position));
}

} // namespace cpc::frontend
