// Lists the layouts that a sheet may have, takes the least doubtful, and tells of its rivals.
#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/SmallVectorExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

using Form = Layout::Form;
using Columns = SmallVector<size_t, 2>;

class LayoutChooser {
public:
  explicit LayoutChooser(const SheetUse &use)
      : use(use), sheet(use.sheet), rank(use.wanted.axes.size()), evidence(use),
        sample(evidence.sample), by(use.wanted.by),
        stated(by ? columnsStatedBy(*by, sheet) : Columns()) {}

  Layout choose(Diagnostics &diagnostics) {
    if (use.ownColumn)
      addRecords(*use.ownColumn);
    for (size_t top = sheet.top(); use.isWhole; --top) {
      if (stated.empty())
        addFrom(top, false);
      addFrom(top, true);
      if (!stated.empty() || top == 0 || top + 2 <= sheet.top() || !sheet.couldBeData(top - 1))
        break;
    }
    if (candidates.empty() && by && !isRuledOut)
      failAtClause();
    if (candidates.empty())
      fail(sheet.row(sheet.top()).front().source,
           isRuledOut ? "no layout of this sheet agrees with the words after its name in --data"
                      : "an array of " + plural(rank, "dimension") +
                            " needs a column of labels for each, and then one of values");
    llvm::stable_sort(candidates, llvm::less_first());
    hintAtRivals(diagnostics);
    hintAtRivalKeys(candidates.front().second, diagnostics);
    hintAtOtherTotals(candidates.front().second, diagnostics);
    return candidates.front().second;
  }

private:
  [[noreturn]] void failAtClause() const {
    const Note table{sheet.row(sheet.top()).front().source, "the table is here"};
    if (stated.size() == rank && !by->isByRow())
      fail(by->source,
           "beside these keys, the table does not have just one column of values; name it with "
           "'from'",
           table);
    fail(by->source,
         "this gives " + Twine(std::max<size_t>(stated.size(), 1)) + " of the indices of " +
             quote(use.wanted.name) + ", which has " + Twine(rank),
         table);
  }

  /// `layout` as it is, and without the totals that it may have.
  void add(Layout layout) {
    const auto &row = evidence.totalRow;
    const auto &column = evidence.totalColumn;
    for (const bool dropsColumn : {false, true}) {
      if (dropsColumn && !(column && layout.form == Form::Wide && layout.valueColumns.size() > 2 &&
                           std::erase(layout.valueColumns, column->position) != 0))
        return;
      layout.totalColumn = dropsColumn ? std::optional(column->position) : std::nullopt;
      layout.totalRow.reset();
      weigh(layout);
      if (row && layout.form != Form::Sets && sheet.height() >= layout.firstRow() + 3) {
        layout.totalRow = row->position;
        weigh(layout);
      }
    }
  }

  void weigh(const Layout &layout) {
    const bool agrees = llvm::all_of(llvm::seq(traitCount), [&](size_t number) {
      const auto trait = static_cast<Trait>(number);
      return sheet.choices[trait] != !layout.has(trait);
    });
    isRuledOut |= !agrees;
    if (agrees)
      candidates.emplace_back(evidence.doubtAbout(layout), layout);
  }

  void addRecords(size_t column) {
    Layout layout{
        .top = sheet.top(), .hasHeader = true, .valueColumns = {column}, .isRecords = true};
    for (const size_t other : llvm::seq(sheet.width()))
      if (other != column)
        layout.otherColumns.push_back(other);
    if (by && (by->isByRow() ? 1 : stated.size()) != rank)
      return;
    if (rank > 1 || !stated.empty())
      takeLabels(layout, stated.empty() ? std::min(rank, layout.otherColumns.size()) : rank);
    else if (rank == 1 && !by && sheet.choices[Trait::Labels] != false)
      takeLabels(layout, chooseRecordKey({use, evidence, layout}));
    add(layout);
  }

  /// The columns that hold no values are the first few, or those of text.
  void addFrom(size_t top, bool hasHeader) {
    Layout layout{.top = top, .hasHeader = hasHeader};
    if (layout.firstRow() >= sheet.height())
      return;
    std::vector<Columns> sides;
    for (size_t count = 0; count <= rank + 1 && count < sheet.width(); ++count)
      sides.emplace_back(llvm::to_vector(llvm::seq(count)));
    Columns texts;
    for (const size_t column : llvm::seq(sheet.width()))
      if (sample.down(column, layout.firstRow()).isMostlyText() ||
          (column == 0 && hasHeader && sample.at(top, 0).kind == Cell::Kind::Empty))
        texts.push_back(column);
    if (texts.size() < sheet.width() && !llvm::is_contained(sides, texts))
      sides.push_back(texts);
    for (Columns side : sides) {
      llvm::append_range(side, stated);
      llvm::sort(side);
      side.erase(llvm::unique(side), side.end());
      if (side.size() == sheet.width())
        continue;
      layout.otherColumns = side;
      layout.valueColumns.clear();
      for (const size_t column : llvm::seq(sheet.width()))
        if (!llvm::binary_search(side, column))
          layout.valueColumns.push_back(column);
      addForms(layout);
    }
  }

