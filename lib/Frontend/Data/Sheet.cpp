#include "Data/Sheet.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

/// Where the quotes that open at `at` close. A doubled quote stands for one.
size_t closingQuote(Span text, size_t at) {
  const size_t opening = at;
  do {
    at = text.find('"', at + 1);
    if (at == Span::npos)
      fail(text.substr(opening, 1), "this quote is never closed");
  } while (text.substr(++at).starts_with("\""));
  return at - 1;
}

/// A quote opens only at the start of a cell, so that `5" nail` is plain text.
bool opensQuotes(Span text, size_t at) {
  const Span before = text.take_front(at).rtrim(' ');
  return before.empty() || StringRef(",;\t").contains(before.back());
}

/// Line ends inside quotes belong to the row.
Span takeRow(Span &text) {
  size_t end = text.find('\n');
  for (size_t at = 0; (at = text.take_front(end).find('"', at)) != Span::npos; ++at) {
    if (!opensQuotes(text, at))
      continue;
    at = closingQuote(text, at);
    end = at > end ? text.find('\n', at) : end;
  }
  const Span row = text.take_front(end);
  text = text.substr(row.size() + 1);
  return row;
}

bool hasOutsideQuotes(Span row, char wanted) {
  for (size_t at = 0; at < row.size(); ++at) {
    if (row[at] == '"' && opensQuotes(row, at))
      at = closingQuote(row, at);
    else if (row[at] == wanted)
      return true;
  }
  return false;
}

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

Sheet::Sheet(Span text, bool prefersTabs, TextStore &store) : store(store) {
  // Excel may name the delimiter on a line of its own.
  const bool isNamed = text.starts_with_insensitive("sep=") && text.substr(5).starts_with("\n");
  for (Span rest = text.drop_front(isNamed ? 6 : 0); !rest.empty();)
    if (const Span row = takeRow(rest);
        row.find_first_not_of(",;\t \"") != Span::npos || row == "\"\"")
      rows.push_back(row);
  if (rows.empty())
    fail(text.take_front(0), "this file has no cells");
  if (isNamed)
    delimiter = text[4];
  else
    chooseDelimiter(prefersTabs);
  trimEdges();
}

/// The last row is surely no title. A comma comes last, because it may be a decimal one.
void Sheet::chooseDelimiter(bool prefersTabs) {
  const auto separates = [&](char candidate) {
    return hasOutsideQuotes(rows.back().rtrim(candidate == '\t' && !prefersTabs ? "\t " : ""),
                            candidate) &&
           (candidate == ',' || hasOutsideQuotes(rows[rows.size() / 2], candidate));
  };
  if (separates('\t') && (prefersTabs || !separates(';')) && !rows.back().contains(",\t"))
    delimiter = '\t';
  else if (separates(';'))
    delimiter = ';';
  else
    delimiter = prefersTabs && !separates(',') ? '\t' : ',';
}

void Sheet::split(Span row) {
  cells.clear();
  const auto isPadding = [&](char c) { return isBlank(c) && c != delimiter; };
  for (const char *at = row.begin();; ++at) {
    while (at != row.end() && isPadding(*at))
      ++at;
    const char *begin = at;
    if (at != row.end() && *at == '"')
      at = row.begin() + closingQuote(row, at - row.begin());
    while (at != row.end() && *at != delimiter)
      ++at;
    const char *end = at;
    while (end != begin && isPadding(end[-1]))
      --end;
    DataText &cell = cells.emplace_back();
    cell.text = cell.source = Span(begin, end - begin);
    if (end - begin > 1 && *begin == '"' && end[-1] == '"') {
      std::string content = cell.text.drop_front().drop_back().trim().str();
      for (size_t quote = 0; (quote = content.find("\"\"", quote)) != std::string::npos;)
        content.erase(++quote, 1);
      cell.text = store.save(content);
    }
    if (at == row.end())
      return;
  }
}

