// The one column that names the rows of records. They need none, so numbers are their key only if
// the header or the set says so.
#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {
namespace {

using Kind = Cell::Kind;

class RecordKeyChooser {
public:
  explicit RecordKeyChooser(const KeyCandidates &table)
      : table(table), use(table.use), set(use.wanted.axes.front().set) {}

  KeyChoice choose() const {
    std::optional<size_t> key = findByMembers();
    if (!key)
      key = findByLook();
    // Dates, and keys that the set does not know, yield to the column that other files have too.
    if (key && !isNamed(*key) && !use.isShared(*key) &&
        (table.sampleOf(*key).holdsDates() || (set && !hasSomeMembers(*key))))
      key = findShared().value_or(*key);
    if (key && isFiltered(*key))
      key = findBesideIndex(*key).value_or(*key);
    KeyChoice choice;
    if (key)
      choice.columns = {*key};
    if (const auto rival = findRivalOf(key))
      choice.rival = {*rival};
    return choice;
  }

private:
  using Test = function_ref<bool(size_t column)>;

  /// The first column that passes the earliest test that any does.
  template <class... Tests> std::optional<size_t> find(Tests... tests) const {
    const ArrayRef<size_t> columns = table.layout.otherColumns;
    for (const Test passes : {Test(tests)...})
      if (const auto *found = llvm::find_if(columns, passes); found != columns.end())
        return *found;
    return std::nullopt;
  }

  bool isNamed(size_t column) const { return !table.isData(column) && table.isNamed(column, 0); }

  bool isText(size_t column) const {
    return llvm::any_of(table.sampleOf(column).cells, [](const Cell &cell) {
      return cell.kind == Kind::Text || marksError(cell.text);
    });
  }

  bool isDistinct(size_t column) const {
    if (table.sampleOf(column).hasRepeats())
      return false;
    llvm::DenseSet<StringRef> seen;
    return llvm::all_of(table.textsOf(column),
                        [&](StringRef text) { return !text.empty() && seen.insert(text).second; });
  }

  bool couldBeKey(size_t column) const {
    return !table.isData(column) && (isText(column) || table.sampleOf(column).areIntegers()) &&
           isDistinct(column);
  }

  /// pandas writes its index under an empty header, and a filter leaves gaps in it.
  bool isFiltered(size_t column) const {
    const Line line = table.sampleOf(column);
    return table.headerOf(column).empty() && line.areIntegers() &&
           !(line.countsUp() && line.cells.front().number == 0);
  }

  bool hasSomeMembers(size_t column) const {
    return table.evidence.membersIn(table.sampleOf(column), 0) > 0;
  }

  /// It has each member of the set once. A set that is still open may be `1..n`.
  bool listsMembers(size_t column) const {
    const bool isRange = use.wanted.axes.front().written.contains("..");
    return (set ? table.hasOnlyMembers(column, 0)
                : isRange && table.sampleOf(column).isPermutation()) &&
           isDistinct(column);
  }

  std::optional<size_t> findByMembers() const {
    const auto isNamedAndFits = [&](size_t column) {
      return isNamed(column) && listsMembers(column);
    };
    const auto hasItsLabels = [&](size_t column) {
      return (column == 0 || !table.isData(column)) && isText(column) && listsMembers(column);
    };
    // Any small numbers may be in 1..n by chance.
    const auto hasItsNumbers = [&](size_t column) {
      return set && !set->labels && !(set->isRange() && set->min() <= 1) && !table.isData(column) &&
             table.sampleOf(column).size() == set->size() && listsMembers(column);
    };
    const auto hasSomeLabels = [&](size_t column) {
      return table.hasSomeLabels(column, 0) && couldBeKey(column);
    };
    const auto isNamedAndHasSome = [&](size_t column) {
      return isNamed(column) && hasSomeMembers(column) && isDistinct(column);
    };
    return find(isNamedAndFits, isNamedAndHasSome, hasItsLabels, hasItsNumbers, hasSomeLabels);
  }

  std::optional<size_t> findByLook() const {
    const auto isFirstKey = [&](size_t column) {
      const StringRef header = table.headerOf(column);
      return column == 0 &&
             (isText(0) ? isDistinct(0)
                        : !table.isData(0) && (header.empty() || isIdHeader(header)));
    };
    const auto isOtherText = [&](size_t column) { return isText(column) && couldBeKey(column); };
    const auto isLastResort = [&](size_t column) {
      const Line line = table.sampleOf(column);
      const bool isShuffled =
          set ? table.hasOnlyMembers(column, 0) : line.isPermutation() && !line.countsUp();
      if (column != 0)
        return isIdHeader(table.headerOf(column)) && isShuffled && couldBeKey(column);
      const bool hasGaps = use.wanted.hasDefault && !set && line.areIntegers();
      return !table.isData(0) && (isText(0) || use.sheet.choices[Trait::Labels] ||
                                  ((isShuffled || hasGaps) && isDistinct(0)));
    };
    return find(
        isFirstKey, isOtherText,
        [&](size_t each) { return !table.isData(each) && table.isKnown(each, 0); }, isLastResort);
  }

  std::optional<size_t> findShared() const {
    const auto isShared = [&](size_t column) { return couldBeKey(column) && use.isShared(column); };
    return find([&](size_t column) { return isNamed(column) && isShared(column); }, isShared);
  }

  /// R numbers its rows from 1, and those numbers may be what the model counts by.
  std::optional<size_t> findBesideIndex(size_t index) const {
    return find([&](size_t column) {
      return (isNamed(column) || isRowIdHeader(table.headerOf(column))) && couldBeKey(column) &&
             !(isText(column) && table.sampleOf(index).countsUp());
    });
  }

  /// By custom the key comes first, so other names further right are no rivals of it.
  std::optional<size_t> findRivalOf(std::optional<size_t> key) const {
    if (key && isNamed(*key))
      return std::nullopt;
    return find([&](size_t column) {
      return column != key && !table.headerOf(column).empty() && couldBeKey(column) &&
             (wouldReorder(column, key) || wouldRename(column, key));
    });
  }

  /// Where a join decides the order, it gives its own hint.
  bool wouldReorder(size_t column, std::optional<size_t> key) const {
    if (!listsMembers(column) || table.isKnown(column, 0))
      return false;
    const Line line = table.sampleOf(column);
    if (isText(column) && !line.holdsDates())
      return true;
    const bool hasRealKey = key && listsMembers(*key);
    if (hasRealKey && use.isShared(*key))
      return false;
    const bool movesRows = !line.increases() || (hasRealKey && !table.sampleOf(*key).increases() &&
                                                 !isRowIdHeader(table.headerOf(column)));
    // Two numbers are 2 and 1 too often.
    return isText(column) || (line.size() > 2 && movesRows);
  }

  bool wouldRename(size_t column, std::optional<size_t> key) const {
    if (key && ((set && listsMembers(*key)) || use.isShared(*key)))
      return false;
    if (isNamed(column) || !key)
      return isNamed(column);
    const bool isBeforeValues = column < table.layout.valueColumns.front();
    const bool isDated = table.sampleOf(*key).holdsDates();
    if (isText(column))
      return isDated && (*key != 0 || (isBeforeValues && !table.sampleOf(column).holdsDates()));
    return isBeforeValues &&
           (isDated || column < *key || (isFiltered(*key) && use.wanted.hasDefault));
  }

  const KeyCandidates &table;
  const SheetUse &use;
  const std::optional<ir::Set> &set;
};

} // namespace

KeyChoice chooseRecordKey(const KeyCandidates &candidates) {
  return RecordKeyChooser(candidates).choose();
}

} // namespace cpc::frontend
