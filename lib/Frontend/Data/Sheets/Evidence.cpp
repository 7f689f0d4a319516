#include "Data/Sheets/Evidence.h"

#include <llvm/ADT/DenseSet.h>

#include <cmath>

namespace cpc::frontend {
namespace {

using Kind = Cell::Kind;
using Form = Layout::Form;

// Alone, the first three leave the other reading within `clearMargin`, and so draw a hint.
constexpr int faint = 2;
constexpr int slight = 4;
constexpr int fair = 6;
constexpr int strong = 12;
constexpr int decisive = 28;
static_assert(fair < clearMargin && clearMargin <= strong);

/// Such as `12kg` or `$5`, which may be values that cannot be read; but not a date or a time.
bool startsLikeNumber(const Cell &cell) {
  const StringRef text = cell.text.drop_while([](char c) { return !continuesName(c); });
  return !text.empty() && isDigit(text.front()) && text.find_first_of("-/:") == StringRef::npos;
}

size_t downAxisOf(const Layout &layout) { return layout.isTransposed ? 1 : 0; }

} // namespace

Evidence::Evidence(const SheetUse &use)
    : sample(use.sheet), totalRow(findTotalRow(use.sheet, sample)),
      totalColumn(findTotalColumn(use.sheet, sample)), sheet(use.sheet), wanted(use.wanted),
      isBare(
          sample.block(sheet.top(), llvm::to_vector(llvm::seq(sheet.width()))).count(Kind::Text) ==
              0 &&
          sample.at(sheet.top(), 0).kind == Kind::Number) {}

int Evidence::doubtAbout(const Layout &layout) const {
  return doubtAboutFirstRow(layout) + doubtAboutFirstColumns(layout) + doubtAboutCorner(layout) +
         doubtAboutShape(layout) + doubtAboutForm(layout) + doubtAboutOmissions(layout);
}

bool Evidence::names(StringRef header, size_t axis) const {
  const auto isSpelled = [&](const Wanted::Axis &each) { return each.isCalled(header); };
  return isSpelled(wanted.axes[axis]) && llvm::count_if(wanted.axes, isSpelled) == 1;
}

size_t Evidence::membersIn(const Line &line, size_t axis) const {
  const std::optional<ir::Set> &set = wanted.axes[axis].set;
  return llvm::count_if(line.cells, [&](const Cell &cell) {
    const auto value = !set
                           ? std::nullopt
                           : (set->labels ? set->labels->find(cell.text) : parseInteger(cell.text));
    return (value && *value <= set->max() && *value >= set->min() && set->positionOf(*value)) ||
           wanted.axes[axis].isKnownKey(cell.text);
  });
}

/// Positive if the line more likely holds labels, and negative if values.
int Evidence::leanToLabels(const Edge &edge) const {
  const Line &line = edge.line;
  if (edge.inner.isMostlyText() || (edge.inner.size() == 0 && line.isMostlyText()))
    return leanBesideTexts(edge);
  if (edge.axis && wanted.axes[*edge.axis].set && wanted.axes[*edge.axis].set->labels &&
      membersIn(line, *edge.axis) == line.size())
    return line.isAll(Kind::Number) ? fair : decisive;
  const auto texts = static_cast<int>(line.count(Kind::Text));
  // Values may have gaps then, and labels never do.
  if (texts == 0 && wanted.hasDefault && line.count(Kind::Empty) > 0)
    return -decisive;
  if (texts == 0)
    return line.isAll(Kind::Number) ? leanOfNumbers(edge) : (edge.axis ? faint : -fair);
  if (line.count(Kind::Number) > 0)
    return slight;
  return llvm::all_of(line.cells, startsLikeNumber) ? std::min(decisive, fair * texts) : decisive;
}

int Evidence::leanOfNumbers(const Edge &edge) const {
  const Line &line = edge.line;
  const double first = line.cells.front().number;
  const auto innerHasBetween = [&](double least, double greatest) {
    return llvm::any_of(edge.inner.cells, [&](const Cell &cell) {
      return cell.kind == Kind::Number && cell.number >= least && cell.number <= greatest;
    });
  };
  const bool othersStep = edge.next.stepsByOne() && edge.last.stepsByOne();
  const bool othersPermute = edge.next.isPermutation() && edge.last.isPermutation();
  if (line.hasRepeats())
    return -decisive;
  if (line.holdsYears() && line.increases()) {
    if (innerHasBetween(1800, 2200))
      return line.size() > 1 && line.stepsByOne() && !othersStep ? fair : -faint;
    if (line.size() == 1)
      return first > 2000 && first <= 2050 ? slight : -slight;
    return line.stepsByOne() ? strong : fair;
  }
  // pandas heads a lone column with 0.
  if (line.size() == 1)
    return first == 0 ? -1 : (first == 1 && !isBare ? -fair : -strong);
  if (line.countsUp()) {
    if (line.size() == 2 || othersPermute || (othersStep && first == 1))
      return isBare && first == 1 && othersStep && wanted.axes.size() > 1 &&
                     edge.next.cells.front().number > 1
                 ? -strong
                 : -1;
    return line.size() == 3 ? slight - 1 : fair;
  }
  const bool isShuffled = line.isPermutation() && !othersPermute;
  if (edge.axis && membersIn(line, *edge.axis) == line.size() && !othersPermute)
    return isShuffled && isBare ? -slight : faint;
  const double least = std::ranges::min(line.cells, {}, &Cell::number).number;
  const bool standsApart =
      line.areIntegers() && !innerHasBetween(line.increases() ? least : least / 10, HUGE_VAL);
  if (line.size() > 2 && (isShuffled || standsApart || line.stepsByOne()))
    return line.stepsByOne() && standsApart ? faint : (isBare ? -faint : -slight);
  return line.increases() && !isBare && (edge.isRow || line.size() > 2) ? -fair : -strong;
}

/// Where the values are labels too, only the model's sets and repetition tell.
int Evidence::leanBesideTexts(const Edge &edge) const {
  const auto isDeclared = [&](const Cell &cell) {
    return cell.kind == Kind::Empty || wanted.isLabel(cell.text);
  };
  const Line &line = edge.line;
  if (line.isAll(Kind::Number))
    return strong;
  if (edge.axis && membersIn(line, *edge.axis) == line.size())
    return fair;
  if (edge.inner.size() > 0 && llvm::all_of(edge.inner.cells, isDeclared))
    return llvm::all_of(line.cells, isDeclared) && !edge.axis ? -decisive
           : llvm::all_of(line.cells, isDeclared)             ? -slight
                                                              : decisive;
  const bool recurs = llvm::any_of(line.cells, [&](const Cell &cell) {
    return cell.kind != Kind::Empty && edge.inner.has(cell.text);
  });
  if (!edge.axis)
    return recurs ? -decisive : faint;
  return line.hasRepeats() ? -decisive : (recurs ? faint : strong);
}

/// Labels that are not in their declared set. A set of integers takes texts by position, and any
/// set takes a numbering.
int Evidence::doubtAsLabels(const Line &line, size_t axis) const {
  const std::optional<ir::Set> &set = wanted.axes[axis].set;
  if (!set || line.countsUp() || (!set->labels && line.count(Kind::Number) == 0))
    return 0;
  const size_t members = membersIn(line, axis);
  return members == line.size() ? 0 : strong + (members == 0 ? slight : 0);
}

int Evidence::doubtAboutFirstRow(const Layout &layout) const {
  if (layout.isRecords)
    return 0;
  const ArrayRef<size_t> columns = layout.valueColumns;
  Edge edge{sample.across(layout.top, columns),
            sample.across(layout.top + 1, columns),
            sample.across(sample.height() - 1, columns),
            sample.block(layout.top + 1, columns),
            std::nullopt,
            true};
  if (layout.form == Form::Wide && !wanted.axes.empty())
    edge.axis = layout.isTransposed ? 0 : wanted.axes.size() - 1;
  // The header of a column of sets names only the first of them.
  if (layout.form == Form::Sets)
    std::erase_if(edge.line.cells, [](const Cell &cell) { return cell.kind == Kind::Empty; });
  if (edge.line.size() == 0)
    return layout.hasHeader ? strong : 0;
  if (layout.form != Form::Wide && edge.inner.isMostlyText() && !layout.labelColumns.empty())
    llvm::append_range(edge.inner.cells, sample.down(layout.labelColumns[0], layout.top).cells);

  const StringRef first = edge.line.cells.front().text;
  int lean = leanToLabels(edge);
  if (layout.form == Form::Long && spells(first, wanted.name))
    lean = decisive;
  else if (sheet.width() == 1 && edge.inner.isMostlyText() && lean == faint)
    lean = edge.inner.likeness(first) < 0 ? -slight : -strong;
  if (!layout.hasHeader)
    return std::max(0, lean);
  return std::max(0, -lean) + (edge.axis ? doubtAsLabels(edge.line, *edge.axis) : 0) +
         (isBare ? slight : 0);
}

int Evidence::doubtAboutFirstColumns(const Layout &layout) const {
  const size_t first = layout.firstRow();
  const auto edgeAt = [&](size_t column, ArrayRef<size_t> inner) {
    return Edge{sample.down(column, first, layout.totalRow),
                sample.down(inner.front(), first, layout.totalRow),
                sample.down(inner.back(), first, layout.totalRow),
                sample.block(first, inner),
                wanted.axes.empty() ? std::nullopt : std::optional(downAxisOf(layout)),
                false};
  };
  const ArrayRef<size_t> values = layout.valueColumns;
  int doubt = 0;
  // Either end of the values may be labels instead.
  if (values.size() > 1) {
    const Edge left = edgeAt(values.front(), values.drop_front());
    const Edge right = edgeAt(values.back(), values.drop_back());
    if (layout.labelColumns.empty() || left.line.isMostlyText() != left.inner.isMostlyText())
      doubt += std::max(0, leanToLabels(left));
    if (right.line.isMostlyText() && !right.inner.isMostlyText())
      doubt += strong;
  }
  if (layout.labelColumns.size() > 1)
    return doubt + doubtAboutKeys(layout);
  if (layout.labelColumns.empty() || layout.isRecords)
    return doubt;
  const Edge edge = edgeAt(layout.labelColumns.front(), values);
  return doubt + std::max(0, -leanToLabels(edge)) + doubtAsLabels(edge.line, downAxisOf(layout)) +
         (isBare ? slight : 0);
}

/// Several columns of labels list each combination once.
int Evidence::doubtAboutKeys(const Layout &layout) const {
  int doubt = 0;
  double combinations = 1;
  bool areTexts = true;
  for (const auto [axis, column] : llvm::enumerate(layout.labelColumns)) {
    const Line line = sample.down(column, layout.firstRow(), layout.totalRow);
    const bool isNamed = layout.hasHeader && names(sample.at(layout.top, column).text, axis);
    doubt += line.count(Kind::Number) > 0 && !line.areIntegers() ? decisive : 0;
    doubt += isNamed ? -slight : 0;
    // The corner of a matrix is often empty, and a column of labels has a name.
    doubt += layout.hasHeader && sample.at(layout.top, column).kind == Kind::Empty &&
                     !line.isMostlyText()
                 ? strong
                 : 0;
    doubt += wanted.axes[axis].set && wanted.axes[axis].set->labels ? doubtAsLabels(line, axis) : 0;
    areTexts &= isNamed || line.isMostlyText();
  }
  if (areTexts || doubt >= decisive)
    return doubt;
  for (const size_t column : layout.labelColumns) {
    llvm::DenseSet<StringRef> labels;
    for (const auto &[row, cell] : llvm::enumerate(sheet.column(column)))
      if (row >= layout.firstRow() && row != layout.totalRow)
        labels.insert(cell.text);
    combinations *= static_cast<double>(labels.size());
    doubt += labels.size() == 1 ? decisive : 0;
  }
  // A few rows may do so by chance.
  constexpr double fewRows = 8;
  if (combinations == static_cast<double>(rowCountOf(layout)))
    return doubt + (layout.hasHeader ? (combinations > fewRows ? -strong : -fair) : slight);
  const Line outer = sample.down(layout.labelColumns.front(), layout.firstRow());
  // Names that never repeat more likely label the rows of a matrix.
  if (wanted.hasDefault)
    return doubt + (outer.isMostlyText() && !outer.hasRepeats() ? strong : 0);
  // A list of only some of the pairs is mostly in order.
  const bool isInOrder = outer.areIntegers() && outer.hasRepeats() &&
                         std::ranges::is_sorted(outer.cells, {}, &Cell::number);
  return doubt + (layout.hasHeader && isInOrder ? fair : decisive);
}

int Evidence::doubtAboutCorner(const Layout &layout) const {
  if (layout.isRecords || wanted.axes.empty() || sheet.width() == 1)
    return 0;
  const Cell &corner = sample.at(layout.top, 0);
  const bool headsSide = layout.valueColumns.front() != 0;
  const bool hasHeadedSide = layout.hasHeader && headsSide;
  const bool namesSet = llvm::any_of(
      wanted.axes, [&](const Wanted::Axis &axis) { return axis.isCalled(corner.text); });
  const Line below = sample.down(0, layout.top + 1, layout.totalRow);
  const bool isKeyHeader = corner.kind == Kind::Empty || isIdHeader(corner.text);
  if (isKeyHeader || (namesSet && corner.text.size() > 1)) {
    const bool isTurned = layout.form == Form::Wide && wanted.axes.size() == 2 &&
                          names(corner.text, 1 - downAxisOf(layout));
    // A column of values may have the name of a set too, as the shift `day` has beside `Day`.
    int weight = decisive;
    // An empty corner may also be the start of an empty diagonal.
    if (wanted.hasDefault && corner.kind == Kind::Empty && sample.height() > layout.top + 1 &&
        sample.at(layout.top + 1, 1).kind == Kind::Empty)
      weight = clearMargin + 1;
    if (!isKeyHeader && below.isAll(Kind::Number) && !below.increases() &&
        membersIn(below, 0) < below.size())
      weight = below.hasRepeats() || wanted.axes[0].set ? 0 : clearMargin + 1;
    return (hasHeadedSide ? 0 : weight) + (isTurned ? strong : 0);
  }
  if (!headsSide)
    return 0;
  // V1 is one of V2 and V3.
  if (layout.hasHeader && below.isAll(Kind::Number) && corner.text.size() > 1 &&
      corner.kind == Kind::Text &&
      sample.across(layout.top, layout.valueColumns).likeness(corner.text) > 0)
    return clearMargin;
  if (corner.kind == Kind::Number)
    return layout.hasHeader ? strong : 0;
  if (layout.hasHeader && wanted.axes[0].set && wanted.axes[0].set->labels &&
      membersIn({{corner}}, 0) == 1)
    return strong;
  const int likeness = below.likeness(corner.text);
  return likeness == (layout.hasHeader ? 1 : -1) ? fair + 1 : 0;
}

size_t Evidence::rowCountOf(const Layout &layout) const {
  return sheet.height() - layout.firstRow() - (layout.totalRow ? 1 : 0);
}

/// Zeros on the diagonal of a square say much, unless it is tiny or has zeros elsewhere too.
int Evidence::weightOfDiagonal(const Layout &layout) const {
  const size_t size = std::min(layout.valueColumns.size(), sample.height() - layout.firstRow());
  size_t others = 0;
  for (const size_t row : llvm::seq(size)) {
    for (const size_t column : llvm::seq(size)) {
      const Cell &cell = sample.at(layout.firstRow() + row, layout.valueColumns[column]);
      const bool isZero = cell.kind == Kind::Number && cell.number == 0;
      if (row == column && !isZero)
        return 0;
      others += isZero && row != column ? 1 : 0;
    }
  }
  return size > 2 && 4 * others < size ? strong + slight : faint;
}

int Evidence::doubtAboutShape(const Layout &layout) const {
  // With labels, more speaks for a layout than the count of its rows, and more against.
  const int mismatch = layout.labelColumns.empty() ? strong - faint : strong + slight;
  const size_t rank = wanted.axes.size();
  const size_t rows = rowCountOf(layout);
  const size_t columns = layout.valueColumns.size();
  const bool mayBeShort = wanted.hasDefault && !layout.labelColumns.empty();
  const auto differs = [&](size_t axis, size_t size) {
    const std::optional<ir::Set> &set = wanted.axes[axis].set;
    return set && (mayBeShort ? set->size() < size : set->size() != size) ? mismatch : 0;
  };
  if (rank == 1)
    return differs(0, layout.form == Form::Wide ? columns : rows);
  if (rank != 2 || layout.form != Form::Wide)
    return 0;
  const size_t down = downAxisOf(layout);
  const int doubt = differs(down, rows) + differs(1 - down, columns);
  if (rows != columns)
    return doubt + (wanted.axes[0].written == wanted.axes[1].written && doubt == 0 && !mayBeShort
                        ? mismatch
                        : 0);
  return doubt - std::max(weightOfDiagonal(layout), isBare ? faint : 0);
}

/// What people do less often needs more evidence.
int Evidence::doubtAboutForm(const Layout &layout) const {
  const bool hasSide = !layout.labelColumns.empty() || !layout.otherColumns.empty();
  if (layout.isRecords)
    return -strong;
  if (layout.isTransposed)
    return clearMargin;
  if (layout.form == Form::Wide && wanted.axes.size() < 2)
    return hasSide && !layout.hasHeader && !spells(sample.at(layout.top, 0).text, wanted.name)
               ? strong + faint
               : 0;
  // A matrix with no gap would need no default.
  if (layout.form == Form::Wide && wanted.hasDefault && sheet.width() == wanted.axes.size() + 1 &&
      sample.block(layout.firstRow(), layout.valueColumns).count(Kind::Empty) == 0)
    return fair;
  if (layout.form != Form::Sets)
    return 0;
  if (layout.hasHeader && sheet.width() == 2)
    return decisive;
  const bool isRagged =
      sample.down(layout.valueColumns.back(), std::max(layout.firstRow(), sheet.top()))
          .count(Kind::Empty) > 0;
  return rowCountOf(layout) == 1 ? strong - faint : (isRagged ? 0 : fair);
}

/// Titles, totals and columns that are not read, and the empty cells among those that are.
int Evidence::doubtAboutOmissions(const Layout &layout) const {
  int doubt = 0;
  for (const auto &[total, isLeftOut] : {std::pair(totalRow, layout.totalRow.has_value()),
                                         std::pair(totalColumn, layout.totalColumn.has_value())})
    if (total && total->isLikely != isLeftOut)
      doubt += total->isLikely ? strong : fair;
  for (const size_t column : layout.isRecords ? std::nullopt : ArrayRef(layout.otherColumns)) {
    const Line line = sample.down(column, layout.firstRow(), layout.totalRow);
    // pandas writes its index beside a column of names.
    const bool isIndex =
        layout.hasHeader && sample.at(layout.top, column).kind == Kind::Empty &&
        (layout.form == Form::Long ||
         sample
             .down(layout.labelColumns.empty() ? 0 : layout.labelColumns.front(), layout.firstRow())
             .isMostlyText());
    const bool isForeign =
        line.isMostlyText() &&
        sample.block(layout.firstRow(), layout.valueColumns).count(Kind::Number) > 0;
    doubt += isIndex ? 0 : (isForeign || line.countsUp() ? slight : decisive);
  }
  const int lean = sheet.top() == 0 ? 0 : leanToTitle();
  if (layout.top == sheet.top())
    return doubt + std::max(0, -lean);
  return doubt + std::max(0, lean) + (layout.hasHeader ? decisive : 0);
}

/// Right above the first entry, a lone text may also be an entry that lacks its values.
int Evidence::leanToTitle() const {
  const size_t top = sheet.top();
  const auto columns = llvm::to_vector(llvm::seq(sheet.width()));
  const StringRef title = sample.at(top - 1, 0).text;
  const Line labels = sample.down(0, top);
  const bool isAboveHeader = sample.across(top, columns).count(Kind::Number) == 0 &&
                             sample.block(top + 1, columns).count(Kind::Number) > 0;
  if (title.empty() || sheet.gapAbove(top) || isAboveHeader || !labels.isMostlyText() ||
      sample.at(top, 0).kind == Kind::Empty)
    return decisive;
  if (sample.block(top, columns).has(title) || wanted.isLabel(title) || labels.likeness(title) > 0)
    return -strong;
  if (labels.likeness(title) < 0)
    return strong;
  const bool hasEmptyCells =
      sheet.textOf(top - 1).rtrim(",;\t").size() < sheet.textOf(top - 1).size();
  return hasEmptyCells ? -faint : fair + 1;
}

} // namespace cpc::frontend
