// The columns that together give each row of a long table its indices. Headers and declared sets
// narrow each index to a *pool* of columns. Of the combinations that are left, the leftmost is
// taken, unless the rows support another better.
#include "Data/Sheets/KeyColumns.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVectorExtras.h>

namespace cpc::frontend {
namespace {

using Columns = SmallVector<size_t, 2>;

/// The tests go from the surest sign of a key to none. An index gets the columns that pass the
/// first test that any passes, and the leftmost of them is then no longer free.
std::vector<Columns> findPools(const KeyCandidates &table, size_t count) {
  using Test = function_ref<bool(size_t column, size_t axis)>;
  const auto isNamed = [&](size_t column, size_t axis) {
    return table.isNamed(column, axis) ||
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

/// Which rows have equal values in some columns.
struct Grouping {
  std::vector<uint32_t> groupOfRow;
  size_t groups = 0;

  template <class Values> static Grouping of(const Values &values) {
    Grouping grouping;
    llvm::DenseMap<std::remove_cvref_t<decltype(*values.begin())>, uint32_t> numbers;
    for (const auto &value : values)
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
  /// A column that does not is called an id; or it has digits, and counts up, has dates or comes
  /// first; or it just has digits.
  bool hasId = false;
  bool hasSerial = false;
  bool hasCodes = false;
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
    KeyChoice choice{all[best - supports.begin()]};
    const Support *rival = nullptr;
    for (const Support &each : supports)
      if (&each != best && isRival(each, *best, best == &leftmost) &&
          (!rival || rankOf(each) > rankOf(*rival)))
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
        (other.clashes > 0 || (best.isFull && !other.isFull && !wanted.hasDefault)))
      return false;
    return other.repeats || !best.repeats || !(best.isBeyondChance || other.hasId);
  }

  /// So many clashes may be slips in the data.
  size_t tolerance() const { return 1 + (rows / 20); }

  const Grouping &groupingOf(size_t column) {
    const auto [entry, isNew] = groupings.try_emplace(column);
    if (isNew)
      entry->second = Grouping::of(table.textsOf(column));
    rows = entry->second.groupOfRow.size();
    return entry->second;
  }

  size_t clashesOf(const Columns &columns) {
    Grouping joint = groupingOf(columns.front());
    for (const size_t column : llvm::drop_begin(columns))
      joint = Grouping::of(llvm::map_range(
          llvm::zip_equal(joint.groupOfRow, groupingOf(column).groupOfRow), [](const auto &pair) {
            return std::pair<uint32_t, uint32_t>(std::get<0>(pair), std::get<1>(pair));
          }));
    return rows - joint.groups;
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
