// The columns that together give each row of a long table its indices. Headers and declared sets
// narrow each index to a *pool* of columns. Of the combinations that are left, the leftmost is
// taken, unless the rows support another better.
#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVectorExtras.h>

#include <unordered_set>

namespace cpc::frontend {
namespace {

using Columns = SmallVector<size_t, 2>;

/// `order_no` or "Order number", for `Order`.
bool numbersThe(StringRef header, const Wanted::Axis &axis) {
  const auto [stem, last] = header.rsplit(header.contains('_') ? '_' : ' ');
  return (isRowIdHeader(last) || last.equals_insensitive("number") ||
          last.equals_insensitive("code")) &&
         axis.hasName(stem);
}

/// The tests go from the surest sign of a key to none. An index gets the columns that pass the
/// first test that any passes, and the leftmost of them is then no longer free.
std::vector<Columns> findPools(const KeyCandidates &table, size_t count) {
  using Test = function_ref<bool(size_t column, size_t axis)>;
  const auto isNamed = [&](size_t column, size_t axis) {
    return table.isNamed(column, axis) ||
           (numbersThe(table.headerOf(column), table.use.wanted.axes[axis]) &&
            !table.use.wanted.axes[axis].set) ||
           (table.isKnown(column, axis) && !isRowIdHeader(table.headerOf(column)));
  };
  const auto isKnown = [&](size_t column, size_t axis) {
    return table.isKnown(column, axis) && table.hasOnlyMembers(column, axis);
  };
  const auto isNamedAndFits = [&](size_t column, size_t axis) {
    return table.isNamed(column, axis) && table.hasOnlyMembers(column, axis);
  };
  const auto isNamedAndMayFit = [&](size_t column, size_t axis) {
    const auto &set = table.use.wanted.axes[axis].set;
    return table.isNamed(column, axis) &&
           (!set || !set->labels || table.hasSomeLabels(column, axis));
  };
  const auto hasItsLabels = [&](size_t column, size_t axis) {
    return table.hasSomeLabels(column, axis) && table.hasOnlyMembers(column, axis);
  };
  const auto hasSomeLabels = [&](size_t column, size_t axis) {
    return !table.isData(column) && table.hasSomeLabels(column, axis);
  };
  const auto hasOnlyItsLabels = [&](size_t column, size_t axis) {
    return !table.isData(column) && hasItsLabels(column, axis);
  };
  // pandas writes its index under an empty header.
  const auto isFree = [&](size_t column, size_t) {
    return !table.isData(column) &&
           !(table.headerOf(column).empty() && table.sampleOf(column).areIntegers());
  };
  const auto isPlausible = [&](size_t column, size_t axis) {
    const Line line = table.sampleOf(column);
    const auto &set = table.use.wanted.axes[axis].set;
    // A set of integers takes texts by position.
    const bool mayBeMembers =
        !set || line.isMostlyText() || table.evidence.membersIn(line, axis) > 0;
    return isFree(column, axis) && mayBeMembers && 2 * line.count(Cell::Kind::Empty) < line.size();
  };
  const auto isAny = [](size_t, size_t) { return true; };

  // Each takes a pass over all rows.
  constexpr size_t maxSpares = 10;
  std::vector<Columns> pools(count);
  Columns free = table.layout.otherColumns;
  for (const Test passes : {Test(isNamedAndFits), Test(isNamedAndMayFit), Test(hasOnlyItsLabels),
                            Test(hasItsLabels), Test(isKnown), Test(isNamed), Test(hasSomeLabels),
                            Test(isPlausible), Test(isFree), Test(isAny)}) {
    const Columns open = free;
    for (auto [place, pool] : llvm::enumerate(pools)) {
      const auto fits = [&, axis = table.layout.isTransposed ? 1 : place](size_t column) {
        return passes(column, axis);
      };
      const auto *first = pool.empty() ? llvm::find_if(free, fits) : free.end();
      if (first == free.end())
        continue;
      free.erase(first);
      llvm::copy_if(open, std::back_inserter(pool), fits);
      pool.truncate(std::min(pool.size(), count + maxSpares));
    }
  }
  return pools;
}

/// From the left, and each set of columns once.
void listCombinations(ArrayRef<Columns> pools, Columns &begun, std::vector<Columns> &all) {
  constexpr size_t maxCombinations = 500;
  const size_t axis = begun.size();
  if (axis == pools.size()) {
    if (llvm::none_of(
            all, [&](const Columns &each) { return std::ranges::is_permutation(each, begun); }))
      all.push_back(begun);
    return;
  }
  for (const size_t column : pools[axis]) {
    const auto comesLater = [&](size_t earlier) {
      return pools[earlier] == pools[axis] && begun[earlier] > column;
    };
    if (all.size() == maxCombinations || llvm::is_contained(begun, column) ||
        llvm::any_of(llvm::seq(axis), comesLater))
      continue;
    begun.push_back(column);
    listCombinations(pools, begun, all);
    begun.pop_back();
  }
}

/// Which rows have equal values in a column.
struct Grouping {
  std::vector<uint32_t> groupOfRow;
  size_t groups = 0;

