// Finds the rows and the cells. SheetNumbers.cpp reads the numbers in them.
#include "Data/Sheets/Sheet.h"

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

} // namespace

Sheet::Sheet(Span text, bool prefersTabs, SheetChoices choices, TextStore &store)
    : choices(choices), store(store) {
  // Excel may name the delimiter on a line of its own.
  const bool isNamed = text.starts_with_insensitive("sep=") && text.substr(5).starts_with("\n");
  for (Span rest = text.drop_front(isNamed ? 6 : 0); !rest.empty();)
    if (const Span row = takeRow(rest);
        row.find_first_not_of(",;\t \"") != Span::npos || row == "\"\"")
      rows.push_back(row);
  if (rows.empty())
    fail(text.take_front(0), "this file has no cells");
  if (isNamed || choices.delimiter)
    delimiter = choices.delimiter.value_or(isNamed ? text[4] : ',');
  else
    chooseDelimiter(prefersTabs);
  pointMayGroup =
      !choices.isWorkbook &&
      (delimiter == ';' || (text.contains(',') && (delimiter != ',' || text.contains('"'))));
  trimEdges();
  if (!choices.isWorkbook)
    findMissingCorner();
}

Sheet::Sheet(std::vector<std::vector<DataText>> table, SheetChoices choices, TextStore &store)
    : choices(choices), store(store), rows(table.size()), table(std::move(table)),
      widest(this->table.front().size()) {}

/// The delimiter is the mark that most rows have, and that sets numbers free in them. Only the
/// later rows count, if they can tell, since they are surely no titles. A comma loses a tie,
/// because it may be a decimal one.
void Sheet::chooseDelimiter(bool prefersTabs) {
  constexpr size_t maxRows = 20;
  constexpr size_t maxCells = 8;
  const auto merit = [&](char mark, ArrayRef<Span> some) {
    unsigned total = 0;
    delimiter = mark;
    for (const Span row : some) {
      if (!hasOutsideQuotes(row.rtrim(mark == '\t' && !prefersTabs ? "\t " : ""), mark) ||
          (mark == '\t' && row.contains(",\t")))
        continue;
      split(row, maxCells);
      total += llvm::all_of(cells, [&](const DataText &cell) { return isText(cell); }) ? 2 : 3;
    }
    return total;
  };
  const ArrayRef<Span> all = rows;
  for (const ArrayRef<Span> some : {all.drop_front(all.size() / 2), all}) {
    const char best =
        std::ranges::max(StringRef(prefersTabs ? "\t;," : ";\t,"), {},
                         [&](char mark) { return merit(mark, some.take_back(maxRows)); });
    // One cell with a semicolon in it does not split a column of texts.
    if (merit(best, some.take_back(maxRows)) < (best == ',' ? 1 : std::min(some.size(), maxRows)))
      continue;
    delimiter = best;
    for (const char mark : {';', '\t'})
      if (dividesEveryRow(mark, mark == '\t' && prefersTabs ? '\0' : best))
        delimiter = mark;
    return;
  }
  delimiter = prefersTabs ? '\t' : ',';
  considerBlanks();
}

/// Cells such as `3,2,1` set more numbers free than the true delimiter does. But that one is in the
/// header too, and its `rival` is not.
bool Sheet::dividesEveryRow(char mark, char rival) {
  constexpr size_t maxRows = 20;
  const auto hasMark = [&](Span row) {
    return hasOutsideQuotes(row, mark) && !row.contains(std::string{',', mark});
  };
  const ArrayRef<Span> first = ArrayRef(rows).take_front(maxRows);
  const ArrayRef<Span> body = first.drop_until(hasMark);
  return 2 * body.size() > first.size() && llvm::all_of(body, hasMark) &&
         hasOutsideQuotes(body.front().rtrim("\t; "), mark) &&
         !hasOutsideQuotes(body.front(), rival);
}

/// With no other delimiter, blanks separate numbers, unless they only group thousands.
void Sheet::considerBlanks() {
  const size_t words = splitWords(rows.back()).size();
  const auto hasNumbers = [&](Span row) {
    const auto list = splitWords(row);
    return list.size() == words &&
           llvm::none_of(list, [&](Span word) { return isText({word, word}); });
  };
  const ArrayRef<Span> body = ArrayRef(rows).drop_front(hasNumbers(rows.front()) ? 0 : 1);
  if (words < 2 || body.empty() || !llvm::all_of(body, hasNumbers))
    return;
  if (llvm::any_of(body, [&](Span row) { return isText({row.trim(), row}); }))
    delimiter = ' ';
  else
    blanksInNumbers = body.front().trim();
}

void Sheet::split(Span row, size_t maxCells) {
  cells.clear();
  row = delimiter == ' ' ? row.rtrim(' ') : row;
  const auto isPadding = [&](char c) { return isBlank(c) && (c != delimiter || c == ' '); };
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
    if (at == row.end() || cells.size() == maxCells)
      return;
  }
}