  void addForms(const Layout &plain) {
    const size_t side = plain.otherColumns.size();
    const bool isNarrow = plain.valueColumns.size() == 1;
    const auto addAs = [&](Form form, size_t labels, bool isTransposed = false) {
      if (by && (isTransposed || (stated.empty() ? labels > 1 : labels != stated.size())))
        return;
      Layout layout = plain;
      layout.form = form;
      layout.isTransposed = isTransposed;
      takeLabels(layout, labels);
      if (!isTransposed || suggestsTurning(layout))
        add(std::move(layout));
    };
    if (isNarrow && (side >= rank || rank == 1) && (rank > 0 || side == 0))
      addAs(Form::Long, std::min(rank, side));
    if (!isNarrow && rank <= 1 && sheet.height() == plain.firstRow() + 1 && side <= rank)
      addAs(Form::Wide, 0);
    if (!isNarrow && rank == 1 && use.wanted.mayHoldSets)
      addAs(Form::Sets, std::min<size_t>(side, 1));
    if (rank == 2 && !(isNarrow && side > 1)) {
      addAs(Form::Wide, std::min<size_t>(side, 1));
      addAs(Form::Wide, std::min<size_t>(side, 1), true);
    }
    if (rank > 2 && !isNarrow && side + 1 >= rank && plain.hasHeader)
      addAs(Form::Wide, rank - 1);
  }

  /// Sizes alone do not turn a matrix, because they may as well show a mistake.
  bool suggestsTurning(const Layout &layout) const {
    const auto hasLabelsOf = [&](const Line &line, size_t axis) {
      return line.isMostlyText() && evidence.membersIn(line, axis) == line.size();
    };
    return sheet.choices[Trait::Transposed] || evidence.names(sample.at(layout.top, 0).text, 1) ||
           hasLabelsOf(sample.across(layout.top, layout.valueColumns), 0) ||
           hasLabelsOf(sample.down(0, layout.firstRow()), 1);
  }

  void takeLabels(Layout &layout, size_t count) const {
    takeLabels(layout, stated.empty() ? chooseCombinedKeys({use, evidence, layout}, count)
                                      : KeyChoice{stated});
  }

  static void takeLabels(Layout &layout, const KeyChoice &choice) {
    layout.labelColumns = choice.columns;
    layout.rivalLabels = choice.rival;
    llvm::erase_if(layout.otherColumns,
                   [&](size_t column) { return llvm::is_contained(choice.columns, column); });
  }

  void hintAtRivalKeys(const Layout &layout, Diagnostics &diagnostics) const {
    if (layout.rivalLabels.empty() || !layout.hasHeader)
      return;
    const auto clauseFor = [&](ArrayRef<size_t> columns) {
      return spellKeyClause(llvm::map_to_vector(
          columns, [&](size_t column) { return sample.at(layout.top, column).text; }));
    };
    const size_t passedOver = *llvm::find_if(layout.rivalLabels, [&](size_t column) {
      return !llvm::is_contained(layout.labelColumns, column);
    });
    diagnostics.hint(sheet.row(layout.top)[passedOver].source,
                     "this column could be a key, and is passed over; write '" +
                         clauseFor(layout.labelColumns) + "' after " + quote(use.wanted.name) +
                         " in the model to confirm this reading, or '" +
                         clauseFor(layout.rivalLabels) + "'");
  }

  /// One hint for each trait that a close rival has otherwise, unless an earlier hint leads to it.
  void hintAtRivals(Diagnostics &diagnostics) const {
    const auto &[least, best] = candidates.front();
    const auto isClose = [&](const auto &candidate) {
      return candidate.first < least + clearMargin;
    };
    llvm::SmallDenseSet<const Layout *> told;
    for (const size_t number : llvm::seq(traitCount)) {
      const auto trait = static_cast<Trait>(number);
      const auto rival = llvm::find_if(candidates, [&](const auto &candidate) {
        return candidate.second.has(trait) != best.has(trait);
      });
      const bool hasRival = rival != candidates.end() && isClose(*rival);
      const bool dropsValues = trait == Trait::Totals && best.has(trait);
      const bool isShuffled = trait == Trait::Labels && isKeyedByGuess(best);
      if (!sheet.choices[trait] &&
          (dropsValues || isShuffled || (hasRival && told.insert(&rival->second).second)))
        hintAt(trait, best, hasRival ? rival->second : best, diagnostics);
    }
  }