  static Grouping of(ArrayRef<StringRef> values) {
    Grouping grouping;
    llvm::DenseMap<StringRef, uint32_t> numbers;
    for (const StringRef value : values)
      grouping.groupOfRow.push_back(numbers.try_emplace(value, numbers.size()).first->second);
    grouping.groups = numbers.size();
    return grouping;
  }

  bool repeats() const { return groups < groupOfRow.size(); }

  /// That two rows are in one group.
  double chanceOfMatch() const {
    std::vector<double> sizes(groups);
    double pairs = 0;
    for (const uint32_t group : groupOfRow)
      pairs += sizes[group]++;
    const auto rows = static_cast<double>(groupOfRow.size());
    return pairs == 0 ? 0 : 2 * pairs / (rows * (rows - 1));
  }
};

/// What the rows say of some columns as their keys.
struct Support {
  /// Rows whose keys an earlier one has.
  size_t clashes = 0;
  /// Indices on one set have a label in common.
  bool sharesLabels = false;
  /// Every combination of the labels has a row.
  bool isFull = false;
  /// Each column has some value twice.
  bool repeats = true;
  // What a column that does not repeat may look like.
  /// It is called an id.
  bool hasId = false;
  /// Such an id that has the numbers of the rows.
  bool hasRowNumbers = false;
  /// It has digits throughout.
  bool hasCodes = false;
  /// Such codes that count up, are dates, or come first.
  bool hasSerial = false;

  /// A column with digits throughout stands to the right of the values.
  bool hasMeasure = false;
  /// No column has digits throughout.
  bool areWords = true;
  /// Columns that had nothing to do with each other would have clashed.
  bool isBeyondChance = false;
};

class CombinationJudge {
public:
  explicit CombinationJudge(const KeyCandidates &table) : table(table), wanted(table.use.wanted) {}

  KeyChoice choose(ArrayRef<Columns> all) {
    const auto supports =
        llvm::map_to_vector(all, [&](const Columns &each) { return supportOf(each); });
    const Support &leftmost = supports.front();
    const Support *best = &leftmost;
    for (const Support &each : supports)
      if (rankOf(each) > rankOf(*best) && mayDisplace(each, leftmost))
        best = &each;
    // With the numbers of the rows as a key, a row that is there twice would pass in silence.
    for (const Support &each : supports)
      if (best->hasRowNumbers && each.repeats && !each.hasMeasure && each.clashes <= tolerance())
        best = &each;
    KeyChoice choice{all[best - supports.begin()]};
    const Support *rival = nullptr;
    for (const Support &each : supports)
      if (&each != best && isRival(each, *best, best == &leftmost) &&
          (!rival ||
           std::pair(!each.hasCodes, rankOf(each)) > std::pair(!rival->hasCodes, rankOf(*rival))))
        rival = &each;
    if (rival)
      choice.rival = all[rival - supports.begin()];
    return choice;
  }

private:
  std::array<bool, 5> rankOf(const Support &keys) const {
    return {keys.clashes == 0, keys.sharesLabels, keys.isFull && !wanted.hasDefault, keys.repeats,
            !keys.hasId};
  }

  static bool mayDisplace(const Support &keys, const Support &leftmost) {
    if (keys.hasMeasure && !leftmost.hasMeasure && !keys.isFull && !keys.isBeyondChance)
      return false;
    // An id would also tell apart two rows that are there by mistake.
    if (keys.clashes > 0 || leftmost.clashes > 0)
      return keys.clashes == 0 && (keys.repeats || keys.sharesLabels);
    // In a short list, a true key may have each value once, and two others fit by chance.
    const bool looksLikeId =
        leftmost.hasId || leftmost.hasSerial || (leftmost.hasCodes && keys.areWords);
    return looksLikeId || keys.isFull || keys.isBeyondChance ||
           (keys.sharesLabels && !leftmost.sharesLabels);
  }