/// Finds the titles, and the columns of the table below them.
void Sheet::trimEdges() {
  std::vector<Extent> extents;
  for (const Span row : rows) {
    // A long row of numbers is not worth splitting twice.
    if (!row.contains('"') && !isBlank(row.front()) && !isBlank(row.back()) &&
        row.front() != delimiter && row.back() != delimiter && delimiter != ' ') {
      extents.emplace_back(0, std::count(row.begin(), row.end(), delimiter) + 1);
      continue;
    }
    split(row);
    const auto isFilled = [](const DataText &cell) { return !cell.text.empty(); };
    extents.emplace_back(llvm::find_if(cells, isFilled) - cells.begin(),
                         cells.rend() - llvm::find_if(llvm::reverse(cells), isFilled));
  }
  const auto isLoneText = [&](size_t number) {
    if (number >= rows.size() || extents[number].second > extents[number].first + 1)
      return false;
    split(rows[number]);
    return extents[number].first < cells.size() && isText(DataText(cells[extents[number].first]));
  };
  const auto [lastFirst, lastEnd] = extents.back();
  const bool isWide = lastEnd > lastFirst + 1;
  while (choices[Trait::Title] != false && titles + 1 < rows.size() && isLoneText(titles) &&
         (extents[titles].first <= lastFirst || lastEnd > lastFirst + 2) &&
         (isWide || (isLoneText(titles + 1) && !isLoneText(rows.size() - 1))))
    ++titles;
  if (choices[Trait::Title] == true && titles == 0 && rows.size() > 1)
    titles = 1;
  margin = SIZE_MAX;
  for (const auto &[first, end] : llvm::drop_begin(extents, titles)) {
    margin = std::min(margin, first);
    widest = std::max(widest, end);
  }
  widest = std::max(widest, margin + 1);
  dropSideNotes(extents);
}

/// A header ends the table, if the column after it is empty all the way down.
void Sheet::dropSideNotes(ArrayRef<Extent> extents) {
  const size_t end = extents[titles].second;
  const auto isNumber = [&](const DataText &cell) { return numberIn(cell, true).has_value(); };
  if (end + 1 >= widest || end < margin + 2 ||
      (isNumber(row(titles).front()) && isNumber(row(titles)[end - margin - 1])))
    return;
  std::optional<Span> note;
  for (const size_t number : llvm::seq(titles, rows.size())) {
    if (extents[number].second <= end)
      continue;
    split(rows[number]);
    if (!cells[end].text.empty())
      return;
    note = note.value_or(llvm::find_if(llvm::drop_begin(cells, end), [](const DataText &cell) {
                           return !cell.text.empty();
                         })->source);
  }
  firstSideNote = note;
  widest = end;
  std::vector<Span> kept;
  for (const auto &[number, text] : llvm::enumerate(rows))
    if (number < titles || extents[number].first < end)
      kept.push_back(text);
  rows = std::move(kept);
}

/// A spreadsheet saves its header as wide as its widest row. But some programs end every line with
/// a comma, so there only an empty cell tells a note from the rest of 1,200.
std::optional<Span> Sheet::spillOf(size_t number, size_t header) {
  if (choices.isWorkbook || !table.empty())
    return std::nullopt;
  split(rows[header]);
  while (delimiter == ',' && cells.size() > 1 && cells.back().text.empty())
    cells.pop_back();
  const size_t headed = cells.size() + (header == rowWithoutCorner ? 1 : 0);
  split(rows[number]);
  return cells.size() > headed && !cells[headed].text.empty() ? std::optional(cells[headed].source)
                                                              : std::nullopt;
}

/// Between commas, a row with one cell too many more likely has an unquoted comma, so there the
/// header must be in R's quotes.
void Sheet::findMissingCorner() {
  const size_t header = titles - (widest == 2 && titles > 0 ? 1 : 0);
  if (margin != 0 || header + 1 >= rows.size())
    return;
  const bool isQuoted = rows[header].starts_with("\"") && rows[header + 1].starts_with("\"");
  split(rows[header]);
  const std::vector<DataText> names = cells;
  const auto isFull = [&](size_t number) {
    split(rows[number]);
    return cells.size() == widest && numberIn(DataText(cells.back()), true);
  };
  if (names.size() + 1 == widest && isFull(header + 1) && isFull(rows.size() - 1) &&
      (isQuoted || (delimiter != ',' && names.size() > 1 &&
                    llvm::all_of(names, [&](const DataText &cell) { return isText(cell); }))))
    rowWithoutCorner = titles = header;
}

std::optional<Span> Sheet::gapAbove(size_t number) const {
  if (number == 0 || !table.empty() || rows[number - 1].end() + 1 == rows[number].begin())
    return std::nullopt;
  return Span(rows[number - 1].end() + 1, 0);
}

ArrayRef<DataText> Sheet::firstCellsOf(size_t number, size_t count) {
  if (!table.empty())
    return ArrayRef(table[number]).take_front(count);
  split(rows[number], margin + count);
  if (number == rowWithoutCorner)
    cells.insert(cells.begin(), {"", rows[number].take_front(0)});
  cells.resize(margin + count, {"", rows[number].take_back(0)});
  return ArrayRef(cells).drop_front(margin);
}

ArrayRef<DataText> Sheet::row(size_t number) { return firstCellsOf(number, width()); }

ArrayRef<DataText> Sheet::column(size_t number) {
  std::vector<DataText> &kept = columns[number];
  kept.reserve(height());
  while (kept.size() < height())
    kept.push_back(firstCellsOf(kept.size(), number + 1).back());
  return kept;
}

} // namespace cpc::frontend