/// Finds the width, the empty columns on either side, and the title.
void Sheet::trimEdges() {
  std::vector<std::pair<size_t, size_t>> extents;
  for (const Span row : rows) {
    // A long row of numbers is not worth splitting twice.
    if (!row.contains('"') && !isBlank(row.front()) && !isBlank(row.back()) &&
        row.front() != delimiter && row.back() != delimiter) {
      extents.emplace_back(0, std::count(row.begin(), row.end(), delimiter) + 1);
      continue;
    }
    split(row);
    const auto isFilled = [](const DataText &cell) { return !cell.text.empty(); };
    extents.emplace_back(llvm::find_if(cells, isFilled) - cells.begin(),
                         cells.rend() - llvm::find_if(llvm::reverse(cells), isFilled));
  }
  // A title is a single text above a wider table, or above another single text.
  const auto isLoneText = [&](size_t number) {
    if (number >= rows.size() || extents[number].second > extents[number].first + 1)
      return false;
    split(rows[number]);
    return extents[number].first < cells.size() && isText(DataText(cells[extents[number].first]));
  };
  // Right above a record, and no header, it is rather a record that lacks its values.
  const auto isAboveRecord = [&](size_t number) {
    if (rows[number].end() + 1 != rows[number + 1].begin() || !rows[number].contains(delimiter))
      return false;
    split(rows[number + 1]);
    const std::vector<DataText> next = cells;
    return isText(next.front()) && next.size() > 1 && numberIn(next[1]).has_value();
  };
  const auto [lastFirst, lastEnd] = extents.back();
  size_t titles = 0;
  while (titles + 1 < rows.size() && isLoneText(titles) &&
         (extents[titles].first <= lastFirst || lastEnd > lastFirst + 2) &&
         !isAboveRecord(titles) &&
         (lastEnd > lastFirst + 1 || (isLoneText(titles + 1) && !isLoneText(rows.size() - 1))))
    ++titles;
  rows.erase(rows.begin(), rows.begin() + static_cast<ptrdiff_t>(titles));
  margin = SIZE_MAX;
  for (const auto &[first, end] : llvm::drop_begin(extents, titles)) {
    margin = std::min(margin, first);
    widest = std::max(widest, end);
  }
  widest = std::max(widest, margin + 1);
}

ArrayRef<DataText> Sheet::row(size_t number) {
  split(rows[number]);
  cells.resize(widest, {"", rows[number].take_back(0)});
  return ArrayRef(cells).drop_front(margin);
}

bool Sheet::hasDecimal(char mark) {
  if (!hasDecimalMarks) {
    std::array<bool, 2> found{};
    std::vector<DataText> present;
    present.swap(cells);
    for (const Span row : rows) {
      split(row);
      for (const DataText &cell : cells) {
        const bool withPoint = readWith(withoutSign(cell.text), '.').has_value();
        const bool withComma = readWith(withoutSign(cell.text), ',').has_value();
        found[0] |= withPoint && !withComma;
        found[1] |= withComma && !withPoint;
      }
    }
    present.swap(cells);
    hasDecimalMarks = found;
  }
  return (*hasDecimalMarks)[mark == '.' ? 0 : 1];
}

std::optional<double> Sheet::localNumberIn(const DataText &cell) {
  if (cell.text.equals_insensitive("true") || cell.text.equals_insensitive("false"))
    return cell.text.size() == 4 ? 1 : 0;
  const StringRef digits = withoutSign(cell.text);
  if (digits.empty() ||
      !(isDigit(digits.front()) || digits.front() == ',' || digits.front() == '.'))
    return std::nullopt;
  const double sign = cell.text.front() == '-' ? -1 : 1;
  const auto withPoint = readWith(digits, '.');
  const auto withComma = readWith(digits, ',');
  if (!withPoint || !withComma || withPoint == withComma) {
    const auto either = withPoint ? withPoint : withComma;
    return either ? std::optional((sign * *either) + 0.0) : std::nullopt;
  }
  // 1,234 or 1.234. The mark is the decimal one if it is so elsewhere, and the other mark is not.
  const char mark = digits.contains(',') ? ',' : '.';
  const bool isUsual = mark == ',' && delimiter == ';';
  if ((isUsual || hasDecimal(mark)) && !hasDecimal(mark == ',' ? '.' : ','))
    return sign * (mark == ',' ? *withComma : *withPoint);
  fail(cell.source, quote(cell.text) + " could be " + formatReal(sign * *withPoint) + " or " +
                        formatReal(sign * *withComma) +
                        "; leave out the mark between thousands, or add a fourth decimal");
}

} // namespace cpc::frontend