  bool isRival(const Support &other, const Support &best, bool isLeftmost) const {
    if (other.clashes > tolerance() || (best.sharesLabels && !other.sharesLabels))
      return false;
    // What would only have been an error is no reason to doubt the plainest reading.
    if (isLeftmost && best.clashes == 0 && best.repeats &&
        (other.clashes > 0 || (other.hasMeasure && !best.hasMeasure) ||
         (best.isFull && !other.isFull && !wanted.hasDefault)))
      return false;
    return other.repeats || !best.repeats || !(best.isBeyondChance || other.hasRowNumbers);
  }

  /// So many clashes may be slips in the data.
  size_t tolerance() const { return 1 + std::min<size_t>(rows / 20, 10); }

  const Grouping &groupingOf(size_t column) {
    const auto [entry, isNew] = groupings.try_emplace(column);
    if (isNew)
      entry->second = Grouping::of(table.textsOf(column));
    rows = entry->second.groupOfRow.size();
    return entry->second;
  }

  /// It stops counting beyond the tolerance.
  size_t clashesOf(const Columns &columns) {
    const auto each =
        llvm::map_to_vector(columns, [&](size_t column) { return &groupingOf(column); });
    const auto keysOf = [&](size_t row) {
      return llvm::map_range(each, [row](const Grouping *one) { return one->groupOfRow[row]; });
    };
    const auto hash = [&](size_t row) {
      return llvm::hash_combine_range(keysOf(row).begin(), keysOf(row).end());
    };
    const auto areEqual = [&](size_t a, size_t b) { return llvm::equal(keysOf(a), keysOf(b)); };
    std::unordered_set<size_t, decltype(hash), decltype(areEqual)> seen(0, hash, areEqual);
    size_t clashes = 0;
    for (size_t row = 0; row < rows && clashes <= tolerance(); ++row)
      clashes += seen.insert(row).second ? 0 : 1;
    return clashes;
  }

  Support supportOf(const Columns &columns) {
    // Chance gives no clash where it should give this many about once in fifty times.
    constexpr double manyClashes = 4;
    Support support;
    double combinations = 1;
    double chanceOfClash = 1;
    bool hasConstant = false;
    for (const auto [axis, column] : llvm::enumerate(columns)) {
      const Grouping &grouping = groupingOf(column);
      combinations *= static_cast<double>(grouping.groups);
      chanceOfClash *= grouping.chanceOfMatch();
      hasConstant |= grouping.groups == 1;
      const Line line = table.sampleOf(column);
      support.repeats &= grouping.repeats();
      support.hasId |= !grouping.repeats() && isRowIdHeader(table.headerOf(column));
      support.hasRowNumbers |=
          !grouping.repeats() && isRowIdHeader(table.headerOf(column)) && line.isPermutation();
      support.hasMeasure |= column > table.layout.valueColumns.front() && line.allHaveDigits();
      support.hasSerial |= !grouping.repeats() && line.allHaveDigits() &&
                           (line.stepsByOne() || line.holdsDates() || column == 0);
      support.hasCodes |= !grouping.repeats() && line.allHaveDigits();
      support.areWords &= !line.allHaveDigits();
      for (const size_t earlier : llvm::seq(axis))
        support.sharesLabels |= wanted.axes[earlier].written == wanted.axes[axis].written &&
                                line.sharesTextWith(table.sampleOf(columns[earlier]));
    }
    const auto count = static_cast<double>(rows);
    if (combinations + static_cast<double>(tolerance()) < count)
      support.clashes = rows - static_cast<size_t>(combinations);
    else if (support.repeats)
      support.clashes = clashesOf(columns);
    support.isFull = support.clashes == 0 && combinations == count && !hasConstant;
    support.isBeyondChance =
        support.clashes == 0 && chanceOfClash * count * (count - 1) / 2 >= manyClashes;
    return support;
  }

  const KeyCandidates &table;
  const Wanted &wanted;
  std::map<size_t, Grouping> groupings;
  size_t rows = 0;
};

} // namespace

KeyChoice chooseCombinedKeys(const KeyCandidates &candidates, size_t count) {
  std::vector<Columns> all;
  Columns begun;
  listCombinations(findPools(candidates, count), begun, all);
  CPC_ASSERT(!all.empty(), "each index has a column of its own");
  if (count > 1 && all.size() > 1)
    return CombinationJudge(candidates).choose(all);
  const auto distinct = llvm::find_if(all, [&](const Columns &each) {
    return count == 1 && !candidates.sampleOf(each.front()).hasRepeats();
  });
  return {distinct == all.end() ? all.front() : *distinct};
}

} // namespace cpc::frontend