  /// A layout leaves out one row and one column at most.
  void hintAtOtherTotals(const Layout &layout, Diagnostics &diagnostics) const {
    const auto check = [&](size_t row, size_t column, const std::optional<Total> &weighed,
                           size_t position) {
      if (sheet.choices[Trait::Totals] != false && isTotalLabel(sample.at(row, column).text) &&
          !(weighed && weighed->position == position))
        diagnostics.hint(sheet.row(row)[column].source,
                         "this is read as data; if it only holds totals, remove it (':no-totals' "
                         "after the file's name in --data confirms this reading)");
    };
    for (const size_t column : layout.labelColumns)
      for (size_t row = layout.firstRow(); row < sample.height(); ++row)
        check(row, column, evidence.totalRow, row);
    for (const size_t column : layout.form == Form::Wide && layout.hasHeader
                                   ? ArrayRef(layout.valueColumns)
                                   : std::nullopt)
      check(layout.top, column, evidence.totalColumn, column);
  }

  /// Records that a column of numbers reorders, though its header says nothing.
  bool isKeyedByGuess(const Layout &layout) const {
    if (!layout.isRecords || layout.labelColumns.size() != 1 || by)
      return false;
    const KeyCandidates table(use, evidence, layout);
    const size_t key = layout.labelColumns.front();
    const StringRef header = table.headerOf(key);
    const Line line = table.sampleOf(key);
    return line.areIntegers() && !line.increases() && !header.empty() && !isIdHeader(header) &&
           !table.isKnown(key, 0) && !use.isShared(key);
  }

  void hintAt(Trait trait, const Layout &best, const Layout &rival,
              Diagnostics &diagnostics) const {
    static constexpr std::array<std::array<StringRef, 2>, traitCount> readings{{
        {"this row is read as data; if it is a title",
         "this row is left out as a title; if it is data"},
        {"this row is read as values; if it is a header",
         "this row is read as a header; if it holds values"},
        {"each cell of this row is read as an entry; if the row is one entry and its labels",
         "this row is read as one entry and its labels; if it holds several"},
        {"this row is not read as a set; if it is one",
         "this row is read as a set; if it is not one"},
        {"this column is read as values; if it holds labels",
         "this column is read as labels; if it does not hold them"},
        {"this column is read as the first index; if it is the second",
         "this column is read as the second index; if it is the first"},
        {"this is read as data; if it only holds totals",
         "this is left out as totals; if it is data"},
    }};
    const bool isPresent = best.has(trait);
    const Layout &owner = isPresent ? best : rival;
    const auto hint = [&](size_t row, size_t column) {
      diagnostics.hint(sheet.row(row)[column].source,
                       readings[static_cast<size_t>(trait)][isPresent] + ", " +
                           howToChoose(wordFor(trait, !isPresent), wordFor(trait, isPresent)));
    };
    if (trait == Trait::Title) {
      hint(std::min(best.top, rival.top), 0);
    } else if (trait == Trait::Header) {
      hint(best.top, owner.valueColumns.front());
    } else if (trait != Trait::Totals) {
      hint(best.firstRow(), trait == Trait::Labels ? owner.labelColumns.front() : 0);
    } else {
      if (owner.totalColumn)
        hint(owner.top, *owner.totalColumn);
      if (owner.totalRow)
        hint(*owner.totalRow, 0);
    }
  }

  const SheetUse &use;
  Sheet &sheet;
  size_t rank;
  const Evidence evidence;
  const Sample &sample;
  const KeyClause *by;
  /// The columns that `by` names.
  const Columns stated;
  /// Each with its doubt.
  std::vector<std::pair<int, Layout>> candidates;
  bool isRuledOut = false;
};

} // namespace

bool Wanted::Axis::hasName(StringRef header) const {
  return llvm::any_of(names, [&](StringRef name) { return spells(header, name); });
}

bool Wanted::Axis::isCalled(StringRef header) const {
  return hasName(header) ||
         llvm::any_of(headers, [&](StringRef each) { return spells(header, each); });
}

bool Layout::has(Trait trait) const {
  switch (trait) {
  case Trait::Title: return top > 0;
  case Trait::Header: return hasHeader;
  case Trait::Long: return form == Form::Long;
  case Trait::Sets: return form == Form::Sets;
  case Trait::Labels: return !labelColumns.empty();
  case Trait::Transposed: return isTransposed;
  case Trait::Totals: break;
  }
  return totalRow || totalColumn;
}

Layout chooseLayout(const SheetUse &use, Diagnostics &diagnostics) {
  return LayoutChooser(use).choose(diagnostics);
}

bool isHeaderFor(StringRef header, StringRef name) {
  const auto plain = [](char c) { return c == ' ' ? '_' : llvm::toLower(c); };
  return std::ranges::equal(header, name, {}, plain, plain);
}

SmallVector<size_t, 1> columnsNamed(Sheet &sheet, StringRef name) {
  SmallVector<size_t, 1> exact;
  SmallVector<size_t, 1> near;
  for (const auto &[column, cell] : llvm::enumerate(sheet.row(sheet.top())))
    if (isHeaderFor(cell.text, name))
      (cell.text == name ? exact : near).push_back(column);
  return exact.empty() ? near : exact;
}

} // namespace cpc::frontend
