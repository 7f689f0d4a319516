#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/SmallVectorExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

KeyCandidates::KeyCandidates(const SheetUse &use, const Evidence &evidence, const Layout &layout)
    : use(use), evidence(evidence), layout(layout) {
  if (evidence.totalRow)
    totalRow = evidence.totalRow->position;
}

StringRef KeyCandidates::headerOf(size_t column) const {
  return layout.hasHeader ? evidence.sample.at(layout.top, column).text : "?";
}

Line KeyCandidates::sampleOf(size_t column) const {
  return evidence.sample.down(column, layout.firstRow(), totalRow);
}

std::vector<StringRef> KeyCandidates::textsOf(size_t column) const {
  const bool skipsTotal =
      evidence.totalRow && use.sheet.choices[Trait::Totals].value_or(evidence.totalRow->isLikely);
  std::vector<StringRef> texts;
  for (const auto &[row, cell] : llvm::enumerate(use.sheet.column(column)))
    if (row >= layout.firstRow() && !(skipsTotal && row == totalRow))
      texts.push_back(cell.text);
  return texts;
}

bool KeyCandidates::isNamed(size_t column, size_t axis) const {
  const auto isCalled = [&](const Wanted::Axis &each) {
    const StringRef header = headerOf(column);
    return each.hasName(header) ||
           (!header.empty() && !isRowIdHeader(header) && isHeaderFor(header, each.keyHeader));
  };
  return isCalled(use.wanted.axes[axis]) && llvm::count_if(use.wanted.axes, isCalled) == 1;
}

bool KeyCandidates::hasOnlyMembers(size_t column, size_t axis) const {
  const Line line = sampleOf(column);
  return evidence.membersIn(line, axis) == line.size();
}

bool KeyCandidates::hasSomeLabels(size_t column, size_t axis) const {
  const Line line = sampleOf(column);
  return line.isMostlyText() && evidence.membersIn(line, axis) > 0;
}

SmallVector<size_t, 2> columnsStatedBy(const KeyClause &clause, Sheet &sheet) {
  SmallVector<size_t, 2> columns;
  for (const auto &[header, source] : clause.columns) {
    const SmallVector<size_t, 1> named = columnsNamed(sheet, header);
    const ArrayRef<DataText> headers = sheet.row(sheet.top());
    if (named.empty()) {
      Suggester suggester(header);
      for (const DataText &cell : headers)
        suggester.consider(cell.text);
      fail(source, "the table has no column " + quote(header) + suggester.suggestion(),
           Note{headers.front().source, "its header is here"});
    }
    if (named.size() > 1)
      fail(source, "the table has several columns " + quote(header),
           Note{headers[named.back()].source, "the last is here"});
    if (llvm::is_contained(columns, named.front()))
      fail(source, "this column is already a key");
    columns.push_back(named.front());
  }
  return columns;
}

std::string spellKeyClause(ArrayRef<StringRef> headers) {
  return headers.empty()
             ? "by row"
             : "by (" + llvm::join(llvm::map_to_vector(headers, ir::spellLabel), ", ") + ")";
}

} // namespace cpc::frontend
