// The conditions that read a list from its first item to its last.
#include "Track/Trackers.h"

namespace cpc::search {
namespace {

/// In how many columns the nearest row differs. A change visits the rows that have its two values.
class Table final : public Tracker {
public:
  explicit Table(Setup setup)
      : Tracker(std::move(setup)), items(arguments[0]),
        misses(arguments[1].size() / items.size(), static_cast<uint32_t>(items.size())),
        rowsByMisses(items.size() + 1), sortedRows(items.size()) {
    rowsByMisses.back() = static_cast<uint32_t>(misses.size());
    for (auto [column, rows] : llvm::enumerate(sortedRows)) {
      const auto cellIn = [&, column = column](uint32_t row) { return cellAt(row, column); };
      llvm::copy_if(llvm::seq(static_cast<uint32_t>(misses.size())), std::back_inserter(rows),
                    [&](uint32_t row) { return !std::isnan(cellIn(row)); });
      std::ranges::stable_sort(rows, {}, cellIn);
      enter({0, column});
    }
  }

  double distance() override {
    return static_cast<double>(
        llvm::find_if(rowsByMisses, [](uint32_t count) { return count > 0; }) -
        rowsByMisses.begin());
  }

  /// Towards the nearest of the rows that agree with what cannot change.
  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    SmallVector<size_t> fixed;
    for (const size_t column : llvm::seq(items.size()))
      if (!wish(counsel, {0, column}, NAN))
        fixed.push_back(column);
    std::optional<uint32_t> nearest;
    uint64_t ties = 0;
    const auto consider = [&](uint32_t row) {
      if ((nearest && misses[row] > misses[*nearest]) ||
          llvm::any_of(fixed, [&](size_t column) { return cellAt(row, column) != items[column]; }))
        return;
      ties = nearest && misses[row] == misses[*nearest] ? ties + 1 : 1;
      nearest = counsel.random.below(ties) == 0 ? row : nearest;
    };
    const ArrayRef<uint32_t> rows =
        fixed.empty() ? ArrayRef(sortedRows.front()) : rowsWith(fixed.front());
    llvm::for_each(rows, consider);
    work += rows.size() / 2;
    if (!nearest)
      return std::nullopt;
    const size_t column = *findAny(items.size(), counsel.random, [&](size_t each) {
      return cellAt(*nearest, each) != items[each];
    });
    return wish(counsel, {0, column}, cellAt(*nearest, column));
  }

private:
  double cellAt(uint32_t row, size_t column) const {
    return arguments[1][(row * items.size()) + column];
  }

  /// Those that have the present value of a column.
  ArrayRef<uint32_t> rowsWith(size_t column) const {
    if (std::isnan(items[column]))
      return {};
    const auto rows = std::ranges::equal_range(sortedRows[column], items[column], {},
                                               [&](uint32_t row) { return cellAt(row, column); });
    return {std::to_address(rows.begin()), rows.size()};
  }

  void count(size_t column, bool isMissed) {
    const ArrayRef<uint32_t> rows = rowsWith(column);
    for (const uint32_t row : rows) {
      --rowsByMisses[misses[row]];
      ++rowsByMisses[isMissed ? ++misses[row] : --misses[row]];
    }
    work += 4 + (rows.size() / 2);
  }

  void leave(Item item) override { count(item.index, true); }
  void enter(Item item) override { count(item.index, false); }

  ArrayRef<double> items;
  std::vector<uint32_t> misses;
  std::vector<uint32_t> rowsByMisses;
  /// For each column, by their cells.
  std::vector<std::vector<uint32_t>> sortedRows;
};

/// How often the automaton fails, if it goes on from its least state each time. A change is
/// followed until the states are again what they were.
class Regular final : public Tracker {
public:
  explicit Regular(Setup setup)
      : Tracker(std::move(setup)), word(arguments[0]), symbols(arguments[2]), rowOf(arguments[1]),
        columnOf(symbols), finalOf(arguments[5]), restart(std::ranges::min(arguments[1])),
        reached(word.size(), NAN) {
    follow(0);
  }

  double distance() override {
    return static_cast<double>(failures + (arguments[4][0] == 0 ? 1 : 0) + (endsWell() ? 0 : 1));
  }

  /// The cause of a failure is at it, or shortly before.
  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    Random &random = counsel.random;
    const auto failure = findAny(word.size(), random, [&](size_t place) {
      return reached[place] == 0 || (place + 1 == word.size() && !endsWell());
    });
    if (!failure)
      return wish(counsel, {4, 0}, NAN);
    for (size_t place = *failure + 1; place-- > 0;) {
      if (!wish(counsel, {0, place}, NAN) || (place > 0 && random.below(2) == 0))
        continue;
      const auto column = findAny(symbols.size(), random, [&](size_t each) {
        const double next = stepFrom(stateBefore(place), symbols[each]);
        return next != 0 && symbols[each] != word[place];
      });
      if (column)
        return wish(counsel, {0, place}, symbols[*column]);
    }
    return wish(counsel, {4, 0}, NAN);
  }

private:
  double stateBefore(size_t place) const {
    if (place == 0)
      return arguments[4][0];
    return reached[place - 1] == 0 ? restart : reached[place - 1];
  }

  bool endsWell() const { return finalOf(stateBefore(word.size())) < arguments[5].size(); }

  double stepFrom(double state, double symbol) const {
    const size_t row = rowOf(state);
    const size_t column = columnOf(symbol);
    return row < arguments[1].size() && column < symbols.size()
               ? arguments[3][(row * symbols.size()) + column]
               : 0;
  }

  void follow(size_t place) {
    for (; place < word.size(); ++place) {
      const double next = stepFrom(stateBefore(place), word[place]);
      const double old = std::exchange(reached[place], next);
      failures += (next == 0 ? 1 : 0) - (old == 0 ? 1 : 0);
      work += 2;
      if (next == old)
        break;
    }
  }

  void enter(Item item) override { follow(item.index); }

  ArrayRef<double> word;
  ArrayRef<double> symbols;
  ir::Places rowOf;
  ir::Places columnOf;
  ir::Places finalOf;
  double restart;
  /// The state after each symbol, or 0 for a failure.
  std::vector<double> reached;
  int64_t failures = 0;
};

} // namespace

std::unique_ptr<Tracker> trackTable(Tracker::Setup setup) {
  return std::make_unique<Table>(std::move(setup));
}
std::unique_ptr<Tracker> trackRegular(Tracker::Setup setup) {
  return std::make_unique<Regular>(std::move(setup));
}

} // namespace cpc::search
