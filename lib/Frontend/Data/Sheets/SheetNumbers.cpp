// Numbers as a sheet of any country has them: 1,234.5 or 1.234,5 or 1 234,5.
#include "Data/Sheets/Sheet.h"

namespace cpc::frontend {
namespace {

/// Whether `digits` is such as 12,345,678, with `mark` between the thousands.
bool isGrouped(StringRef digits, char mark) {
  SmallVector<StringRef> groups;
  digits.split(groups, mark);
  return groups.size() > 1 && !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
         llvm::all_of(groups, [&](const StringRef &group) {
           return llvm::all_of(group, isDigit) && (&group == groups.begin() || group.size() == 3);
         });
}

/// `text` without a sign, read with `mark` as the decimal one.
std::optional<double> readWith(StringRef text, char mark) {
  const auto [whole, fraction] = text.split(mark);
  std::string plain = whole.str();
  for (const char grouping : {mark == '.' ? ',' : '.', ' ', '\''})
    if (isGrouped(whole, grouping))
      std::erase(plain, grouping);
  if (plain.find_first_of(".,") != std::string::npos)
    return std::nullopt;
  plain += text.contains(mark) ? "." + fraction.str() : "";
  double value = 0;
  return !plain.empty() && *scanNumber(plain.c_str(), value) == '\0' && llvm::any_of(plain, isDigit)
             ? std::optional(value)
             : std::nullopt;
}

StringRef withoutSign(StringRef text) {
  return text.drop_front(text.starts_with("-") || text.starts_with("+") ? 1 : 0);
}

} // namespace

const Sheet::MarkUse &Sheet::useOf(char mark) {
  if (!markUses) {
    std::array<MarkUse, 2> uses;
    std::vector<DataText> present;
    present.swap(cells);
    for (const Span row : rows) {
      split(row);
      for (const DataText &cell : cells) {
        const bool withPoint = readWith(withoutSign(cell.text), '.').has_value();
        if (withPoint == readWith(withoutSign(cell.text), ',').has_value() ||
            (choices.isWorkbook && !isWorkbookText(cell)))
          continue;
        uses[withPoint ? 0 : 1].isDecimal = true;
        uses[withPoint ? 1 : 0].isGrouping |= cell.text.contains(withPoint ? ',' : '.');
      }
    }
    present.swap(cells);
    markUses = uses;
  }
  return (*markUses)[mark == '.' ? 0 : 1];
}

bool Sheet::isUndecided(const DataText &cell) {
  return isGrouped(withoutSign(cell.text), '.') && !useOf('.').isDecimal && !useOf('.').isGrouping;
}

std::optional<double> Sheet::localNumberIn(const DataText &cell, bool mayGuess) {
  if (cell.text.equals_insensitive("true") || cell.text.equals_insensitive("false"))
    return cell.text.size() == 4 ? 1 : 0;
  const StringRef digits = withoutSign(cell.text);
  if (digits.empty() ||
      !(isDigit(digits.front()) || digits.front() == ',' || digits.front() == '.'))
    return std::nullopt;
  const double sign = cell.text.front() == '-' ? -1 : 1;
  const auto withPoint = readWith(digits, '.');
  const auto withComma = readWith(digits, ',');
  if (!withPoint || !withComma || withPoint == withComma || mayGuess) {
    const auto either = withPoint ? withPoint : withComma;
    return either ? std::optional((sign * *either) + 0.0) : std::nullopt;
  }
  // 1,234 or 1.234: the other cells tell, or else the delimiter.
  const bool isComma = digits.contains(',');
  const MarkUse &own = useOf(isComma ? ',' : '.');
  const MarkUse &other = useOf(isComma ? '.' : ',');
  if ((own.isDecimal || isComma == (delimiter == ';')) && !other.isDecimal)
    return sign * (isComma ? *withComma : *withPoint);
  if ((own.isDecimal || choices.isWorkbook) && !isComma && delimiter != ';' && !own.isGrouping)
    return sign * *withPoint;
  if (own.isGrouping && !own.isDecimal)
    return sign * (isComma ? *withPoint : *withComma);
  fail(cell.source, quote(cell.text) + " could be " + formatReal(sign * *withPoint) + " or " +
                        formatReal(sign * *withComma) +
                        "; leave out the mark between thousands, or add a fourth decimal");
}

} // namespace cpc::frontend
